"""Net2Plan's routes as a plan, and its ranges of slots."""

import pytest

import slotproof
from slotproof import InputError

SLOTS = "seqFrequencySlots_se"


def attributes(**own):
    return "".join(f'<attribute key="{key}" value="{value}"/>' for key, value in own.items())


def route(number, demand, path, more="", **own):
    return f'<route id="{number}" demandId="{demand}" currentPath="{path}" {more}>{attributes(**own)}</route>'


def design(*routes, on_links="", on_demands=""):
    """A triangle, with the demands 10 and 11 from P to R."""
    nodes = "".join(f'<node id="{number}" name="{name}"/>' for number, name in enumerate("PQR", 1))
    links = "".join(
        f'<link id="{n}" originNodeId="{tail}" destinationNodeId="{head}" capacity="12.0">{on_links}</link>'
        for n, tail, head in [(5, 1, 2), (6, 2, 3), (7, 1, 3)]
    )
    demands = "".join(
        f'<demand id="{number}" ingressNodeId="1" egressNodeId="3" offeredTraffic="400.0" {on_demands}/>'
        for number in (10, 11)
    )
    layer = (
        f'<layer id="4" name="WDM">{links}{demands}<sourceRouting>{"".join(routes)}</sourceRouting></layer>'
    )
    return f'<network version="6">{nodes}{layer}</network>'


FIRST = route(20, 10, "5 6", **{SLOTS: " 3 3; 4 4"})


@pytest.mark.parametrize(
    ("others", "rules"),
    [
        (route(21, 11, "5 6", **{SLOTS: " 5 5"}), []),
        (route(21, 11, "5 6", **{SLOTS: " 4 4"}), ["overlap"]),
        (route(21, 11, "5 6", Lp_occupiedSlotIds="4.0 5.0"), ["overlap"]),
        (route(21, 11, "5 6", **{SLOTS: " 0 1"}), ["continuity"]),
        (route(21, 11, "7", **{SLOTS: " 0; 2"}), ["contiguity"]),
        (route(21, 11, "7", **{SLOTS: " 12"}), ["range"]),
        (route(21, 11, "5", **{SLOTS: " 0"}), ["route"]),
        (route(21, 11, "6 5", **{SLOTS: " 0 0"}), ["route"]),
        (
            route(21, 11, "7", 'currentLinksAndResourcesOccupationIfNotFailing="2.0"', **{SLOTS: " 0"}),
            ["width"],
        ),
        (route(21, 10, "7", **{SLOTS: " 0"}), ["missing"]),
        (route(21, 11, "7", **{SLOTS: " 0"}) + route(22, 11, "7", **{SLOTS: " 1"}), []),
        (
            route(21, 11, "7", 'backupRoutes="22"', **{SLOTS: " 0"}) + route(22, 11, "5 6", **{SLOTS: "0 0"}),
            [],
        ),
        (
            route(21, 11, "7", 'backupRoutes="22"', **{SLOTS: " 0"}) + route(22, 11, "7", **{SLOTS: "1"}),
            ["disjoint"],
        ),
    ],
)
def test_a_design_is_checked_as_it_is(saved, others, rules):
    verdict = slotproof.check(saved("d.n2p", design(FIRST, others)))
    assert sorted({violation.rule for violation in verdict.violations}) == rules
    assert verdict.holds == (not rules)


def test_a_change_of_slots_at_a_regenerator_is_no_violation(saved):
    regenerated = route(21, 11, "5 6", seqRegenerators="0 1", **{SLOTS: " 0 1"})
    assert slotproof.check(saved("d.n2p", design(FIRST, regenerated))).violations == ()


def test_a_design_is_not_invalid_for_the_rate_that_we_assume_of_a_slot(saved):
    path = saved("d.n2p", design(FIRST, route(21, 11, "7", **{SLOTS: " 0"})))
    assert slotproof.check(path, path).violations == ()


@pytest.mark.parametrize(
    ("routes", "words"),
    [
        ("", "has no routes"),
        (route(20, 10, "5 6"), "has no slots"),
        (route(20, 10, "5 6", **{SLOTS: " 3"}), "for each of its links"),
        (route(20, 10, "5 9", **{SLOTS: " 3 3"}), "'9' is no link"),
        (route(20, 12, "7", **{SLOTS: " 3"}), "no demand '12'"),
    ],
)
def test_a_route_that_cannot_be_read(saved, routes, words):
    with pytest.raises(InputError, match=words):
        slotproof.read_plan(saved("d.n2p", design(routes)))


def test_ranges_of_slots_include_both_ends(saved):
    path = saved("d.n2p", design(on_links=attributes(**{"$$$Fiber_OpticalSlotRanges": "1.0 4.0 9.0 20.0"})))
    instance = slotproof.read_instance(path)
    assert (instance.capacity, instance.links[0].unusable, instance.unmodelled) == (21, ((0, 1), (5, 9)), ())
    assert slotproof.read_instance(path, first_slot=1).links[0].unusable == ((4, 8),)


@pytest.mark.parametrize(("recovery", "fields"), [("UNKNOWNTYPE", 0), ("PROTECTION_REVERT", 1)])
def test_an_unknown_type_of_recovery_asks_for_nothing(saved, recovery, fields):
    path = saved("d.n2p", design(on_demands=f'intendedRecoveryType="{recovery}"'))
    assert len(slotproof.read_instance(path).unmodelled) == fields
