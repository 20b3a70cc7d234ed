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

    def assess(self, answer: NDArray[Any], tolerance: float | None) -> Assessment:
        value = self._value
        if value.shape != answer.shape:
            raise InputError(f"the reference answer has the shape {value.shape}, and the "
                             f"problem's output has {answer.shape}; correct one of them")
        wrong = answer != value
        if answer.dtype.kind == "i" or not wrong.any():
            return self._first_of(wrong, answer)
        with np.errstate(invalid="ignore"):
            error = np.where(wrong, np.abs(answer - value), 0)
        if not np.isfinite(error).all():
            return self._first_of(~np.isfinite(error), answer)
        size = np.where(np.isfinite(value), np.abs(value + 0.0), 0)
        if tolerance is not None:
            return self._first_of(error > tolerance * size.max(), answer)

        # Roundings add up as a random walk does, over sums as long as the longest side.
        epsilon = float(np.finfo(answer.dtype).eps)
        longest = max(max(x.shape, default=1) for x in (answer, *self._inputs))
        rounding = 64 * np.sqrt(longest) * epsilon
        if (error <= rounding * size).all():
            return Assessment()
        scale = size + self._movement
        # Strassen's products and the DFT spread the errors of large entries over all.
        spread = min(1024 * rounding, max(rounding, np.sqrt(epsilon))) * scale.max()
        if (error > spread).any():
            return self._first_of(error > spread, answer)
        if error.max() > 0.01 * size.max():
            return Assessment(doubt="the instance is so ill-conditioned that rounding alone may "
                                    "account for an error of more than 1%")
        if ((error > 1e-3 * scale) & (scale > 0)).any():
            return Assessment(doubt="some small entries are right only when measured against the "
                                    "largest; give inputs whose entries are nearer in size")
        return Assessment()

    @cached_property
    def _movement(self) -> NDArray[Any]:
        """For each entry, the most of a few trials. Zeros and symmetries of the inputs stay."""
        random, share = np.random.default_rng(1), 2.0**-26
        most = np.zeros(self._value.shape)
        for _ in range(3):
            moved = []
            for x in self._inputs:
                noise = random.uniform(-share, share, x.shape)
                is_square = x.ndim == 2 and len(x) == len(x.T)
                moved.append(x * (1 + (noise + noise.T if is_square else noise)))
            try:
                with np.errstate(all="ignore"):
                    step = np.abs(self._solve(*moved) - (self._value + 0.0)) / share
            except Exception:  # The moved inputs are no instance, and show nothing.
                continue
            most = np.maximum(most, np.where(np.isfinite(step), step, 0))
        return most

    def _first_of(self, wrong: NDArray[Any], answer: NDArray[Any]) -> Assessment:
        if not wrong.any():
            return Assessment()
        place = np.unravel_index(np.argmax(wrong), np.shape(wrong))
        entry = f"entry [{', '.join(map(str, place))}]" if place else "it"
        return Assessment(f"{entry} is {answer[place]} and should be {self._value[place]}")
