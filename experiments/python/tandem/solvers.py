"""Algorithms and reductions that are Python functions."""
from __future__ import annotations

import functools
import inspect
import operator
from dataclasses import dataclass
from typing import Any, Callable, Mapping, NamedTuple, Sequence, Union

from . import _core, bytecode, registry
from .errors import Error, IllegalInstruction, InputError, traceback_of
from .machine import Machine
from .problems import Problem
from .shapes import Shape, built_in_operands, sides_of

Sizes = Mapping[str, int]
Growth = Union[float, Callable[[Sizes], float]]


@dataclass(frozen=True)
class Terms:
    """Declares that a solver forms every term of a contraction, each from its own factors. Its
    runs then have that lower bound at any size. It is taken on trust, but a run below it fails.

    Cholesky's factorisation has Terms("ik,jk->ij", "N", arrays="L,L", where="i>=j>k").
    """

    #: In the notation of NumPy's einsum.
    spec: str
    #: The side of the problem that all indices run over, or that of each by its letter.
    sides: str | Mapping[str, str]
    #: A name for each input. Inputs that share words must have the same name.
    arrays: str = ""
    #: Which of the terms are formed.
    where: str = ""

    def _on(self, sizes: Sizes) -> tuple[str, dict[str, int], str, str]:
        names = ({index: self.sides for index in self.spec if index.isalpha()}
                 if isinstance(self.sides, str) else self.sides)
        for side in set(names.values()) - set(sizes):
            raise InputError(f"the terms name the side {side!r}, and the problem has "
                             f"{', '.join(sizes) or 'none'}")
        return self.spec, {x: sizes[side] for x, side in names.items()}, self.arrays, self.where


class Plan(NamedTuple):
    """How a solver will run on one instance."""

    solve: Callable[..., None]
    terms: list[tuple[str, dict[str, int], str, str]]
    settings: dict[str, str]
    error_growth: float
    method: str


def _name_of(x: registry.Definition | str, kind: type[registry.Definition], role: str) -> str:
    if isinstance(x, str):
        return x
    if isinstance(x, kind):
        return x.name
    raise TypeError(f"{role} must be a name or a {kind.__name__.lower()}, and is {x!r}; write "
                    "the decorator as in @tandem.algorithm('matrix-product')")


def _operands_of(catalogue: registry.Catalogue, problem: str) -> list[Shape] | None:
    own = catalogue.problems.get(problem)
    return own.operands if own else built_in_operands(problem)


def _option_of(parameter: str) -> str:
    return parameter.lower().replace("_", "-")


def _option_value(option: str, text: str, default: object) -> object:
    """Of the default's type. Without one, it is the first that fits."""
    if isinstance(default, bool):
        return True
    kinds: list[Any] = [type(default)] if type(default) in (int, float, str) else [int, float, str]
    for kind in kinds:
        try:
            return kind(text)
        except ValueError:
            pass
    raise InputError(f"--{option} cannot be {text!r}; give it a value of the type of its "
                     f"default, {default!r}")


