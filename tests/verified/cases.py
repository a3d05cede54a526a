"""Seeded instances with all keys mixed, and for each some plans and certificates, honest and forged.

The Python checker steers the drawing, so that many plans are valid and many claims lie just at or just past
what the evidence proves. That is where two checkers are most likely to differ.
"""

from attrs import evolve

from tests.verified.claims import Drawing

CASES_PER_SEED = 10


def cases(seed):
    """Each is an instance, a plan with its certificates, and the flags to check it with."""
    drawing = Drawing(seed)
    valid = drawing.valid_plan()
    for number in range(CASES_PER_SEED):
        plan = valid
        for _ in range(0 if number < 2 else drawing.choice([1, 1, 1, 2])):
            plan = drawing.changed(plan)
        most_carried = drawing.most_carried() if number < 2 or drawing.chance(0.2) else None
        plan = evolve(plan, certificate=drawing.certificate(plan), most_carried=most_carried)
        plan = evolve(plan, prices=[drawing.prices(plan) for _ in range(drawing.choice([0, 1, 1, 2]))])
        flags = {"allow_blocked": drawing.chance(0.95 if plan.blocked else 0.4)}
        flags["minimise"] = drawing.minimise(plan)
        yield drawing.instance, plan, {**flags, "keep_routes": drawing.chance(0.5)}
