"""A grid of runs, through the program's own sweep."""
from __future__ import annotations

import itertools
import json
import os
import re
import signal
import sys
import tempfile
from typing import TYPE_CHECKING, Any, Iterable, Mapping

from . import _core
from .calls import Call, is_list, take_model_options
from .errors import InputError, warn
from .frames import column_of, frame_of
from .inputs import path_of

if TYPE_CHECKING:
    import pandas as pd

_SPEC = "<sweep>"
_SIGNALLED = 128


def _toml(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, bytes):
        try:
            return json.dumps(value.decode(), ensure_ascii=False).replace("\x7f", r"\u007f")
        except UnicodeDecodeError:
            raise InputError(f"a sweep cannot take {value!r}, which is not UTF-8") from None
    assert isinstance(value, Iterable)
    return f"[{', '.join(map(_toml, value))}]"


def _axis(value: Any) -> list[Any]:
    """A set would give the points in no fixed order, so it is sorted."""
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=lambda x: (str(type(x)), x))
    is_axis = is_list(value) or hasattr(value, "__next__") or hasattr(value, "to_list")
    return list(value) if is_axis else [value]


class _Grid:
    """Turns keywords into a spec."""

    def __init__(self, algorithms: list[Any], instances: list[Any], options: dict[str, Any]):
        if options.get("via") is not None:
            options["via"] = _axis(options["via"])
        self.call = call = Call(algorithms, options)
        call.inputs.are_numbered = False
        names = [call.name_of(x) for x in algorithms]
        problems = list(dict.fromkeys(map(call.catalogue.problem_solved_by, names)))
        self.axes: dict[str, list[Any]] = {"algorithm": [path_of(x) for x in names]}

        #: More columns, by the names of an instance's inputs: its number, and a model's options.
        self.columns: dict[str, Mapping[str, Any]] = {}
        model = take_model_options(options) if "network-layers" in problems and instances else {}
        for number, instance in enumerate(instances):
            for choice in itertools.product(*map(_axis, model.values())):
                reading = dict(zip(model, choice))
                files = [self._name_of(x, problems, reading) for x in instance]
                self.axes.setdefault("files", []).append(files)
                self.columns.setdefault(os.fsdecode(b" ".join(files)), {
                    **({"instance": number} if len(instances) > 1 else {}), **reading})

        for keyword, given in options.items():
            option = call.option_named(keyword)
            if given is not None:
                self.axes[option] = [None if x is None or (is_list(x) and len(x) == 0)
                                     else call.value_of(option, x) for x in _axis(given)]

    def _name_of(self, given: object, problems: list[str | None],
                 reading: Mapping[str, Any]) -> bytes:
        names = {self.call.inputs.add(given, problem, reading) for problem in problems or [None]}
        if len(names) > 1:
            raise InputError("these algorithms would read an input in different ways; sweep the "
                             "solvers of each problem apart")
        return names.pop()

    def spec(self) -> bytes:
        """TOML has no value for "the default", so each None of an axis makes grids without it."""
        parts = []
        for key, values in self.axes.items():
            given = [x for x in values if x is not None]
            line = [f"{json.dumps(key)} = {_toml(given)}\n"] if given or not values else []
            parts.append([""] * (None in values) + line)
        return "".join("[[grid]]\n" + "".join(x) for x in itertools.product(*parts)).encode()


def _warn_of_old_code(call: Call, records: list[dict[str, Any]]) -> None:
    for name, solver in call.catalogue.solvers.items():
        digests = {x.get("settings", {}).get(f"code_of_{name}") for x in records} - {None}
        if digests and digests != {solver.digest(call.catalogue)}:
            warn(f"rows of another version of {name} are kept; to count them again, use a new out=")


def sweep(algorithm: Any = None, *inputs: object, files: Any = None,
          out: str | os.PathLike[str] | None = None, jobs: int | None = None,
          shard: str | None = None, max_memory: str | int | None = None, progress: bool = True,
          **options: Any) -> pd.DataFrame:
    """Runs every point of a grid, each in a process of its own, and gives a row for each.

    The arguments are those of `run`, and each list among them is an axis. A stack of reductions is
    a list within the axis `via`. The path of a spec in TOML can stand in place of them all.

    files:       An axis of instances, in place of `inputs`. One of several inputs is a tuple.
                 The column `instance` has its place in this list.
    out:         A folder that keeps the rows, as `tandem sweep --out` does. The points that it
                 has are not run again, so an interrupted sweep can be resumed.
    jobs:        How many points run at a time. By default, one for each processor.
    max_memory:  For all of those together, such as "4G".

    A point that fails has the cause in the column `failures`, and gives a warning.
    """
    if any(isinstance(x, list) and x and getattr(x[0], "ndim", 0) > 1 for x in inputs):
        raise InputError("an input is a list of matrices; for an axis of instances, give files=")
    if inputs and files is not None:
        raise InputError("the inputs are given twice; give one instance, or the axis files=")
    columns: Mapping[str, Mapping[str, Any]] = {}
    if isinstance(algorithm, os.PathLike) or str(algorithm).endswith(".toml"):
        if inputs or files is not None or options:
            raise InputError("a spec says all that is to be run; drop it, or drop the others")
        call, path = Call(None, {}), path_of(algorithm)
    elif algorithm is None:
        raise InputError("no algorithm is given; add one, as in algorithm='matmul'")
    else:
        instances: list[Any] = [inputs] if inputs else [] if files is None else [
            x if isinstance(x, (tuple, list)) else [x]
            for x in (files if isinstance(files, (list, tuple)) else [files])]
        grid = _Grid(_axis(algorithm), instances, options)
        call, path, columns = grid.call, _SPEC.encode(), grid.columns
        call.inputs.held.append(_core.Input(_SPEC, grid.spec()))

    with tempfile.TemporaryDirectory(prefix="tandem-") as scratch:
        def echo(line: str) -> None:
            if progress and sys.stderr is not None:
                if out is None:
                    line = line.replace(f"in {scratch}", "done").partition("; interrupted")[0]
                print("tandem:", line, file=sys.stderr, flush=True)

        # Rows that are not kept could never be put together from shards.
        settings = dict(out=scratch if out is None else out, jobs=jobs, max_memory=max_memory,
                        shard="0/1" if out is None and shard is None else shard)
        try:
            outcome = call.obey("sweep", [path], settings, progress=progress, echo=echo)
        except InputError as error:
            error.args = (re.sub(rf"^{_SPEC}:\d+: ", "", str(error)),)
            raise
    if outcome.status > _SIGNALLED:
        signal.raise_signal(outcome.status - _SIGNALLED)

    records = [json.loads(row) for row in outcome.rows]
    failed = [x["failures"][0] for x in records if x["failures"]]
    if failed:
        warn(f"{len(failed)} of {len(records)} points have failed. The first: {failed[0]}")
    _warn_of_old_code(call, records)
    frame = frame_of(records)
    for column in next(iter(columns.values()), ()) if records else ():
        frame[column] = column_of([columns[x][column] for x in frame["files"]])
    return frame
