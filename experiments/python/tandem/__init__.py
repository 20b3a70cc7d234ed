"""One algorithm on twin machines: the (m,ℓ)-TCU and external memory.

    r = tandem.run("closure", graph, m=16)
    r.tcu.time, r.weak.time, r.em.ios, r.verified, r.answer

`run`, `compare`, `sweep` and `formula` take what the program `tandem` takes, and Python's own
objects. `algorithm`, `problem` and `reduction` add to what they can run.
"""
from ._core import Trend, View, alike, resized, steady
from ._core import version as __version__
from .commands import Conformance, algorithms, check, compare, curve, formula, layers, report, run
from .errors import Error, IllegalInstruction, InputError, TandemWarning
from .machine import Machine
from .plots import plot
from .problems import Problem, problem
from .records import Formulas, Record
from .registry import forget
from .solvers import Algorithm, Reduction, Terms, algorithm, reduction
from .sweeps import sweep
from .words import Word, ceil, cos, exp, floor, log, maximum, minimum, sin, sqrt, tanh, where

__all__ = [
    "run", "compare", "sweep", "formula", "curve", "check", "report", "plot", "algorithms",
    "layers", "Record", "Formulas", "Conformance",
    "algorithm", "problem", "reduction", "forget", "Algorithm", "Problem", "Reduction", "Terms",
    "Machine", "View", "Trend", "alike", "steady", "resized",
    "Word", "where", "minimum", "maximum", "floor", "ceil", "sqrt", "exp", "log", "sin", "cos",
    "tanh", "Error", "InputError", "IllegalInstruction", "TandemWarning", "__version__",
]
