"""The mutants of the checker that cannot change a verdict, under the reason why."""

# ruff: noqa: E501

EQUIVALENT = {
    "The sequences of this `zip` have one length, by construction or by a test just before.": [
        "bounds/demand_weights.py proved: True => False in strict=True",
        "bounds/demand_weights.py heaviest_slot: True => False in strict=True",
        "bounds/link_weights.py proved: True => False in strict=True",
        "bounds/refutation.py Rules.demand_weights: True => False in strict=True",
        "bounds/refutation.py Rules.link_weights: True => False in strict=True",
        "checker.py _violations: True => False in strict=True",
        "model.py Route.hops: True => False in strict=True",
        "rules/booking.py choices: True => False in strict=True",
        "rules/routing.py _follows: True => False in strict=True",
        "scope.py implied: True => False in strict=True",
    ],
    "The list has exactly one entry here, so its first is its last.": [
        "bounds/footprints.py _sure_arcs: 0 => -1 in found[0]",
        "bounds/link_weights.py _whole_weights: 0 => -1 in found[0]",
        "bounds/link_weights.py _whole_weights: 0 => -1 in found[0] #2",
        "bounds/naming.py named_arc: 0 => -1 in found[0]",
        "bounds/refutation.py Rules._arc: 0 => -1 in _positions([position], len(self.arcs))[0]",
        "network.py Network._way_back: 0 => -1 in opposite[0]",
        "rules/booking.py book: 0 => -1 in found[0]",
        "rules/routing.py _hops: 0 => -1 in found[0]",
        "rules/sharing.py overlap: 0 => -1 in who[0]",
        "rules/words.py slots: 0 => -1 in pieces[0]",
        "rules/words.py slots: 0 => -1 in pieces[0] #2",
    ],
    "A cache or a short cut: the long way gives the same answer.": [
        "bounds/cheapest.py Pricer._hop_table: if (duplex, adaptive) not in self._hops: => if True:",
        "bounds/grain.py rounded_up: if grain == 1: => if False:",
        "bounds/grain.py rounded_up: 1 => 0 in grain == 1",
        "bounds/grain.py rounded_up: break => pass",
        "checker.py _violations: spectrum.usable(booking, network) if has_gaps else () => spectrum.usable(booking, network) if True else ()",
        "rules/routing.py route: if booking.duplex or None in booking.arcs: => if True:",
        "rules/routing.py reach: not network.modulations or (path := booking.path) is None => (path := booking.path) is None",
        "rules/sharing.py guard: _neighbours(held, guard_slots) if guard_slots else () => _neighbours(held, guard_slots) if True else ()",
        "rules/spectrum.py contiguity: if lightpath.slots is None and lightpath.slots_per_link is None: => if False:",
        "rules/spectrum.py continuity: if per_hop is None and lightpath.slots is None: => if False:",
        "rules/spectrum.py usable: pieces if gaps else () => pieces if True else ()",
        "scope.py narrowed: if not keep_routes and (not carried_only): => if False:",
        "values.py whole: if type(value) is int: => if False:",
    ],
    "Only the least width is used, and the shortest route is among the options under any weights.": [
        "bounds/clique.py proved: 0 => 1 in [0]",
        "bounds/clique.py proved: 0 => -1 in [0]",
        "bounds/link_weights.py _busiest_arc: 0 => 1 in [0]",
    ],
    "All demands of a group have the same footprints.": [
        "bounds/clique.py _require_conflicts: 0 => -1 in group[0]",
    ],
    "With no modulations every length is 0, which is within either limit.": [
        "bounds/cheapest.py Pricer.__init__: 0 => 1 in default=0",
    ],
    "An entry is replaced by its equal, or a missing one stands for another number below every weight.": [
        "bounds/demand_weights.py heaviest_slot: best.get((key := ((taken | footprint) & wanted)), -1) < total + gain => best.get((key := ((taken | footprint) & wanted)), -1) <= total + gain",
        "bounds/demand_weights.py heaviest_slot: 1 => 2 in -1 #2",
    ],
    "The source's own entry is never read.": [
        "bounds/footprints.py _some_path: -1 => 1",
        "bounds/footprints.py _some_path: 1 => 2 in -1",
        "bounds/footprints.py _some_path: 1 => 0 in -1",
    ],
    "A binary search finds the same least span below a higher ceiling.": [
        "bounds/link_weights.py proved: 0 => 1 in default=0",
    ],
    "The same number added to every load leaves the busiest arc the same.": [
        "bounds/link_weights.py _busiest_arc: 0 => 1 in [0] #2",
        "bounds/link_weights.py _busiest_arc: 0 => -1 in [0] #2",
    ],
    "The default is for a demand with no route, and then any arc proves that no plan is valid.": [
        "bounds/link_weights.py _busiest_arc: 0 => 1 in default=0",
        "bounds/link_weights.py _busiest_arc: 0 => -1 in default=0",
    ],
    "Weights that are all doubled double the cap too.": [
        "bounds/refutation.py Rules.clique: 1 => 2 in (demand, 1)",
    ],
    "Neither default is positive, so an empty list is rejected alike.": [
        "bounds/refutation.py _weighted: 0 => -1 in default=0",
    ],
    "For a lightpath with no slots, each pair is within every band: capacity is at least 1.": [
        "rules/spectrum.py in_band: 0 => 1 in (0, 0)",
        "rules/spectrum.py in_band: 0 => 1 in (0, 0) #2",
        "rules/spectrum.py in_band: 0 => -1 in (0, 0) #2",
    ],
    "Every case is settled before it is used, which sets this field.": [
        "bounds/case.py Case: False => True in empty: bool = False",
    ],
}
