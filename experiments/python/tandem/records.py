"""What a run gives."""
from __future__ import annotations

import copy
import html
from functools import cached_property
from typing import TYPE_CHECKING, Any, Callable, Dict, Iterable, Sequence

from .errors import InputError

if TYPE_CHECKING:
    import pandas as pd


class Section(Dict[str, Any]):
    """An object of the JSON record. Its keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no {name!r} here, but {', '.join(self)}")
        return self[name]

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self]


def _with_sections(value: Any) -> Any:
    if isinstance(value, dict):
        return Section({key: _with_sections(item) for key, item in value.items()})
    return list(map(_with_sections, value)) if isinstance(value, list) else value


class Shown:
    """A result that prints as the program's text, and shows as its table in a notebook. Each key
    of its JSON is an attribute."""

    def __init__(self, data: dict[str, Any], text: str, table: str) -> None:
        self._data, self._text, self._table = data, text, table

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(_with_sections(self._data), name)

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self._data]

    def to_dict(self) -> dict[str, Any]:
        """All that the program prints with `--format json`."""
        return copy.deepcopy(self._data)

    def __repr__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_html_(self) -> str:
        # The text has a heading, the table, and then sentences, with blank lines between.
        heading, *rest = self._text.split("\n\n")
        return (f"<pre>{html.escape(heading)}</pre>\n{self._table}"
                + "".join(f"<pre>{html.escape(x)}</pre>\n" for x in rest[-1:] if len(rest) > 1))


class Record(Shown):
    """All that one run has found: `r.tcu.time`, `r.weak.time`, `r.em.ios`, `r.verified`,
    `r.result["..."]`, `r.transfer.lower_bound`, and every other key of the JSON record."""

    #: The counts of each machine, with its `phases`. One that did not run is None.
    tcu: Any
    weak: Any
    em: Any
    #: None if the machines only counted, or if the verifier cannot tell.
    verified: bool | None
    result: Section
    #: A sentence for each check that failed.
    failures: list[str]

    def __init__(self, data: dict[str, Any], text: str, table: str, notes: Sequence[str],
                 names: Sequence[Any], decode: Callable[[], Any] | None) -> None:
        super().__init__(data, text, table)
        self.tcu, self.weak, self.em = (_with_sections(data.get(x)) for x in ("tcu", "weak", "em"))
        #: How each input was read, and whatever else the program would say on standard error.
        self.notes = list(notes)
        #: A graph's vertices, in the order of the answer's rows. Empty if they have no names.
        self.names = list(names)
        self._decode = decode

    @cached_property
    def answer(self) -> Any:
        """That of the first machine, as an array, a sparse matrix or a number. It is None if it is
        wrong, if the run only counted or only used the disk, and for a network."""
        decode, self._decode = self._decode, None
        return decode() if decode else None

    def labelled(self) -> pd.DataFrame:
        """The answer on a graph, with the names of the vertices on its rows and columns."""
        import pandas as pd
        if not self.names or getattr(self.answer, "ndim", 0) != 2:
            raise InputError("this run has no answer by named vertices; use its `answer`")
        index = pd.Index(self.names, tupleize_cols=False)
        return pd.DataFrame(self.answer, index=index, columns=index)

    def to_frame(self) -> pd.DataFrame:
        """One row, as `compare` and `sweep` have them."""
        from .frames import frame_of
        return frame_of([self._data])

    def plot(self, **options: Any) -> Any:
        """See `tandem.plot`."""
        from .plots import plot
        return plot(self, **options)


class Formulas(Shown):
    """`f["tcu_time"]`, `f["weak_time"]` and `f["ios"]` are SymPy expressions in N, s = √m, l and,
    for a number of levels, k. One is None if no exact form was found. `f.domain` says where they
    hold, and `f.formulas` has them as text, which needs no SymPy."""

    domain: str
    confirmed: int

    def keys(self) -> list[str]:
        return list(self._data["formulas"])

    def __iter__(self) -> Any:
        return iter(self.keys())

    def __getitem__(self, key: str) -> Any:
        if key not in self._data["formulas"]:
            return _with_sections(self._data[key])
        text = self._data["formulas"][key]
        try:
            import sympy
        except ImportError:
            raise ImportError("install SymPy, or take the text in .formulas") from None
        return text and sympy.sympify(text, locals={x: sympy.Symbol(x) for x in "Nslk"})
