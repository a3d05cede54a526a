"""The claims about the paper and about the checker, in the order of the audit. To add one, list it here."""

from slotproof_reductions.claims import general, hardness, large_rings, methods, routing, small_rings
from slotproof_reductions.claims.checker import bounds, refutation, routes, rules, wider_bounds, wider_rules
from slotproof_reductions.claims.packers import boxing, halving, three_layers

CLAIMS = {
    claim.id: claim
    for claim in (
        general.scheduling_view,
        general.no_network,
        general.parallel_network,
        general.directions,
        small_rings.ring3,
        small_rings.ring4,
        hardness.gadget_a,
        hardness.gadget_b_on_five,
        hardness.gadget_b_on_more,
        small_rings.ring5,
        small_rings.ring5_improved,
        small_rings.two_parts,
        large_rings.ring8,
        large_rings.ring16,
        halving.by_halves,
        three_layers.in_layers,
        boxing.in_boxes,
        large_rings.cut_and_stack,
        routing.direct,
        routing.direct_repeated,
        hardness.gadget_c,
        hardness.gaps_of_c,
        methods.routing_phase,
        routing.two_phase,
        routing.two_phase_ring6,
        routing.two_phase_cut,
        methods.refusals,
        general.one_way,
        rules.overlap,
        rules.guard,
        rules.in_range,
        wider_rules.grid,
        wider_rules.time,
        wider_rules.cores,
        routes.route_limits,
        routes.protection,
        bounds.weighted_links,
        bounds.clique,
        bounds.weighted_demands,
        refutation.rules,
        wider_bounds.every_key,
        wider_bounds.junctions,
        wider_bounds.units,
        wider_bounds.most_carried,
    )
}
