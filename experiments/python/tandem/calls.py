"""One call of a command of the program: its options, what it says, and what it leaves."""
from __future__ import annotations

import os
import sys
import threading
from typing import Any, Iterator, Mapping, Sequence

import numpy as np

from . import _core, models
from .errors import InputError, warn
from .inputs import Inputs, path_of
from .problems import Problem
from .registry import Catalogue, Definition

_WORDS = {"float32": "float", "float64": "double", "complex128": "complex"}
_PREFIX = "tandem: "
_ERASE_LINE = "\r\x1b[K"

# The machines share the unit's threads and the disk, so one call runs at a time.
_turn = threading.RLock()


def _renew_turn() -> None:
    global _turn
    _turn = threading.RLock()


os.register_at_fork(after_in_child=_renew_turn)


def is_list(x: object) -> bool:
    return isinstance(x, (list, tuple, range)) or (isinstance(x, np.ndarray) and x.ndim > 0)


def _items_in(x: Any) -> Iterator[object]:
    if isinstance(x, (list, tuple)):
        for item in x:
            yield from _items_in(item)
    else:
        yield x


class Call:
    """The algorithm and the options may hold definitions, and these are then in its catalogue."""

    def __init__(self, algorithm: object, options: Mapping[str, Any],
                 spares_others: bool = False) -> None:
        parts = list(_items_in([algorithm, options.get("via")]))
        self.catalogue = Catalogue(parts, spares_others)
        own = self.catalogue.problems
        names = [name.strip().lower() for x in parts if isinstance(x, (str, Definition))
                 for name in (x if isinstance(x, str) else x.name).split(",")]
        #: The solvers in Python that it names, and the sides of the problems in Python.
        self._solvers = [x for x in self.catalogue.solvers.values()
                         if x.name in names or (x.problem in names and x.problem in own)]
        self._sides = {side: option for x in self._solvers if x.problem in own
                       for side, option in own[x.problem].side_options.items()}
        self.inputs = Inputs(own, options.get("columns"))
        #: All that the command has said.
        self.notes: list[str] = []

    def name_of(self, algorithm: object) -> str:
        """A problem stands for its first solver."""
        if isinstance(algorithm, Problem):
            return self.catalogue.first_solver_of(algorithm.name)
        if isinstance(algorithm, Definition):
            return algorithm.name
        if isinstance(algorithm, str):
            if algorithm.lower() in self.catalogue.solvers:
                return algorithm.lower()
            if algorithm in self.catalogue.problems and not self.catalogue.problem_solved_by(
                    algorithm):
                return self.catalogue.first_solver_of(algorithm)
            return algorithm
        raise InputError(f"{algorithm!r:.60} is no algorithm; give a name from tandem.algorithms(),"
                         " or a function that has @tandem.algorithm or @tandem.reduction")

    def option_named(self, keyword: str) -> str:
        if keyword != keyword.lower() and keyword in self._sides:
            return self._sides[keyword]
        option = keyword.replace("_", "-")
        is_own = any(row[0] == option.lower() for x in self._solvers for row in x.option_rows)
        return option.lower() if is_own else option

    def _with_remedies(self, message: str) -> str:
        return message + "".join(x.remedy_for(message) for x in self._solvers)

    def value_of(self, option: str, value: Any) -> bool | bytes:
        """As it would be typed, unless it is that of a flag."""
        if isinstance(value, (bool, np.bool_)):
            return bool(value)
        if isinstance(value, (bytes, os.PathLike)):
            return path_of(value)
        if option == "word" and not isinstance(value, str):
            value = np.dtype(value).name
        if isinstance(value, Mapping):
            value = [f"{key}={item}" for key, item in value.items()]
        if is_list(value):
            return b",".join(path_of(self._text_of(option, item)) for item in value)
        text = self._text_of(option, value)
        if not text:
            raise InputError(f"--{option} cannot be empty; give it a value, or drop it")
        return path_of(text)

    def _text_of(self, option: str, value: Any) -> str:
        if option in ("via", "algorithm"):
            return self.name_of(value)
        if isinstance(value, (float, np.floating)) and float(value).is_integer():
            return str(int(value))  # So that 1e6 can be a size.
        return _WORDS.get(str(value), str(value)) if option == "word" else str(value)

    def obey(self, command: str, words: Sequence[bytes], options: Mapping[str, Any], *,
             algorithm: str = "", answer_form: str = "", progress: bool = True,
             echo: Any = None) -> _core.Outcome:
        """`echo` gets each line as it is said. Without it, those that warn become warnings."""
        values = {}
        for keyword, value in options.items():
            option = self.option_named(keyword)
            if value is not None and not (is_list(value) and option == "via" and len(value) == 0):
                values[option] = self.value_of(option, value)
        stream = sys.stderr
        is_terminal = stream is not None and stream.isatty() and os.getenv("TERM") != "dumb"
        in_notebook = type(stream).__module__.startswith(("ipykernel", "google.colab"))

        def say(text: str) -> None:
            if text.startswith(_PREFIX):
                self.notes.append(text[len(_PREFIX):].rstrip("\n"))
                if echo:
                    echo(self.notes[-1])
            elif text:  # The progress bar. A notebook can return, but cannot erase.
                stream.write(text if is_terminal else text.replace(_ERASE_LINE, f"\r{'':79}\r"))
                stream.flush()

        for note in self.inputs.notes:
            say(_PREFIX + note)
        try:
            with _turn:
                outcome = _core.obey(self.catalogue.core, command, path_of(algorithm), words,
                                     values, self.inputs.held, answer_form, say,
                                     progress and (is_terminal or in_notebook), bool(self._solvers))
        except InputError as error:
            error.args = (self._with_remedies(str(error)),)
            raise
        for note in self.notes:
            if not echo and (note.startswith("warning: ") or ": warning: " in note):
                warn(note.replace("warning: ", "", 1))
        for fault in outcome.faults:
            warn(self._with_remedies(fault))
        return outcome

    def job(self, command: str, algorithm: object, inputs: Sequence[object],
            options: Mapping[str, Any], answer_form: str = "") -> _core.Outcome:
        """A command that takes an algorithm and its inputs, and prints JSON."""
        name = self.name_of(algorithm)
        problem = self.catalogue.problem_solved_by(name)
        if command == "compare" and problem is None:
            problem = next((x for _, x in self.catalogue.core.solvers() if x == name), None)
        rest = dict(options)
        if "format" in rest:
            raise InputError("a result has every format; use its `to_dict`, or pandas' writers")
        progress = bool(rest.pop("progress", True))
        model = take_model_options(rest) if problem == "network-layers" and inputs else {}
        words = [self.inputs.add(x, problem, model) for x in inputs]
        return self.obey(command, words, {**rest, "format": "json"}, algorithm=name,
                         answer_form=answer_form, progress=progress)

    def check(self, name: str) -> tuple[int, int, list[str]]:
        with _turn:
            return _core.check(self.catalogue.core, path_of(name))


def take_model_options(options: dict[str, Any]) -> dict[str, Any]:
    taken = {key: options.pop(key) for key in models.OPTIONS if key in options}
    return {key: value for key, value in taken.items() if value is not None}
