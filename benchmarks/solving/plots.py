"""Gap against time."""

import io
from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from benchmarks.solving.suites import Case
from benchmarks.solving.tables import Results, gap


def gap_against_time(title: str, cases: Sequence[Case], peers: Sequence[str], results: Results) -> bytes:
    """The mean over the cases that all contenders ran. A line starts once it has a plan for each."""
    shared = [case.name for case in cases if all((case.name, peer) in results for peer in peers)]
    figure = Figure(figsize=(5.5, 3.2), layout="constrained")
    panel = figure.subplots()
    for contender, dashes in zip(("slotproof", *peers), ("-", "--", ":", "-."), strict=False):
        trials = [trial for name in shared if (trial := results[name, contender]).trace]
        if not trials:
            continue
        first = max(1e-3, *(trial.trace[0][0] for trial in trials))
        times = np.geomspace(first, max(first, trials[0].limit) * 1.05, 120)
        gaps = [
            [
                gap(min(s for at, s in t.trace if at <= now + 1e-9), results[t.case, "slotproof"])
                for now in times
            ]
            for t in trials
        ]
        label = f"{contender} ({len(trials)} cases)"
        panel.step(times, np.mean(gaps, axis=0), dashes, where="post", label=label)
    panel.set(title=title, xlabel="seconds", ylabel="mean gap to the certified bound, %", xscale="log")
    panel.set_yscale("symlog", linthresh=0.1)
    panel.set_ylim(bottom=-0.01)
    panel.legend()
    drawn = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": title, "svg.fonttype": "none"}):
        figure.savefig(drawn, format="svg", metadata={"Date": None})
    return drawn.getvalue()
