"""From the duals of the program for protection to a certificate."""

from fractions import Fraction

import numpy as np

from slotproof_solvers.bounds.params import PROTECTION
from slotproof_solvers.bounds.protection.program import Duals, padded
from slotproof_solvers.bounds.weights import arc_name, evidence, hubs
from slotproof_solvers.view.resources import Resources
from slotproof_verify.certificates import (
    ArcWeight,
    Certificate,
    Failure,
    LinkWeights,
    ProtectionWeights,
    Tolls,
)


def to_certificate(resources: Resources, duals: Duals) -> Certificate:
    """Round the duals to whole numbers on one scale."""
    network = resources.workload.network
    total = duals.total(len(resources))
    scale = PROTECTION.largest_weight / total.max()
    parts = {}
    for cut, weights in duals.weights.items():
        # A failure with no weights at all is one that strands a backup.
        if not 0 < weights.max() < PROTECTION.negligible * total.max():
            parts[cut] = evidence(resources, map(Fraction, np.round(padded(weights, len(total)) * scale)))
    arcs, junctions = parts.pop(None, ([], []))
    junctions += hubs(resources.workload)
    failures = [
        Failure(on_arcs, risk=cut.risk, junctions=on_junctions)
        if cut.risk is not None
        else Failure(on_arcs, link=arc_name(network.arcs[min(cut.arcs)]), junctions=on_junctions)
        for cut, (on_arcs, on_junctions) in parts.items()
        if cut is not None
    ]
    tolls = []
    for group, by_link in duals.tolls.items():
        whole = ((network.arcs[link], round(toll * scale)) for link, toll in sorted(by_link.items()))
        if links := [ArcWeight(arc.tail, arc.head, toll, id=arc.link.id) for arc, toll in whole if toll]:
            tolls.append(Tolls(group, links))
    if not tolls and not failures:
        return LinkWeights(0, arcs, junctions=junctions)
    return ProtectionWeights(0, arcs, junctions=junctions, tolls=tolls, failures=failures)
