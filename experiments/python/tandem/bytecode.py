"""What can be told of a solver without running it."""
from __future__ import annotations

import hashlib
import inspect
import sys
from types import CodeType, FunctionType
from typing import Iterator


def _with_inner(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner(constant)


def _is_a_librarys(function: FunctionType) -> bool:
    package = (function.__module__ or "").partition(".")[0]
    path = function.__code__.co_filename
    return (package in ("tandem", *getattr(sys, "stdlib_module_names", ()))
            or "site-packages" in path or "dist-packages" in path)


def code_of(solver: object) -> list[CodeType]:
    """Its own, and that of the user's functions which it names, to any depth."""
    found: list[CodeType] = []
    waiting, seen = [solver], set()
    for item in waiting:
        if id(item) in seen:
            continue
        seen.add(id(item))
        if callable(item):  # Decorators, partial functions and methods.
            waiting += [inspect.getattr_static(item, "__wrapped__", None)]
            waiting += [getattr(item, name) for name in ("func", "__func__")
                        if hasattr(type(item), name)]
        if not isinstance(item, FunctionType) or (item is not solver and _is_a_librarys(item)):
            continue
        own = list(_with_inner(item.__code__))
        found += own
        waiting += [item.__globals__.get(name) for code in own for name in code.co_names]
        for cell in item.__closure__ or ():
            try:
                waiting.append(cell.cell_contents)
            except ValueError:  # Its variable is not set yet.
                pass
    return found


def loads(solver: object) -> bool:
    """Whether it seems to take words out of the machine, so that data may steer it."""
    return any({"load", "inspect"} & set(code.co_names) for code in code_of(solver))


def digest_of(solver: object) -> str:
    """It changes with the code, and not with comments, lines or the values of outer variables."""
    parts = [(code.co_code, code.co_names,
              [sorted(map(repr, x)) if isinstance(x, frozenset) else x
               for x in code.co_consts if not isinstance(x, CodeType)])
             for code in code_of(solver)]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]
