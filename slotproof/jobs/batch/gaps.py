"""Each method's gap on each case, to the best bound that any method has had certified for that case."""

from collections.abc import Iterable, Sequence

from slotproof.report.as_json import Json


def compares(record: Json) -> bool:
    """Only valid plans that carry every demand do, unless the demands blocked are what is minimised."""
    return bool(record.get("valid")) and (
        not record.get("blocked") or objective_in(record)["name"] == "blocked"
    )


def objective_in(record: Json) -> Json:
    """A record of an earlier release has the span alone."""
    of_span = {"name": "span", "value": record.get("span"), "bound": record.get("lower_bound")}
    return record.get("objective") or of_span


def best_bounds(records: Iterable[Json]) -> dict[str, float]:
    """By case. A bound that holds only for a plan's own routes or demands is no bound for another plan."""
    best: dict[str, float] = {}
    for record in records:
        bound = objective_in(record)["bound"]
        if bound is not None and compares(record) and not record.get("bound_scope"):
            best[record["case"]] = max(bound, best.get(record["case"], 0.0))
    return best


def gaps_of(records: Sequence[Json], bounds: dict[str, float]) -> dict[str, float]:
    """In percent, by case, for those of one method's records that compare and have a bound."""
    found = {}
    for record in filter(compares, records):
        objective = objective_in(record)
        value, bound = objective["value"], bounds.get(record["case"], objective["bound"])
        if value is not None and value == bound:
            found[record["case"]] = 0.0
        elif value is not None and bound:
            found[record["case"]] = 100 * (value - bound) / bound
    return found
