"""The picture as one interactive page that loads nothing."""

from base64 import b64encode
from collections import Counter
from hashlib import sha256
from importlib.resources import files

from markupsafe import Markup

from slotproof.base.review import Review
from slotproof.base.survival import Survival
from slotproof.report import text
from slotproof.report.blocking import share_words
from slotproof.report.changes import outage_words, summary
from slotproof.report.figure import figure
from slotproof.report.markup import render
from slotproof.report.materials import mode_rows, site_rows
from slotproof.report.page_data import page_data
from slotproof.report.picture import Picture
from slotproof.report.reason import conclusion
from slotproof.report.review import headline as review_headline
from slotproof.report.review import review_remarks
from slotproof.report.survival import headline as survival_headline
from slotproof.report.topology import topology_of
from slotproof_verify.live.changes import Changes
from slotproof_verify.rules.words import count
from slotproof_verify.verdict import Verdict, objective_of

SCRIPTS = ("spectrum.js", "time.js", "focus.js", "lists.js", "page.js")
MOST_CORES_DRAWN = 32
MOST_CHARACTERS_OF_NOTES = 160
"""Longer notes are folded away, so that they leave the map on the first screen."""


def page(
    picture: Picture,
    changes: Changes | None = None,
    survival: Survival | None = None,
    review: Review | None = None,
    before: Picture | None = None,
) -> str:
    """`survival` and `review` are those of `failures` and `diff`. `before` draws the old plan of a review."""
    verdict, grid = picture.verdict, picture.instance.grid
    script = "".join(_asset(name) for name in SCRIPTS)
    headline = text.headline(verdict, picture.faults, changes)
    tone = "holds" if verdict.holds else "undecided" if text.is_open(verdict) else "fails"
    if survival is not None and verdict.holds:
        headline = survival_headline(survival)
        tone = "fails" if survival.failed_gates else "undecided" if survival.most_lost else "holds"
    if review is not None and (of_change := review_headline(review)) is not None:
        headline = of_change
        tone = "fails" if review.fails else "undecided"
    outcome, _, facts = headline.partition(": ")
    topology = topology_of(picture)
    claim = picture.reason.claim if picture.reason else None
    cores = sorted({row.core for row in picture.rows if row.core is not None})[:MOST_CORES_DRAWN]
    remarks, folded = _split_off_notes(list(text.remarks(verdict, grid=grid, changes=changes)), verdict)
    return render(
        "page.html",
        picture=picture,
        verdict=verdict,
        outcome=outcome,
        facts=facts,
        tone=tone,
        figures=[*_figures(picture), *_change_figures(changes)],
        changes=changes,
        change_summary=changes and summary(changes),
        outage_words=changes and outage_words(changes),
        remarks=[*(review_remarks(review) if review is not None else ()), *remarks],
        stills={} if before is None else {"Before": _as_image(before), "After": _as_image(picture)},
        folded=folded,
        by_core={core: topology_of(picture, core) for core in cores},
        tally=Counter(fault.rule for fault in picture.faults).most_common(),
        conclusion=claim and conclusion(claim),
        is_optimal=claim is not None and verdict.standing_in(objective_of(claim)).optimal,
        bill=picture.bill and {"By mode": mode_rows(picture.bill), "By site": site_rows(picture.bill)},
        topology=topology,
        data=page_data(
            picture, {node.name: number for number, node in enumerate(topology.nodes)}, changes, survival
        ),
        style=Markup(_asset("page.css")),
        script=Markup(script),
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )


def _as_image(picture: Picture) -> str:
    """As an image, the figure's styles and the page's leave each other alone."""
    return f"data:image/svg+xml;base64,{b64encode(figure(picture).encode()).decode()}"


def _split_off_notes(remarks: list[str], verdict: Verdict) -> tuple[list[str], list[str]]:
    """The remarks to show, and those to fold away. An assumption that the verdict hangs on always shows."""
    decisive = {f"assumed: {assumed.message}" for assumed in verdict.assumptions if assumed.changes_verdict}
    kinds = ("note:", "assumed:", "not checked:", "blocked:", "had room", "  ")
    notes = [remark for remark in remarks if remark.startswith(kinds) and remark not in decisive]
    if sum(map(len, notes)) <= MOST_CHARACTERS_OF_NOTES:
        return remarks, []
    return [remark for remark in remarks if remark not in notes], notes


def _asset(name: str) -> str:
    return files("slotproof.report").joinpath("templates", name).read_text(encoding="utf-8")


def _change_figures(changes: Changes | None) -> list[tuple[str, str, str]]:
    if changes is None:
        return []
    limit = "no limit" if changes.limit is None else f"limit {changes.limit:,}"
    found = [("Changes", f"{changes.count:,}", f"{limit}, {count(len(changes.outages), 'outage')}")]
    if changes.scope and changes.lower_bound is not None and not changes.infeasible:
        found.append(("Bound within the limit", f"{changes.lower_bound:,}", changes.scope))
    return found


def _objective_figures(verdict: Verdict) -> list[tuple[str, str, str]]:
    """Those of a first objective other than the span."""
    objective = verdict.objective
    if objective.name == "span" or objective.value is None:
        return []
    found = [(objective.name.capitalize(), text.figure(objective.value), "in all")]
    if objective.bound is not None:
        claim = verdict.evidence_for(objective.name)
        found.append(("Lower bound", text.figure(objective.bound), (claim and claim.scope) or "certified"))
        if verdict.valid and objective.gap is not None:
            found.append(("Gap", text.percent(objective.gap), "above the bound"))
    return found


def _figures(picture: Picture) -> list[tuple[str, str, str]]:
    """A label, a value and a note for each number at the top."""
    verdict, instance = picture.verdict, picture.instance
    span = ("Span", f"{verdict.span:,}", text.ghz(instance.grid, verdict.span) if instance.grid else "slots")
    found = [*_objective_figures(verdict), span]
    if verdict.bound is not None and verdict.lower_bound is not None and len(found) == 1:
        note = verdict.bound.certificate.scope or "certified"
        found.append(("Lower bound", f"{verdict.lower_bound:,}", note))
        if verdict.gap is not None:
            found.append(("Gap", text.percent(verdict.gap), "above the bound"))
    if verdict.regenerations is not None:
        found.append(
            (
                "Regenerations",
                f"{verdict.regenerations:,}",
                f"at {count(len(picture.regenerated_at), 'site')}",
            )
        )
    if (blocking := verdict.blocking) is not None:
        note = f"{blocking.blocked:,} of {count(blocking.requests, 'request')}"
        found.append(("Blocking", share_words(blocking.probability), note))
    if instance.capacity is not None:
        found.append(("Capacity", f"{instance.capacity:,}", f"guard band {instance.guard:,}"))
    if (cores := max((link.cores or instance.cores or 1 for link in instance.links), default=1)) > 1:
        found.append(("Cores", f"{cores:,}", "with switching" if instance.core_switching else "no switching"))
    if instance.align > 1:
        found.append(("Alignment", f"{instance.align:,}", "slots between starts"))
    if instance.padding:
        found.append(("Padding", f"{instance.padding:,}", "inside each width"))
    if picture.backups:
        found.append(("Backups", f"{len(picture.backups):,}", f"{len(picture.shared_backups):,} may share"))
    if instance.disjoint:
        members = {demand for group in instance.disjoint for demand in group.demands}
        found.append(
            ("Disjoint groups", f"{len(instance.disjoint):,}", f"of {count(len(members), 'demand')}")
        )
    return found
