"""Holds an answer to a problem's reference answer, as closely as rounding allows."""
from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, Callable, NamedTuple, Sequence

import numpy as np

from .errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Assessment(NamedTuple):
    """Why an answer is wrong, or why it cannot be told from a wrong one."""

    fault: str | None = None
    doubt: str | None = None


class Reference:
    """The right answer to one instance.

    An entry's scale is its own size, plus how far it moves when the inputs move by a small share
    of theirs. So a sum that cancels is measured against its terms, and a small entry is not
    measured against a large one elsewhere.
    """

    def __init__(self, solve: Callable[..., Any], inputs: Sequence[NDArray[Any]]) -> None:
        self._solve = solve
        self._inputs = [x.astype(float) if x.dtype == np.float32 else x for x in inputs]
        self._value = np.asarray(solve(*(x.copy() for x in self._inputs)))
        if self._value.dtype.kind not in "biufc":
            raise InputError("the problem's function must return the answer as numbers, and "
                             f"gave {self._value!r:.60}")
        if np.isnan(self._value).any():
            raise InputError("the reference answer has NaN, so no answer can be right; give other "
                             "inputs, or give the problem a `generate` that makes valid ones")

    def assess(self, answer: NDArray[Any], tolerance: float | None, is_fast: bool) -> Assessment:
        """A fast product, such as Strassen's, has larger errors than a classical one."""
        value = self._value
        if value.shape != answer.shape:
            raise InputError(f"the reference answer has the shape {value.shape}, and the "
                             f"problem's output has {answer.shape}; correct one of them")
        differs = answer != value
        if not differs.any():
            return Assessment(doubt="its integers seem to pass 64 bits, so it is right only modulo "
                                    "2^64" if answer.dtype.kind == "i" and self._wraps else None)
        if answer.dtype.kind == "i" or (value.dtype.kind in "biu" and tolerance is None):
            return Assessment(self._first_of(differs, answer))
        with np.errstate(invalid="ignore"):
            error = np.where(differs, np.abs(answer - value), 0)
        if not np.isfinite(error).all():
            return Assessment(self._first_of(~np.isfinite(error), answer))
        size = np.where(np.isfinite(value), np.abs(value + 0.0), 0)
        if tolerance is not None:
            return Assessment(self._first_of(error > tolerance * size.max(), answer))
        return self._by_rounding(answer, error, size, is_fast)

    def _by_rounding(self, answer: NDArray[Any], error: NDArray[Any], size: NDArray[Any],
                     is_fast: bool) -> Assessment:
        # Roundings add up as a random walk does, over sums as long as the longest side.
        epsilon = float(np.finfo(answer.dtype).eps)
        longest = max(max(x.shape, default=1) for x in (answer, *self._inputs))
        rounding = 16 * np.sqrt(longest) * epsilon
        scale = size if (error <= rounding * size).all() else size + self._movement
        allowed = max(rounding, min(4096 * rounding, np.sqrt(epsilon))) if is_fast else rounding
        if fault := self._first_of(error > max(allowed, np.sqrt(epsilon)) * scale.max(), answer):
            return Assessment(fault)

        is_whole = np.array_equal(np.round(self._value), self._value)
        is_noise = (scale == size) & (size <= rounding * scale.max())
        for suspects, why in (
                (error > allowed * scale.max(), "which is more than a stable algorithm rounds; if "
                 "that is to be expected, give the problem a tolerance"),
                (error > 0.01 * size.max(), "and the instance is so ill-conditioned that rounding "
                 "alone may account for that"),
                ((error > 1e-3 * scale) & ~is_noise, "which is right only when measured against "
                 "the largest entry; give inputs whose entries are nearer in size"),
                (is_whole & (error >= 0.5) & (size * epsilon < 1), "although the answer is "
                 "whole numbers that the word can hold")):
            if entry := self._first_of(suspects, answer):
                return Assessment(doubt=f"{entry}, {why}")
        return Assessment()

    def _on(self, inputs: Sequence[NDArray[Any]]) -> NDArray[Any]:
        """The function on other inputs. If it cannot take them, they show nothing."""
        try:
            with np.errstate(all="ignore"):
                return np.asarray(self._solve(*inputs) + np.zeros(self._value.shape))
        except Exception:
            return np.asarray(self._value + 0.0)

    @cached_property
    def _wraps(self) -> bool:
        return bool((np.abs(self._on([x.astype(float) for x in self._inputs])) > 2.0**63).any())

    @cached_property
    def _movement(self) -> NDArray[Any]:
        """For each entry, the most of a few trials. Zeros and symmetries of the inputs stay."""
        random, most = np.random.default_rng(1), np.zeros(self._value.shape)
        for _ in range(3):
            noises = [random.uniform(-1, 1, x.shape) for x in self._inputs]
            noises = [x + x.T if x.shape == x.T.shape else x for x in noises]
            with np.errstate(invalid="ignore"):
                far, near = (np.abs(self._value - self._on(
                    [x * (1 + share * noise) for x, noise in zip(self._inputs, noises)]))
                    for share in (2.0**-28, 2.0**-42))
                # A step that does not shrink with the share is a jump, as of a comparison.
                most = np.maximum(most, np.where(near < far / 4, far * 2.0**28, 0))
        return most

    def _first_of(self, suspects: NDArray[Any], answer: NDArray[Any]) -> str | None:
        if not suspects.any():
            return None
        place = np.unravel_index(np.argmax(suspects), np.shape(suspects))
        entry = f"entry [{', '.join(map(str, place))}]" if place else "it"
        return f"{entry} is {answer[place]} and should be {self._value[place]}"
