"""The instruction set, as a Python solver sees it."""
from __future__ import annotations

import operator
from contextlib import contextmanager
from typing import (TYPE_CHECKING, Any, Callable, Iterable, Iterator, Mapping, NoReturn, Sequence,
                    SupportsIndex, TypeVar, Union, overload)

import numpy as np

from ._core import Frame, Scoped, Trend, View
from .errors import IllegalInstruction
from .words import Number, WordLike, traced

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike, NDArray

Span = Union[int, range, slice]
_T = TypeVar("_T")
#: In the order of tcu::HeldFor.
_USES = ("reading", "overwriting", "updating")


class Tiles(Sequence[slice]):
    """Slices of one width that cover a range. The last may be shorter."""

    def __init__(self, starts: range, width: int, end: int) -> None:
        self._starts, self._width, self._end = starts, width, end

    def __len__(self) -> int:
        return len(self._starts)

    def __iter__(self) -> Iterator[slice]:
        return (slice(start, min(start + self._width, self._end)) for start in self._starts)

    def __getitem__(self, key: Any) -> Any:
        start = self._starts[key]
        if isinstance(start, range):
            return Tiles(start, self._width, self._end)
        return slice(start, min(start + self._width, self._end))


class Passes(Iterable[_T]):
    """The range of a marked loop. Each `for` over it is a loop of its own."""

    def __init__(self, begin: Callable[[], Iterator[_T]]) -> None:
        self._begin = begin

    def __iter__(self) -> Iterator[_T]:
        return self._begin()

    def __reversed__(self) -> NoReturn:
        raise IllegalInstruction("a marked loop goes forwards; turn the view, as in a[::-1]")


def _ends_of(span: Span) -> tuple[int, int]:
    if not isinstance(span, (range, slice)):
        return 0, operator.index(span)
    if span.step not in (None, 1) or span.stop is None:
        raise IllegalInstruction("a loop takes a length, or a range with an end and no step")
    return operator.index(span.start or 0), operator.index(span.stop)


def _bytes_of(words: ArrayLike, view: View) -> bytes:
    """Refuses a conversion that would lose more than rounding."""
    given = np.asarray(words)
    if given.dtype.kind in ("biufc" if view.dtype.kind == "c" else "biuf"):
        with np.errstate(invalid="ignore"):
            converted = given.astype(view.dtype)
        if view.dtype.kind != "i" or np.array_equal(converted, given):
            return converted.tobytes()
    raise IllegalInstruction(f"words of {view.dtype} cannot hold {words!r:.60}")