class Solver(registry.Definition):
    """An algorithm or a reduction."""

    #: The parameters that come before the operands.
    leading: tuple[str, ...] = ("machine",)

    def __init__(self, function: Callable[..., Any], of: Problem | str, name: str | None,
                 oblivious: bool | None, terms: Terms | Sequence[Terms], error_growth: Growth,
                 method: str) -> None:
        super().__init__(function, name)
        self._given: list[object] = [of]
        self.problem = _name_of(of, Problem, "the problem")
        self._oblivious = oblivious
        self._terms = [terms] if isinstance(terms, (Terms, str)) else list(terms)
        if not all(isinstance(x, Terms) for x in self._terms):
            raise TypeError("terms= takes tandem.Terms, as in Terms('ik,kj->ij', 'N')")
        self._error_growth = error_growth
        self._method = method
        self._signature = inspect.signature(function)
        self._options = {_option_of(x.name): x
                         for x in self._signature.parameters.values() if x.kind == x.KEYWORD_ONLY}
        for option in self._options.values():
            if option.default is True:
                raise InputError(f"{option.name} is a flag, so its default must be False")
            if option.default not in (None, option.empty) and not isinstance(
                    option.default, (int, float, str)):
                raise InputError(f"{option.name} is an option, so it takes a number or a text")
        if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
            raise InputError(f"{self.name} would not run when it is called; drop yield or async")

    def needs(self) -> list[registry.Definition]:
        return [x for x in self._given if isinstance(x, registry.Definition)]

    def add_to(self, catalogue: registry.Catalogue, is_spared: bool) -> None:
        raise NotImplementedError

    def remedy_for(self, message: str) -> str:
        """What to add to a message about a run of it, if anything."""
        for x in self._signature.parameters.values():
            if x.default is not x.empty and f"no option --{_option_of(x.name)};" in message:
                return f" To make {x.name} an option of {self.name}, put a * before it."
        if self.problem == "matrix-product" and not self._error_growth and " is wrong" in message:
            return f". If {self.name} is a fast product, give its decorator an error_growth."
        return ""

    def digest(self, catalogue: registry.Catalogue) -> str:
        """Of all that decides its records: its code, its decorator's arguments and its problem."""
        own = catalogue.problems.get(self.problem)
        said = [getattr(self, name, None) for name in (
            "problem", "to", "via", "native", "twin", "_oblivious", "_terms", "_method")]
        of_problem = (own.function, own.generate, own.tolerance, repr(own.operands)) if own else ()
        return bytecode.digest_of(self.function, self._error_growth, repr(said), *of_problem)

    @property
    def option_rows(self) -> list[tuple[str, str, str]]:
        return [(option, "" if x.default is False else "VALUE", f"Of {self.name}")
                for option, x in self._options.items()]

    @property
    def why_not_oblivious(self) -> str:
        if self._oblivious is None:
            return ("its code calls load (if it does not, give its decorator oblivious=True)"
                    if bytecode.loads(self.function) else "")
        return "" if self._oblivious else "its decorator has oblivious=False"

    def _planner(self, catalogue: registry.Catalogue, is_spared: bool,
                 more: Callable[[_core.Frame], list[object]]) -> Callable[..., Plan]:
        """`more` gives the arguments that come between the machine and the operands."""
        if self.problem == "sparse-product":
            raise InputError("the solvers of sparse-product take lists of entries, and can be "
                             "written only in C++")
        names = [*self.leading, *(x.name for x in _operands_of(catalogue, self.problem) or ())]
        try:
            if len(names) > len(self.leading):
                self._signature.bind(*names, **{x.name: None for x in self._options.values()})
        except TypeError:
            raise InputError(f"{self.name} solves {self.problem}, so it must take "
                             f"({', '.join(names)})") from None
        digest = functools.lru_cache(maxsize=None)(lambda: self.digest(catalogue))

        def plan(sizes: Sizes, options: Mapping[str, str], memory: int, seed: int) -> Plan:
            keywords = self._keywords(options)

            def solve(frame: _core.Frame, *views: _core.View) -> None:
                machine = Machine(frame, views[0].dtype, dict(sizes), memory, seed)
                try:
                    self.function(machine, *more(frame), *views, **keywords)
                except Exception as error:
                    if not is_spared or isinstance(error, Error):
                        raise
                    raise Error(traceback_of(error)) from error

            growth = self._error_growth
            return Plan(solve, [x._on(sizes) for x in self._terms],
                        {f"code_of_{self.name}": digest()},
                        float(growth(sizes) if callable(growth) else growth), self._method)

        return plan

    def _keywords(self, given: Mapping[str, str]) -> dict[str, object]:
        for option, x in self._options.items():
            if x.default is x.empty and option not in given:
                raise InputError(f"{self.name} needs --{option}; give it a value")
        return {x.name: _option_value(option, given[option], x.default)
                for option, x in self._options.items() if option in given}


