"""The symbols on which a map's function is called once, to build what then runs in C++."""
from __future__ import annotations

import functools
import numbers
from typing import Any, Callable, NoReturn, Sequence, Union

import numpy as np

from ._core import Expression
from .errors import IllegalInstruction

Number = Union[bool, int, float, complex]
WordLike = Union["Word", Number]
_Operator = Callable[["Word", WordLike], "Word"]

# A word's kind. The result of arithmetic has the highest of its arguments.
_TRUTH, _INTEGER, _INEXACT = range(3)


def _word(x: object) -> Word:
    if isinstance(x, Word):
        return x
    if isinstance(x, np.ndarray) and x.ndim == 0:
        x = x[()]
    if isinstance(x, (bool, np.bool_)):
        return Word(Expression.integer(int(x)), _TRUTH)
    if isinstance(x, (int, np.integer)):
        if not -2**63 <= int(x) < 2**63:
            raise IllegalInstruction(f"{x} does not fit in a word of 64 bits; write it as a float")
        return Word(Expression.integer(int(x)), _INTEGER)
    if isinstance(x, numbers.Real):
        return Word(Expression.real(float(x)), _INEXACT)
    if isinstance(x, numbers.Complex):
        return Word(Expression.complex(complex(x)), _INEXACT)
    raise TypeError(f"a map's function works on words and numbers, and got {type(x).__name__}; "
                    "give a view to the map as an input, and return one word")


def _apply(name: str, *given: object, kind: int | None = None) -> Word:
    highest, arguments = _INTEGER, []
    for x in given:
        word = x if isinstance(x, Word) else _word(x)
        highest = word._kind if word._kind > highest else highest
        arguments.append(word._expression)
    return Word(Expression.apply(name, arguments), highest if kind is None else kind)


def _bitwise(name: str) -> Callable[[object, object], Word]:
    return lambda x, y: _apply(name, x, y, kind=max(_word(x)._kind, _word(y)._kind))


def _are_integers(x: object, y: object) -> bool:
    return _INEXACT not in (_word(x)._kind, _word(y)._kind)


def _divide(x: object, y: object) -> Word:
    return _apply("/", _word(x) * 1.0 if _are_integers(x, y) else x, y)


def _remainders(x: object, y: object) -> tuple[Word, Word]:
    """That of C++, which has the sign of x; and whether Python's, with that of y, is another."""
    rest = _apply("%" if _are_integers(x, y) else "fmod", x, y)
    return rest, (rest != 0) & ((rest < 0) != (_word(y) < 0))


def _floor_divide(x: object, y: object) -> Word:
    rest, differs = _remainders(x, y)
    quotient = _apply("/", _word(x) - rest, y)
    return (quotient if _are_integers(x, y) else floor(quotient + 0.5)) - differs


def _remainder(x: object, y: object) -> Word:
    rest, differs = _remainders(x, y)
    return where(differs, rest + _word(y), rest)