class Machine:
    """What a solver runs on. It may be the TCU, the weak TCU, the I/O machine, or one that only
    counts, and a run calls the solver once for each.

    The result of an instruction is its last argument. Whatever the model does not allow raises
    IllegalInstruction. Arrays, holds and phases end with their `with` block, or else when the
    decorated function returns.
    """

    def __init__(self, frame: Frame, dtype: DTypeLike, sizes: Mapping[str, int], memory: int,
                 seed: int) -> None:
        self._frame = frame
        self._dtype = dtype
        #: s = √m. The unit multiplies by matrices of s×s.
        self.side = frame.side()
        #: The words that the unit holds.
        self.m = self.side**2
        #: M, the words of internal memory that a native or a twin may use.
        self.memory = memory
        #: The instance's sides by name, with any other size, such as a stencil's `steps`.
        self.sizes = sizes
        #: Draw random numbers from this, so that every machine gets the same instructions.
        self.seed = seed

    # Free.

    def allocate(self, shape: Sequence[SupportsIndex], dtype: DTypeLike = None) -> Scoped:
        """A new array of (rows, cols), by default with the word of the solver's first operand.
        Its words are not zero, so write before you read."""
        return self._array(shape, dtype, False)

    def reserve(self, shape: Sequence[SupportsIndex], dtype: DTypeLike = None) -> Scoped:
        """As `allocate`, but in internal memory. It counts against M, and its use costs no I/Os."""
        return self._array(shape, dtype, True)

    def hold(self, view: View, use: str = "updating") -> Scoped:
        """Keeps the words of a view in internal memory, for "reading", "overwriting" or "updating".

        They are read at once unless they will be overwritten, and are written at the end unless
        they were only read. The result is the same view. Use it in place of the original.
        """
        if use not in _USES:
            raise IllegalInstruction(f"a hold is for one of {_USES}, and not for {use!r}")
        return self._frame.hold(view, _USES.index(use))

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Books the work of a `with` block under a name."""
        scope = self._frame.enter_phase(name)
        try:
            yield
        except GeneratorExit:  # The collector has found it open. It ends with the solver.
            raise
        except BaseException:
            self._frame.end(scope, True)
            raise
        self._frame.end(scope, False)

    def tiles(self, span: Span, width: int | Trend | None = None,
              trend: Trend | None = None) -> Any:
        """Slices of √m, or of `width`, that cover a length, a range or a slice.

        With a `trend` (`tandem.alike`, `steady(d)` or `resized(d)`) the loop is quick to count,
        since a machine without data skips most passes. They must then change nothing but the
        machine's memory, and must not leave the loop early.
        """
        if isinstance(width, Trend):
            width, trend = None, width
        width = self.side if width is None else operator.index(width)
        if width < 1:
            raise IllegalInstruction(f"cannot cut a range into tiles of {width}")
        begin, end = _ends_of(span)
        if trend is None:
            return Tiles(range(begin, end, width), width, end)
        step, mark = width, trend
        return Passes(lambda: (slice(k, min(k + step, end))
                               for k in self._passes(begin, end, step, mark)))

    def indices(self, span: Span, trend: Trend) -> Iterable[int]:
        """The single indices of a range, for a loop that is quick to count. See `tiles`."""
        return Passes(lambda: self._passes(*_ends_of(span), 1, trend))

    # On the unit.

    def multiply(self, a: View, b: View, c: View) -> None:
        """C = A·B in one call. B is at most √m×√m, A has any height, and C overlaps neither."""
        self._frame.multiply(a, b, c, False)

    def multiply_add(self, a: View, b: View, c: View) -> None:
        """C += A·B: the same call, and then one CPU step for each entry of C."""
        self._frame.multiply(a, b, c, True)

    # On the CPU, at one step for each entry. Each acts as the plain loop, row by row, so operands
    # may overlap the result, and an entry sees what earlier entries wrote.

    def map(self, function: Callable[..., WordLike], *views: View) -> None:
        """`map(f, x, y, out)` sets out[i, j] = f(x[i, j], y[i, j]), for zero to three inputs.

        An input of one row or one column is broadcast. `f` is called once, on symbols: see `Word`.
        """
        self._frame.map(lambda are_integers: traced(function, are_integers), views)

    def copy(self, source: View, output: View) -> None:
        """The map that changes nothing."""
        self.map(operator.pos, source, output)

    def fill(self, word: Number, output: View) -> None:
        """The map that gives one number."""
        self.map(lambda: word, output)

    def fold(self, function: Callable[..., WordLike], initial: Number, source: View,
             output: View) -> None:
        """Reduces row i of `source` from the left to output[i, 0], as f(f(initial, x), y)..."""
        step = traced(function, [self._is_integer(output), self._is_integer(source)])
        self._frame.fold(step, _bytes_of(initial, output), source, output)

    def gather(self, source: View, indices: View, output: View) -> None:
        """output[i, j] = source[indices[i, j]], where the entries are numbered row by row."""
        self._frame.gather(source, indices, output)

    @overload
    def scatter(self, values: View, indices: View, target: View, /) -> None: ...

    @overload
    def scatter(self, combine: Callable[..., WordLike], values: View, indices: View, target: View,
                /) -> None: ...

    def scatter(self, *arguments: Any) -> None:
        """`scatter(values, indices, target)` sets target[k] = values[i, j], with k = indices[i, j].
        With a function in front, it sets target[k] = combine(target[k], values[i, j])."""
        if len(arguments) not in (3, 4):
            raise TypeError("scatter takes ([combine,] values, indices, target)")
        *combine, values, indices, target = arguments
        step = traced(combine[0], [self._is_integer(target)] * 2) if combine else None
        self._frame.scatter(step, values, indices, target)

    def load(self, source: View) -> Any:
        """The word of a 1×1 view, as a number. A solver may keep O(1) of them."""
        if not self._frame.holds_data():
            raise IllegalInstruction("load: this machine only counts, and has no data; give the "
                                     "solver's decorator oblivious=False")
        return np.frombuffer(self._frame.load(source), source.dtype).item()

    def store(self, word: Number, target: View) -> None:
        """Writes a number to a 1×1 view."""
        self._frame.store(_bytes_of(word, self._frame.view(target)), target)

    # Outside the model, and so free.

    def place(self, words: ArrayLike, target: View) -> None:
        """Sets `target` to a constant table, such as roots of unity. A solver that passes anything
        else through here computes round the machine, and `check` fails it."""
        shape = self._frame.view(target).shape
        if np.ndim(words) == 2 and np.shape(words) != shape:
            raise IllegalInstruction(f"place: the table must be {shape}, not {np.shape(words)}")
        self._frame.place(_bytes_of(words, target), target)

    def inspect(self, source: View) -> NDArray[Any]:
        """The words of a view, for debugging. A run that calls it fails."""
        words = np.frombuffer(self._frame.inspect(source), source.dtype)
        return words.reshape(source.shape)

    def _is_integer(self, view: View) -> bool:
        return self._frame.view(view).dtype.kind == "i"

    def _array(self, shape: Sequence[SupportsIndex], dtype: DTypeLike, reserved: bool) -> Scoped:
        if not isinstance(shape, Sequence) or len(shape) != 2:
            raise IllegalInstruction(f"an array's shape is (rows, cols), and not {shape!r}")
        word = np.dtype(self._dtype if dtype is None else dtype).name
        rows, cols = map(operator.index, shape)
        return self._frame.allocate(word, rows, cols, reserved)

    def _passes(self, begin: int, end: int, width: int, trend: Trend) -> Iterator[int]:
        loop = self._frame.begin_loop(begin, end, width, trend)
        start, issued = self._frame.pass_of(loop, False), self._frame.views_used()
        while start is not None:
            yield start
            last, start = start, self._frame.pass_of(loop, True)
            # Passes that do nothing may be those of list() or of reversed(), which need them all.
            if self._frame.views_used() == issued:
                yield from range(last + width, end if start is None else start, width)
        self._frame.end(loop, False)
