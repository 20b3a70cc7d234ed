"""Records as the rows of a DataFrame."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any, Iterable, Mapping, Sequence

if TYPE_CHECKING:
    import pandas as pd

# Where a record has each column. These are in every frame.
_FIRST = dict(algorithm="algorithm", via="parameters/via", size="parameters/size", m="m",
              latency="latency", policy="parameters/policy", memory="em/memory",
              block="parameters/block")
_COUNTS = dict(tcu_time="tcu/time", weak_time="weak/time", ios="em/ios",
               lower_bound="transfer/lower_bound", weak_lower_bound="time_lower_bound/time",
               tcu_lower_bound="tcu_lower_bound/time")
_LAST = dict(bound_source="transfer/source", bound_proof="transfer/proof", verified="verified")

# Every record has these parameters, so they get a column only if they vary.
_USUAL = ("seed", "unit", "count-only", "machines", "threads")


def _at(record: Any, path: str) -> Any:
    for key in path.split("/"):
        record = record.get(key) if isinstance(record, dict) else None
    return record


def column_of(values: Sequence[Any], is_count: bool = False) -> Any:
    """Counts stay whole numbers where one is missing. As floats they would be rounded."""
    import pandas as pd
    kinds = {type(x) for x in values if x is not None}
    if None in values and (kinds == {int} or (is_count and not kinds)):
        return pd.array(values, dtype="Int64")
    return pd.Series(values, dtype=object if not kinds or str in kinds else None)


def frame_of(records: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    import pandas as pd
    rows = list(records)

    def columns(paths: Mapping[str, str]) -> dict[str, list[Any]]:
        return {name: [_at(row, path) for row in rows] for name, path in paths.items()}

    table = columns(_FIRST)
    table["via"] = [x or "" for x in table["via"]]
    for option in dict.fromkeys(key for row in rows for key in row["parameters"]):
        values = [row["parameters"].get(option) for row in rows]
        if option == "files":
            values = [x and " ".join(x) for x in values]
        if any(x is True for x in values):
            values = [bool(x) for x in values]
        if option not in table and (option not in _USUAL or len(set(values)) > 1):
            table[option.replace("-", "_")] = values
    table.update(columns({**_COUNTS, **_LAST}))
    if any(row["failures"] for row in rows):
        table["failures"] = ["\n".join(row["failures"]) for row in rows]
    return pd.DataFrame({name: column_of(values, name in (*_COUNTS, "size", "memory"))
                         for name, values in table.items()})
