"""What can be told of a solver without running it."""
from __future__ import annotations

import dis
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


def _outer_values(function: FunctionType) -> Iterator[object]:
    """Its defaults, and the outer variables that it reads and never sets."""
    steps = [x for code in _with_inner(function.__code__) for x in dis.get_instructions(code)]
    written = {x.argval for x in steps if x.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    yield from (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values())
    for name in dict.fromkeys(x.argval for x in steps if x.opname == "LOAD_GLOBAL"):
        if name not in written:
            yield function.__globals__.get(name)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        try:
            if name not in written:
                yield cell.cell_contents
        except ValueError:  # Its variable is not set yet.
            pass


def _reached_from(*roots: object) -> Iterator[object]:
    """Their code and their outer values, and those of the user's functions among these."""
    waiting, seen = list(roots), set()
    for item in waiting:
        if not callable(item):
            yield item
        elif id(item) not in seen:
            seen.add(id(item))
            # Decorators, partial functions and methods.
            waiting += [inspect.getattr_static(item, "__wrapped__", None)]
            waiting += [getattr(item, name) for name in ("func", "__func__")
                        if hasattr(type(item), name)]
            if isinstance(item, FunctionType) and (item in roots or not _is_a_librarys(item)):
                waiting += [*_with_inner(item.__code__), *_outer_values(item)]


def loads(solver: object) -> bool:
    """Whether it seems to take words out of the machine, so that data may steer it."""
    return any(isinstance(x, CodeType) and {"load", "inspect"} & set(x.co_names)
               for x in _reached_from(solver))


def _lasting(x: object) -> object:
    """What of a value is the same in every process."""
    if isinstance(x, CodeType):
        return x.co_code, x.co_names, [_lasting(constant) for constant in x.co_consts]
    if isinstance(x, (tuple, frozenset)):
        items = [repr(_lasting(item)) for item in x]
        return items if isinstance(x, tuple) else sorted(items)
    return x if isinstance(x, (int, float, complex, str, bytes)) else None


def digest_of(*parts: object) -> str:
    """It changes with code, and with the numbers and texts that it reads, but not with comments."""
    found = [_lasting(x) for x in _reached_from(*parts)]
    return hashlib.sha256(repr(found).encode()).hexdigest()[:12]
