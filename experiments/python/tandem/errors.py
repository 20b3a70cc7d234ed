"""What Tandem raises, and what it warns of."""

import inspect
import traceback
import warnings


class Error(Exception):
    """The base of Tandem's own exceptions. Alone, it says that the system failed."""


class InputError(Error, ValueError):
    """Bad usage, bad input or a refused size. The message gives the cause, then the remedy.

    An algorithm may raise it too, to refuse sizes that it cannot take.
    """


class IllegalInstruction(Error, ValueError):
    """A view or an instruction that the model does not allow: a defect of the algorithm."""


class TandemWarning(UserWarning):
    """A check has failed, or something should be known before the numbers are quoted."""


class PassAbandoned(BaseException):
    """Tandem has stopped one of its passes through a solver, and will go on without it."""


def traceback_of(exception: BaseException) -> str:
    """As the interpreter would print it."""
    lines = traceback.format_exception(type(exception), exception, exception.__traceback__)
    return "".join(lines).rstrip()


def warn(message: str) -> None:
    """Issues a TandemWarning at the line that has called the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("tandem."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, TandemWarning, stacklevel=level)