class Algorithm(Solver):
    """What `algorithm` makes of a function."""

    native = False
    twin = False
    least_memory = 3

    def add_to(self, catalogue: registry.Catalogue, is_spared: bool) -> None:
        catalogue.core.add_algorithm(catalogue.problem(self.problem), self,
                                     self._planner(catalogue, is_spared, lambda frame: []))


class Reduction(Solver):
    """What `reduction` makes of a function."""

    leading = ("machine", "solve")
    to: str
    via: str | None = None

    def add_to(self, catalogue: registry.Catalogue, is_spared: bool) -> None:
        target, to, shapes = catalogue.problem(self.to), self.to, _operands_of(catalogue, self.to)
        if shapes is None or to == "network-layers":
            raise InputError(f"an instance of {to} is more than named sides, so nothing in Python "
                             "can reduce to it")

        def solver_on(frame: _core.Frame) -> list[object]:
            def solve(*views: _core.View, **sizes: int) -> None:
                """Solves one instance, from its inputs and then its output."""
                sides = sides_of(to, shapes or (), list(map(frame.view, views)))
                for name, size in sizes.items():
                    if sides.setdefault(name, operator.index(size)) != size:
                        raise IllegalInstruction(f"the operands have {name} = {sides[name]}")
                frame.solve(sides, views)
            return [solve]

        catalogue.core.add_reduction(
            catalogue.problem(self.problem), target, self.via or catalogue.first_solver_of(to),
            self, self._planner(catalogue, is_spared, solver_on))


def algorithm(problem: Problem | str, *, name: str | None = None, oblivious: bool | None = None,
              terms: Terms | Sequence[Terms] = (), native: bool = False, twin: bool = False,
              least_memory: int = 3, error_growth: Growth = 0,
              method: str = "") -> Callable[[Callable[..., Any]], Algorithm]:
    """Makes an algorithm of `function(machine, inputs..., output)`. See `Machine`.

    A run calls the function several times, so it must change nothing but the machine's memory.
    Its keyword-only parameters become options, which `run` and `sweep` take.

    name:          By default that of the function. It takes the place of an earlier one.
    oblivious:     Whether the sizes alone decide its instructions, so that it can be counted
                   without data. By default it is, unless its code calls `load`.
    terms:         The class whose lower bound covers it. Without it, a run gets a certificate.
    native, twin:  It is made for external memory, or for both machines, and keeps what it holds
                   and reserves within `machine.memory`. For a twin, that is `least_memory` or more.
    error_growth:  For a fast product: an entry may be off by so many times ε·max|A|·max|B|. It
                   may be a function of the sizes.
    method:        A few words, if its arithmetic is not the problem's usual one.
    """
    _name_of(problem, Problem, "the problem")
    if native and twin:
        raise InputError("an algorithm is a native or a twin; give one of them")

    def decorate(function: Callable[..., Any]) -> Algorithm:
        made = Algorithm(function, problem, name, oblivious, terms, error_growth, method)
        made.native, made.twin = bool(native), bool(twin)
        made.least_memory = operator.index(least_memory)
        return registry.register(made)
    return decorate


def reduction(problem: Problem | str, *, to: Problem | str, via: Solver | str | None = None,
              name: str | None = None, oblivious: bool | None = None,
              terms: Terms | Sequence[Terms] = (), error_growth: Growth = 0,
              method: str = "") -> Callable[[Callable[..., Any]], Reduction]:
    """Makes a reduction of `function(machine, solve, inputs..., output)`.

    `solve(inputs..., output)` solves an instance of the problem `to`, by whatever a run's `via`
    names. Sizes that the shapes do not show are keywords, as in `solve(x, y, inverse=True)`.

    via:    The default solver. Without it, that is the problem's first.
    terms:  As for `algorithm`, but claimed only if every instance is a classical matrix product.

    The other arguments are those of `algorithm`.
    """
    def decorate(function: Callable[..., Any]) -> Reduction:
        made = Reduction(function, problem, name, oblivious, terms, error_growth, method)
        made.to = _name_of(to, Problem, "to=")
        made.via = None if via is None else _name_of(via, Solver, "via=")
        made._given += [to, via]
        return registry.register(made)
    return decorate
