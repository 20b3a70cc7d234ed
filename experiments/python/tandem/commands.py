"""The program's commands on one instance, as functions.

Options are keywords, with _ for -. A flag is True or False, a list is one value with commas, and
None is the default.
"""
from __future__ import annotations

import dataclasses
import json
import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Sequence, Union

from . import answers, models
from .calls import Call
from .errors import warn
from .frames import column_of, frame_of
from .inputs import path_of
from .records import Formulas, Record
from .registry import Definition

if TYPE_CHECKING:
    import os

    import pandas as pd

Runnable = Union[str, Definition]


def run(algorithm: Runnable, /, *inputs: object, **options: Any) -> Record:
    """Runs an algorithm on the TCU, the weak TCU and the I/O machine, and verifies each answer.

    An input is a NumPy array, a sparse matrix of SciPy, a graph of NetworkX or igraph, an integer
    or a path. Without inputs, `size=` generates an instance. The options are those of `tandem run`,
    such as `m`, `latency`, `count_only`, `via`, `policy` and `memory`. `network` also takes an
    ONNX model or a config.json, with `tokens`, `batch` and `shapes`.

    With `explain=True`, the record prints with every bound and check.

    A wrong answer or a violated bound is a result: it is in `failures`, and gives a warning.
    """
    call = Call(algorithm, options)
    problem = call.catalogue.problem_solved_by(call.name_of(algorithm))
    own = call.catalogue.problems.get(problem or "")
    # An answer that is only on the disk may be larger than RAM.
    on_disk = options.get("disk") and call.value_of("machines", options.get("machines")) == b"em"
    form = "" if on_disk else "npy" if own else answers.form_of(problem)
    outcome = call.job("run", algorithm, inputs, options, form)
    written = outcome.answer
    last = answers.shape_that_matters(problem, inputs)
    decode = None if written is None else partial(
        answers.decoded, written, "" if own else problem or "", own and own.output.axes, last)
    return Record(json.loads(outcome.printed), outcome.text, outcome.html, call.notes,
                  call.inputs.vertices or outcome.names, decode)


def compare(problem: Runnable, /, *inputs: object, **options: Any) -> pd.DataFrame:
    """Runs every solver of a problem on one instance, and gives a row for each solver and policy.

    Any of its algorithms stands for the problem. The arguments are those of `run`, but `policy`
    may be a list. A solver that cannot run has no row, and gives a warning.
    """
    printed = Call(problem, options, True).job("compare", problem, inputs, options).printed
    records = [json.loads(line) for line in printed.split("\n") if line]
    # No policy changes the counts of the TCUs, so only a solver's first run has them.
    first: dict[str, dict[str, Any]] = {}
    for record in records:
        known = first.setdefault(repr((record["algorithm"], record["via"])), record)
        record.update({key: known[key] for key in ("tcu", "weak") if key in known})
        record["parameters"]["machines"] = known["parameters"]["machines"]
    return frame_of(records)


def formula(algorithm: Runnable, /, *inputs: object, **options: Any) -> Formulas:
    """Finds an algorithm's costs as exact formulas in N, s = √m and the latency l.

    They are fitted to counts, and confirmed on others. With `m=` or `latency=` they are for that
    value. The instances are generated, so an input is refused.
    """
    outcome = Call(algorithm, options).job("formula", algorithm, inputs, options)
    return Formulas(json.loads(outcome.printed), outcome.text, outcome.html)


def curve(algorithm: Runnable, /, *inputs: object, **options: Any) -> pd.DataFrame:
    """An algorithm's LRU misses and its lower bound at each M, from one pass. `memory` may list
    the values of M."""
    import pandas as pd
    outcome = Call(algorithm, options).job("curve", algorithm, inputs, options)
    return pd.DataFrame(json.loads(outcome.printed)["curve"])


@dataclasses.dataclass(frozen=True)
class Conformance:
    """What `check` has found. It is true if nothing has failed."""

    runs: int
    #: The runs that ended in an InputError, as for a unit that is too small.
    refused: int
    failures: list[str]

    def __bool__(self) -> bool:
        return not self.failures


def _as_a_call(failure: str) -> str:
    """The program does not know what was defined in Python, so its command would not run."""
    def call(command: re.Match[str]) -> str:
        keywords = [f"{name}={value if value.isdigit() else repr(value)}"
                    for name, value in re.findall(r" --(\w+) (\S+)", command[2])]
        return f"tandem.run({', '.join([repr(command[1]), *keywords])}): "
    return re.sub(r"^tandem run (\S+)((?: --\w+ [^\s:]+)+): ", call, failure)


def check(algorithm: Runnable, /) -> Conformance:
    """Tests an algorithm or a reduction on many small instances, units and policies.

    Each answer must be right, each bound must hold, and counting without data must agree.
    """
    call = Call(algorithm, {})
    runs, refused, failures = call.check(call.name_of(algorithm))
    found = Conformance(runs, refused, [_as_a_call(x) for x in failures])
    if not found:
        warn(found.failures[0])
    return found


def algorithms() -> pd.DataFrame:
    """All that `run` takes, with what was defined in Python."""
    import pandas as pd
    listing = json.loads(Call(None, {}).obey("list", [], {"format": "json"}).printed)
    return pd.DataFrame([
        dict(algorithm=x["name"], problem=x["problem"], summary=x["summary"],
             options=[option["name"].replace("-", "_") for option in x["options"]])
        for x in listing["algorithms"]])


def layers(model: object, /, **options: Any) -> pd.DataFrame:
    """The products of an ONNX model or a config.json, as `network` counts them.

    Each row is `count` equal layers, of `products` products of rows×inner by inner×cols. The
    options are `tokens`, `batch` and `shapes`.
    """
    import pandas as pd
    read = models.read_model(model, **options)
    for note in read.notes:
        if note.startswith("warning: "):
            warn(note[len("warning: "):])
    rows = [{**dataclasses.asdict(x),
             "multiply_adds": x.rows * x.inner * x.cols * x.products * x.count}
            for x in read.layers]
    return pd.DataFrame({key: column_of([row[key] for row in rows]) for key in rows[0]})


def report(*folders: str | os.PathLike[str], columns: str | Sequence[str] | None = None,
           pivot: str | None = None) -> Path:
    """Makes tables and plots from the rows that sweeps have kept with `out=`, in the first folder.
    It returns the path of the report.

    `columns` chooses the columns of tables/runs.tex, .csv and .md, and `pivot` puts the values of
    one option, such as "m", across that table.
    """
    options = dict(columns=columns, pivot=pivot)
    outcome = Call(None, {}).obey("report", list(map(path_of, folders)), options)
    return Path(outcome.printed.rstrip("\n"))
