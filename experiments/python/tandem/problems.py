"""A problem that is defined by its reference answer."""
from __future__ import annotations

import inspect
from typing import TYPE_CHECKING, Any, Callable, Mapping, Sequence, Tuple

import numpy as np

from . import _core, registry
from .errors import InputError
from .shapes import STRUCTURES, Shape, parse_shape
from .verification import Assessment, Reference

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

#: An array as C++ gives it: the word, the rows, the columns and the bytes.
RawArray = Tuple[str, int, int, bytes]


def _array(raw: RawArray, shape: Shape) -> NDArray[Any]:
    dtype, rows, cols, words = raw
    return np.frombuffer(words, dtype).reshape((rows, cols)[:shape.axes]).copy()


def _with_structure(x: NDArray[Any], shape: Shape) -> Any:
    structure = STRUCTURES[shape.kind]
    if structure == "symmetric":
        return np.tril(x) + np.tril(x, -1).T
    return x if structure == "general" else np.tril(x) if structure == "lower" else np.triu(x)


class Problem(registry.Definition):
    """What `problem` makes of a function. Calling it gives the reference answer."""

    def __init__(self, function: Callable[..., Any], inputs: Mapping[str, str], output: str,
                 name: str | None, words: Sequence[DTypeLike],
                 generate: Callable[..., Any] | None, tolerance: float | None) -> None:
        super().__init__(function, name)
        if not isinstance(inputs, Mapping) or not inputs:
            raise InputError("a problem needs its inputs by name, as in inputs={'A': 'N K'}")
        self.inputs = [parse_shape(str(key), text) for key, text in inputs.items()]
        self.output = parse_shape("the output", output)
        self.generate = generate
        self.tolerance = tolerance
        self.words = [np.dtype(word).name for word in words]
        sides = {side for x in self.inputs for side in (x.rows, x.cols)} - {"1"}
        for side in {self.output.rows, self.output.cols} - sides - {"1"}:
            raise InputError(f"the output has the side {side}, and no input has; use theirs")
        #: The option that sets each side of a generated instance.
        self.side_options = {side: "side-" + side.lower().replace("_", "-") for side in sides}
        if len(set(self.side_options.values())) < len(sides):
            raise InputError("the names of two sides differ only in case; choose others")
        if not words:
            raise InputError("a problem needs at least one word, as in words=[float]")
        if tolerance is not None and not 0 <= tolerance < 1:
            raise InputError(f"the tolerance cannot be {tolerance}; give a share from 0 to 1")
        try:
            inspect.signature(function).bind(*self.inputs)
        except TypeError:
            raise InputError(f"{self.name} must take the inputs ({', '.join(inputs)})") from None
        self.core = _core.Problem(
            self.name, self.summary, self.inputs, self.output, f"the function {self.name}",
            self.side_options, self.words, lambda: _Rules(self))

    @property
    def operands(self) -> list[Shape]:
        return [*self.inputs, self.output]


class _Rules:
    """The generator and the verifier of one instance. Its machines share the reference answer."""

    def __init__(self, of: Problem) -> None:
        self._problem = of
        self._reference: Reference | None = None
        self.generates = of.generate is not None

    def generate(self, raw: list[RawArray]) -> list[bytes]:
        shapes, function = self._problem.inputs, self._problem.generate
        assert function is not None
        random = [_with_structure(_array(x, shape), shape) for x, shape in zip(raw, shapes)]
        made = function(*random)
        arrays = [np.asarray(x) for x in (made if isinstance(made, (tuple, list)) else [made])]
        if [x.shape for x in arrays] != [x.shape for x in random]:
            raise InputError(f"`generate` must return arrays of the shapes that it gets, "
                             f"{[x.shape for x in random]}, and gave {[x.shape for x in arrays]}")
        for x, like in zip(arrays, random):
            if not np.can_cast(x.dtype, like.dtype, "same_kind"):
                raise InputError(f"`generate` got words of {like.dtype}, and gave {x.dtype}")
        return [x.astype(like.dtype).tobytes() for x, like in zip(arrays, random)]

    def check(self, inputs: list[RawArray], answer: RawArray, error_growth: float) -> Assessment:
        of = self._problem
        if self._reference is None:
            self._reference = Reference(of.function, list(map(_array, inputs, of.inputs)))
        return self._reference.assess(_array(answer, of.output), of.tolerance, error_growth > 0)


def problem(*, inputs: Mapping[str, str], output: str, name: str | None = None,
            words: Sequence[DTypeLike] = ("float64", "complex128", "float32"),
            generate: Callable[..., Any] | None = None,
            tolerance: float | None = None) -> Callable[[Callable[..., Any]], Problem]:
    """Makes a problem of a function that computes its right answer in NumPy.

    inputs:     A shape for each, in named sides: {"A": "N K", "x": "K"}. A square matrix may be
                "N N symmetric", "N N lower" or "N N upper", and the bounds then count one triangle.
    output:     Its shape. "" is a single number.
    words:      The dtypes that its solvers can take. Without "int64", integers become doubles.
    generate:   Turns random inputs into valid ones, for `size=`. It gets and returns one array
                for each input.
    tolerance:  The error that is allowed, as a share of the answer's largest entry. By default it
                is what rounding can account for, entry by entry.

    `size=64` sets every side of a generated instance, and `K=8` sets one. A solver gets the
    inputs, which it may overwrite, and then the unwritten output. Vectors are columns there.
    """
    return lambda function: registry.register(
        Problem(function, inputs, output, name, words, generate, tolerance))
