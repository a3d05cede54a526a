"""From trials to Markdown. A gap is how far a value lies above the bound that slotproof certified."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean, median

from benchmarks.solving.suites import Case
from benchmarks.solving.trials import Trial

Results = Mapping[tuple[str, str], Trial]
"""By case and contender."""


def gap(value: float | None, ours: Trial) -> float:
    return float("inf") if value is None or not ours.bound else 100 * (value / ours.bound - 1)


def _line(cells: Sequence[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def table(cases: Sequence[Case], peers: Sequence[str], results: Results) -> Iterator[str]:
    heads = ["", "cases", "certified", "total", "total bound", "gap %, mean / worst", "s, median / most"]
    heads += [f"{peer}: gap %, s (cases)" for peer in peers]
    yield _line(heads)
    yield "|---" * len(heads) + "|"
    groups = {case.group: [other for other in cases if other.group == case.group] for case in cases}
    for group, members in {**groups, "**all**": cases}.items():
        ours = [results[case.name, "slotproof"] for case in members]
        gaps, seconds = [gap(trial.value, trial) for trial in ours], [trial.seconds for trial in ours]
        cells: list[object] = [group, len(ours), sum(trial.optimal for trial in ours)]
        cells += [
            round(sum(trial.value or 0 for trial in ours), 1),
            round(sum(trial.bound or 0 for trial in ours), 1),
        ]
        cells += [f"{fmean(gaps):.2f} / {max(gaps):.2f}", f"{median(seconds):.2f} / {max(seconds):.2f}"]
        yield _line([*cells, *(_peer_cell(_pairs(members, peer, results)) for peer in peers)])


def _pairs(cases: Sequence[Case], peer: str, results: Results) -> list[tuple[Trial, Trial]]:
    compared = (case.name for case in cases if (case.name, peer) in results)
    return [(results[name, "slotproof"], results[name, peer]) for name in compared]


def _peer_cell(pairs: Sequence[tuple[Trial, Trial]]) -> str:
    gaps = [gap(theirs.value, ours) for ours, theirs in pairs if theirs.value is not None]
    if not gaps:
        return "no plan" if pairs else ""
    failed = f", no plan in {len(pairs) - len(gaps)}" if len(gaps) < len(pairs) else ""
    return f"{fmean(gaps):.2f}, {median(theirs.seconds for _, theirs in pairs):.2f} ({len(pairs)}{failed})"


def remarks(cases: Sequence[Case], peers: Sequence[str], results: Results) -> Iterator[str]:
    ours = [results[case.name, "slotproof"] for case in cases]
    if left := [f"{trial.case} ({trial.value}, bound {trial.bound})" for trial in ours if not trial.optimal]:
        yield f"Not certified: {', '.join(left)}."
    for peer in peers:
        pairs = _pairs(cases, peer, results)
        leads = [(b.value or float("inf")) - (a.value or float("inf")) for a, b in pairs]
        wins, losses = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
        yield f"Against {peer}: better on {wins}, equal on {len(leads) - wins - losses}, worse on {losses}."
        if ratios := [a.value / b.value for a, b in pairs if a.value and b.value]:
            yield f"Our values are {100 * (1 - fmean(ratios)):.1f} % below those of {peer}, on average."
    yield f"Peak memory: {max(trial.peak_mb for trial in ours):,} MB."


def speed_ratios(cases: Sequence[Case], peer: str, results: Results) -> Iterator[str]:
    """The peer's time over ours. Where the peer ran out of time, the true ratio is higher."""
    for group in dict.fromkeys(case.group for case in cases):
        if pairs := _pairs([case for case in cases if case.group == group], peer, results):
            ratios = sorted(theirs.seconds / ours.seconds for ours, theirs in pairs)
            closed, listed = sum(theirs.optimal for _, theirs in pairs), ", ".join(f"{r:.0f}" for r in ratios)
            total = sum(theirs.seconds for _, theirs in pairs) / sum(ours.seconds for ours, _ in pairs)
            yield (
                f"{group}: {peer} met the bound on {closed} of {len(pairs)}. "
                f"Its time over ours: {total:.0f} in total; by case, {listed}."
            )


def against_records(records: Mapping[str, Mapping[str, int]], results: Results) -> Iterator[str]:
    ours = {case: trial for (case, contender), trial in results.items() if contender == "slotproof"}
    for column in ("published", "study"):
        leads = {name: records[name][column] - (trial.value or 1 << 30) for name, trial in ours.items()}
        worse = [name for name, lead in leads.items() if lead < 0]
        yield (
            f"Against `{column}` (total {sum(records[name][column] for name in ours)}): better on "
            f"{sum(lead > 0 for lead in leads.values())}, worse on {', '.join(worse) or 'none'}."
        )
