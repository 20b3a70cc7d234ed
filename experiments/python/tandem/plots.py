"""Time against I/Os."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .errors import InputError
from .records import Record

if TYPE_CHECKING:
    import pandas as pd

_TIMES = {"weak_time": ("weak_lower_bound", "time on the weak TCU (steps)"),
          "tcu_time": ("tcu_lower_bound", "time on the TCU (steps)")}
_MARKERS = "osD^vP*X"


def plot(runs: pd.DataFrame | Record, *, time: str = "weak_time", ax: Any = None) -> Any:
    """Draws the time of runs against their I/Os with Matplotlib, and returns the axes.

    `runs` is a record, or a frame of `compare` or `sweep`. `time` is "weak_time" or "tcu_time".
    Each solver has a colour and each policy a marker. A dotted line leads from each run to the
    corner that its own two lower bounds make.
    """
    try:
        from matplotlib import pyplot, ticker
    except ImportError:
        raise ImportError("plots need Matplotlib; install it") from None
    if time not in _TIMES:
        raise InputError(f"time= cannot be {time!r}; choose weak_time or tcu_time")
    bound, title = _TIMES[time]
    frame = (runs.to_frame() if isinstance(runs, Record) else runs).dropna(subset=[time, "ios"])
    if frame.empty:
        raise InputError(f"no run has both {time} and ios; run on all machines")
    ax = ax or pyplot.subplots(figsize=(8, 4.5), constrained_layout=True)[1]

    policies = list(dict.fromkeys(frame["policy"]))
    solvers = frame.groupby(["algorithm", "via"], sort=False)
    for colour, ((algorithm, via), of_solver) in enumerate(solvers):
        for policy, rows in of_solver.groupby("policy", sort=False):
            ios, steps, least_ios, least_steps = (
                rows[x].astype(float).to_numpy() for x in ("ios", time, "lower_bound", bound))
            label = algorithm + (f" via {via}" if via else "")
            # Matplotlib hides a label that starts with an underscore.
            ax.plot(ios, steps, _MARKERS[policies.index(policy) % len(_MARKERS)],
                    color=f"C{colour}", markerfacecolor=None if policy == policies[0] else "none",
                    label=" " + label + (f", {policy}" if len(policies) > 1 else ""))
            ax.plot([ios, least_ios], [steps, least_steps], ":", color=f"C{colour}", linewidth=0.6)
            ax.plot(least_ios, least_steps, "+", color=f"C{colour}")
    ax.plot([], [], "k+", label=" lower bounds")
    ax.set(xscale="log", yscale="log", xlabel="I/Os", ylabel=title)
    for axis in (ax.xaxis, ax.yaxis):
        low, high = axis.get_view_interval()
        if high < 1000 * low:  # Powers of ten alone would be too few.
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(ticker.EngFormatter(sep=""))
            axis.set_minor_formatter(ticker.NullFormatter())
    ax.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax
