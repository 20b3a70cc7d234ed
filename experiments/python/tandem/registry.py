"""What has been defined in Python, and the catalogue that each call gets from it."""
from __future__ import annotations

import functools
import inspect
from typing import TYPE_CHECKING, Any, Callable, Iterable, TypeVar

from . import _core
from .errors import InputError

if TYPE_CHECKING:
    from .problems import Problem
    from .solvers import Solver


class Definition:
    """A decorated function. It can still be called as that function."""

    def __init__(self, function: Callable[..., Any], name: str | None) -> None:
        if not callable(function):
            raise TypeError(f"a decorator of Tandem takes a function, and got {function!r}")
        functools.update_wrapper(self, function, updated=())
        self.function = function
        self.name: str = name or getattr(function, "__name__", "").lower().strip("<>")
        lines = (inspect.getdoc(function) or "").splitlines()
        self.summary = lines[0].rstrip(".") if lines else "defined in Python"

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.function(*arguments, **keywords)

    def __reduce__(self) -> str:
        """It is pickled by its name, as a function is."""
        return self.function.__qualname__

    def __repr__(self) -> str:
        return f"<tandem {type(self).__name__.lower()} {self.name}>"

    def needs(self) -> list[Definition]:
        """Those that it was given as objects."""
        return []


_D = TypeVar("_D", bound=Definition)

# A later definition takes the place of an earlier one of its name, as when a cell is run again.
# Problems have names of their own, so a key also says whether it is a solver's.
_defined: dict[tuple[bool, str], Definition] = {}


def _key(x: Definition) -> tuple[bool, str]:
    return hasattr(x, "add_to"), x.name


def register(definition: _D) -> _D:
    """Raises InputError, and changes nothing, if the catalogue cannot take it."""
    try:
        Catalogue([definition])
    except InputError as error:
        if "already has" in str(error) or "cannot name an algorithm" in str(error):
            error.args = (f"{error}, for the function or as its decorator's name=",)
        raise
    _defined[_key(definition)] = definition
    return definition


def forget(*definitions: Definition | str) -> None:
    """Takes definitions out of the catalogue, so that `compare` no longer runs them. With no
    argument, it takes out all that was defined in Python."""
    for key, known in list(_defined.items()):
        if not definitions or known in definitions or known.name in definitions:
            del _defined[key]


class Catalogue:
    """The built-in parts and the registered ones. Those that a call has `given` as objects stand
    for their names, even if they have since been replaced."""

    def __init__(self, given: Iterable[object] = (), spares_others: bool = False) -> None:
        """With `spares_others`, an exception of a solver that was not given fails only its run."""
        wanted: dict[tuple[bool, str], Definition] = {}
        for definition in (x for x in given if isinstance(x, Definition)):
            if wanted.setdefault(_key(definition), definition) is not definition:
                raise InputError(f"two different definitions are called {definition.name}; give "
                                 "one of their decorators name=...")
        # What they need is known by its name, so one that was defined again has its new form.
        needed = list(wanted.values())
        for definition in needed:
            for part in definition.needs():
                if _key(part) not in wanted and _key(part) not in _defined:
                    wanted[_key(part)] = part
                    needed.append(part)
        chosen: dict[tuple[bool, str], Any] = {**_defined, **wanted}
        self.problems: dict[str, Problem] = {
            name: x for (solves, name), x in chosen.items() if not solves}
        self.solvers: dict[str, Solver] = {}
        self.core = _core.Catalogue()

        # A reduction comes after its default solver. What no longer fits is left out.
        waiting = [x for (solves, _), x in chosen.items() if solves]
        while waiting:
            refused = {}
            for solver in waiting:
                try:
                    solver.add_to(self, spares_others and _key(solver) not in wanted)
                    self.solvers[solver.name] = solver
                except InputError as error:
                    refused[solver] = error
            if len(refused) == len(waiting):
                for solver, reason in refused.items():
                    if _key(solver) in wanted:
                        raise reason
                break
            waiting = list(refused)

    def problem(self, name: str) -> _core.Problem:
        return self.problems[name].core if name in self.problems else self.core.problem(name)

    def problem_solved_by(self, algorithm: str) -> str | None:
        return dict(self.core.solvers()).get(algorithm)

    def first_solver_of(self, problem: str) -> str:
        for algorithm, solved in self.core.solvers():
            if solved == problem:
                return algorithm
        raise InputError(f"nothing solves {problem} yet; define an algorithm or a reduction for it")