def _power(x: object, y: object) -> Word:
    """By products if it can be, so that a power of an integer is exact."""
    if _are_integers(x, y) and (isinstance(y, Word) or y == 0):
        return _apply("ipow", x, y)
    if not isinstance(y, (int, np.integer)) or y < 1:
        return _apply("pow", x, y, kind=_INEXACT)
    if y == 1:
        return _word(x)
    half = _power(x, y // 2)
    return half * half * _word(x) if y % 2 else half * half


def _operator(function: Callable[..., Word]) -> tuple[_Operator, _Operator]:
    return (lambda x, y: function(x, y)), (lambda x, y: function(y, x))


class Word:
    """Stands for one word of each input while a map's function is traced.

    It has Python's arithmetic and comparisons, the functions of this package such as `sqrt` and
    `where`, and NumPy's of the same names. It has no value, so nothing can branch on it.
    """

    __slots__ = ("_expression", "_kind")

    def __init__(self, expression: Expression, kind: int) -> None:
        self._expression = expression
        self._kind = kind

    __add__, __radd__ = _operator(lambda x, y: _apply("+", x, y))
    __sub__, __rsub__ = _operator(lambda x, y: _apply("-", x, y))
    __mul__, __rmul__ = _operator(lambda x, y: _apply("*", x, y))
    __truediv__, __rtruediv__ = _operator(_divide)
    __floordiv__, __rfloordiv__ = _operator(_floor_divide)
    __mod__, __rmod__ = _operator(_remainder)
    __pow__, __rpow__ = _operator(_power)
    __and__, __rand__ = _operator(_bitwise("&"))
    __or__, __ror__ = _operator(_bitwise("|"))
    __xor__, __rxor__ = _operator(_bitwise("^"))
    __lshift__, __rlshift__ = _operator(lambda x, y: _apply("<<", x, y))
    __rshift__, __rrshift__ = _operator(lambda x, y: _apply(">>", x, y))
    __lt__, __gt__ = _operator(lambda x, y: _apply("<", x, y, kind=_TRUTH))
    __le__, __ge__ = _operator(lambda x, y: _apply("<=", x, y, kind=_TRUTH))

    def __eq__(self, other: object) -> Word:  # type: ignore[override]
        return _apply("==", self, other, kind=_TRUTH)

    def __ne__(self, other: object) -> Word:  # type: ignore[override]
        return _apply("!=", self, other, kind=_TRUTH)

    def __neg__(self) -> Word:
        return _apply("negative", self)

    def __pos__(self) -> Word:
        return self

    def __abs__(self) -> Word:
        return _apply("abs", self)

    def __invert__(self) -> Word:
        return self == 0 if self._kind == _TRUTH else self ^ -1

    def __floor__(self) -> Word:
        return floor(self)

    def __ceil__(self) -> Word:
        return ceil(self)

    @property
    def real(self) -> Word:
        return _apply("real", self) if self._kind == _INEXACT else self

    @property
    def imag(self) -> Word:
        return _apply("imag", self) if self._kind == _INEXACT else _word(0)

    def conjugate(self) -> Word:
        return _apply("conj", self)

    conj = conjugate

    def __bool__(self) -> NoReturn:
        raise IllegalInstruction(
            "a map's function cannot branch on a word, since it is called once, on symbols; write "
            "tandem.where(test, yes, no) for `if`, & | ~ for `and`, `or` and `not`, and "
            "tandem.maximum or tandem.minimum for max or min")

    def __float__(self) -> NoReturn:
        raise IllegalInstruction(
            "a word has no value while a map's function is traced; use tandem.sqrt and the like, "
            "or NumPy's, in place of math's, and gather in place of an index")

    __int__ = __index__ = __complex__ = __float__

    def __array_ufunc__(self, ufunc: Any, method: str, *given: object, **others: object) -> Any:
        return _as_numpy(ufunc.__name__ if method == "__call__" else method, given, others)

    def __array_function__(self, function: Any, _: object, given: Sequence[object],
                           others: dict[str, object]) -> Any:
        return _as_numpy(function.__name__, given, others)


def where(test: WordLike, yes: WordLike, no: WordLike) -> Word:
    """`yes` where `test` is not 0, and else `no`. Both are computed."""
    return _apply("where", _word(test) != 0, yes, no, kind=max(_word(yes)._kind, _word(no)._kind))


def minimum(x: WordLike, y: WordLike) -> Word:
    """The smaller of two words."""
    return _apply("min", x, y, kind=max(_word(x)._kind, _word(y)._kind))


def maximum(x: WordLike, y: WordLike) -> Word:
    """The larger of two words."""
    return _apply("max", x, y, kind=max(_word(x)._kind, _word(y)._kind))


def floor(x: WordLike) -> Word:
    """The largest whole number that is not above a word."""
    return _apply("floor", x) if _word(x)._kind == _INEXACT else _word(x)


def ceil(x: WordLike) -> Word:
    """The least whole number that is not below a word."""
    return -floor(-_word(x))


def _inexact(name: str, meaning: str) -> Callable[[WordLike], Word]:
    def function(x: WordLike) -> Word:
        return _apply(name, x, kind=_INEXACT)
    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"The {meaning} of a word, in a map's function."
    return function


sqrt = _inexact("sqrt", "square root")
exp = _inexact("exp", "exponential")
log = _inexact("log", "natural logarithm")
sin = _inexact("sin", "sine")
cos = _inexact("cos", "cosine")
tanh = _inexact("tanh", "hyperbolic tangent")

_OWN: list[Any] = [where, minimum, maximum, floor, ceil, sqrt, exp, log, sin, cos, tanh]
_NUMPY: dict[str, Callable[..., Any]] = {
    **{function.__name__: function for function in _OWN},
    **{name: getattr(Word, f"__{method}__") for name, method in dict(
        add="add", subtract="sub", multiply="mul", divide="truediv", true_divide="truediv",
        floor_divide="floordiv", remainder="mod", negative="neg", positive="pos", absolute="abs",
        fabs="abs", less="lt", less_equal="le", greater="gt", greater_equal="ge", equal="eq",
        not_equal="ne", bitwise_and="and", bitwise_or="or", bitwise_xor="xor", invert="invert",
        left_shift="lshift", right_shift="rshift").items()},
    "conjugate": Word.conjugate,
    "real": lambda x: x.real,
    "imag": lambda x: x.imag,
    "square": lambda x: x * x,
    "sign": lambda x: (x > 0) - (x < 0),
    "clip": lambda x, low, high: minimum(maximum(x, low), high),
    "isnan": lambda x: x != x,
    "log2": lambda x: log(x) / np.log(2),
    "log10": lambda x: log(x) / np.log(10),
    "tan": lambda x: sin(x) / cos(x),
    "logical_and": lambda x, y: (x != 0) & (y != 0),
    "logical_or": lambda x, y: (x != 0) | (y != 0),
    "logical_xor": lambda x, y: (x != 0) ^ (y != 0),
    "logical_not": lambda x: x == 0,
}


def _as_numpy(name: str, given: Sequence[object], others: dict[str, object]) -> Any:
    if name == "power" and not others:
        return _power(*given)
    if name not in _NUMPY or others:
        raise IllegalInstruction(f"a map's function has no numpy.{name}"
                                 f"{' with keywords' if others else ''}; it has power, "
                                 + ", ".join(sorted(_NUMPY)))
    return _NUMPY[name](*map(_word, given))


@functools.lru_cache(maxsize=None)
def _inputs(are_integers: tuple[bool, ...]) -> list[Word]:
    return [Word(Expression.input(k), _INTEGER if is_integer else _INEXACT)
            for k, is_integer in enumerate(are_integers)]


def traced(function: Callable[..., WordLike], are_integers: Sequence[bool]) -> Expression:
    """What `function` computes from inputs, each of which is an integer or is not."""
    if function is max or function is min:
        function = maximum if function is max else minimum
    if isinstance(function, np.ufunc) and function.nin != len(are_integers):
        raise TypeError(f"numpy.{function.__name__} takes {function.nin} inputs, and the "
                        f"instruction has {len(are_integers)}; the last view is the output")
    return _word(function(*_inputs(tuple(are_integers))))._expression
