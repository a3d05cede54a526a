"""`solve --signal-quality`: search among the routes that are likely to pass, until GNPy confirms a plan."""

import time
from collections.abc import Iterator
from itertools import combinations
from math import inf

from attrs import evolve, frozen

from slotproof.base.errors import InputError
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.base.results import Progress, Result
from slotproof.formats.common.reading import reading_of
from slotproof.formats.gnpy import merging, writer
from slotproof.formats.gnpy.carried import Carried, Choice
from slotproof.formats.gnpy.label_ids import JOINT
from slotproof.formats.gnpy.services import Services
from slotproof.formats.gnpy.topology import Lines
from slotproof.jobs.arguments import require_amount, require_objectives
from slotproof.jobs.concluding import out_of_time
from slotproof.jobs.searching import SearchOptions
from slotproof.jobs.signal_quality.candidates import Candidates, Survey
from slotproof.jobs.signal_quality.widening import for_all_routes, without_plan
from slotproof.jobs.solution import Solution, solution
from slotproof.judge.case import Inputs
from slotproof.judge.gnpy import signal
from slotproof.judge.gnpy.engine import Outcome
from slotproof.judge.gnpy.simulator import Simulator, UnansweredError, services_for_gnpy, simulating
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import count, listed
from slotproof_verify.scope import with_only


@frozen
class ConfirmingParams:
    """How the search and GNPy take turns.

    Attributes:
        margin_db: What a route must be estimated to spare, unless --margin-db says otherwise.
        most_margin_db: The most that --margin-db may be.
        shares: For each round, its share of the search's time that is left. The last round keeps to routes
            that GNPy has confirmed.
        least_seconds: A round gets this long, however little is left.
        most_explained: The refused requests that each get a note with GNPy's reason.
    """

    margin_db: float = 0.2
    most_margin_db: float = 100.0
    shares: tuple[float, ...] = (0.6, 0.45, 0.5, 0.6, 0.7)
    least_seconds: float = 0.3
    most_explained: int = 5


PARAMS = ConfirmingParams()


def margin_in(margin_db: float | None, *, signal_quality: bool) -> float:
    """The margin that these arguments of `solve` ask for. Raises `InputError` if they are wrong."""
    if not signal_quality:
        raise InputError("--margin-db needs --signal-quality", "Give both, or neither.")
    require_amount("--margin-db", margin_db, positive=False)
    return PARAMS.margin_db if margin_db is None else min(float(margin_db), PARAMS.most_margin_db)


def confirmed_solution(
    inputs: Inputs, options: SearchOptions, max_changes: int | None, *, verified: bool, margin_db: float
) -> Solution:
    """As `solution`, but the plan is valid only if GNPy carries it. GNPy's time is added to the limit.

    Raises:
        InputError: The instance is not GNPy's, GNPy is missing, or it cannot use a file.
    """
    services = services_for_gnpy(inputs.instance)
    if services.settlement is not None:
        inputs = evolve(inputs, instance=services.settlement.as_read)
        services = services_for_gnpy(inputs.instance)
    require_objectives(options.minimise, inputs.instance)
    if verified:
        from slotproof.judge.verified import require_program

        require_program()  # Before the search, whose plan would else be lost.
    with stop_on_interrupt(options.budget.stop), simulating(services, options.budget.stop) as gnpy:
        return _Rounds(inputs, options, max_changes, margin_db, services, gnpy).solution(verified=verified)


class _Rounds:
    """One run of `solve --signal-quality`."""

    def __init__(
        self,
        inputs: Inputs,
        options: SearchOptions,
        max_changes: int | None,
        margin_db: float,
        services: Services,
        gnpy: Simulator,
    ) -> None:
        assert inputs.instance is not None
        self.inputs, self.instance, self.options = inputs, inputs.instance, options
        self.max_changes, self.margin_db, self.services, self.gnpy = max_changes, margin_db, services, gnpy
        self.survey = Survey(services, gnpy, margin_db)
        self.candidates: dict[str, Candidates] = {}
        self.seconds_left = options.budget.seconds_left
        self.routes_allowed = 0

    def solution(self, *, verified: bool) -> Solution:
        """The first plan that GNPy confirms, or else the last that was found, marked as not confirmed."""
        options, signals = self.options, None
        result = evolve(out_of_time(options.method, options.began, options.budget), notes=())
        why = f"it still refused some routes after {count(len(PARAMS.shares), 'round')}"
        try:
            self._survey()
            for number, share in enumerate(PARAMS.shares, 1):
                if self._refused() and not (options.allow_blocked and self._has_any_to_carry()):
                    result = evolve(result, plan=None, verdict=None)
                    break
                result = self._searched(share, inf if number == len(PARAMS.shares) else self.margin_db)
                if result.plan is None or (signals := self._confirmed(result.plan)) is not None:
                    break
        except UnansweredError as error:
            why = str(error)
            if result.plan is None:
                result = evolve(result, notes=(f"GNPy did not work out the noise, since {why}",))
        result = evolve(result, notes=(*result.notes, *self._notes()))
        if result.plan is None:
            found = without_plan(result, self.instance)
        else:
            found = self._concluded(result, signals, why, verified=verified)
        seconds, interrupted = time.monotonic() - options.began, options.budget.stop.is_set()
        return found._replace(result=evolve(found.result, seconds=seconds, interrupted=interrupted))

    def _survey(self) -> None:
        """Find the candidates of every request that is to be carried."""
        services, start = self.services, self.inputs.plan
        found = []
        if start is None:
            alike = services.ordering(self.instance).alike
            for like in merging.classes(services.requests.values(), alike):
                found.append(self.survey.candidates(like, None, None, keep_route=False))
        else:
            old = services.carried(self.instance, start)
            adds = self.max_changes is not None or self.options.max_outages is not None
            for order in old.orders:
                group, lines = order.group, tuple(old.routes.get(order.group.id, ()))
                if group.lightpaths or (not group.blocked and (adds or not order.shares)):
                    keep = self.options.keep_routes
                    found.append(self.survey.candidates(group.requests, lines, order.mode, keep_route=keep))
        self.candidates = {request.id: each for each in found for request in each.requests}
        for vector in services.vectors:
            tied = [self.candidates[label] for label in vector.requests if label in self.candidates]
            for one, other in combinations(tied, 2):
                self.survey.keep_apart(one, other)

    def _refused(self) -> list[str]:
        """The ids of the requests that GNPy has passed on no route."""
        return [label for label, each in self.candidates.items() if not each.confirmed]

    def _has_any_to_carry(self) -> bool:
        """Whether GNPy has passed any request that has a bandwidth."""
        passed = (label for label, each in self.candidates.items() if each.confirmed)
        return any(self.services.requests[label].bandwidth for label in passed)

    def _options(self, share: float) -> SearchOptions:
        """For one search. Its bounds are not reported as they come, since they hold only for some routes."""
        listener = self.options.on_progress

        def report(progress: Progress) -> None:
            if listener is not None:
                listener(evolve(progress, lower_bound=None, bound=None))

        seconds = max(share * self.seconds_left, PARAMS.least_seconds)
        budget = evolve(self.options.budget, deadline=time.monotonic() + seconds)
        return evolve(self.options, budget=budget, on_progress=listener and report)

    def _searched(self, share: float, margin_db: float) -> Result:
        """Solve for the requests that GNPy passes somewhere, each on the routes that it is allowed."""
        refused = set(self._refused())
        choices = {
            label: Choice(each.mode, each.allowed(margin_db))
            for label, each in self.candidates.items()
            if each.mode is not None and label not in refused
        }
        self.routes_allowed = sum(len(choice.routes) for choice in choices.values())
        services = evolve(self.services.without(refused), choices=choices)
        instance = with_only(self.instance, [d for d in self.instance.demands if d.id not in refused])
        instance = evolve(instance, reading=evolve(reading_of(instance), detail=services))
        start = self.inputs.plan and _without(self.inputs.plan, refused, self.services)
        began = time.monotonic()
        inputs = evolve(self.inputs, instance=instance, plan=start)
        result = solution(inputs, self._options(share), self.max_changes).result
        self.seconds_left = max(self.seconds_left - (time.monotonic() - began), 0)
        if result.plan is None:
            return result
        blocked = [*result.plan.blocked, *(label for label in self.candidates if label in refused)]
        plan = evolve(result.plan, blocked=blocked)
        carried = self._carried(plan)
        lit = [order.group for order in carried.orders if order.group.lightpaths]
        modes = {group.id: (self._of(group).mode, Outcome(None)) for group in lit}
        return evolve(result, plan=signal.with_signals(plan, carried, modes))

    def _carried(self, plan: Plan) -> Carried:
        return self.services.carried(self.instance, plan)

    def _of(self, group: merging.Group) -> Candidates:
        return self.candidates[group.requests[0].id]

    def _confirmed(self, plan: Plan) -> signal.Signals | None:
        """GNPy's word on each request, or None if it refuses one, whose route is then allowed no more.

        The routes are tried one by one first, since most are known. Only then does GNPy get the very services
        that would be written, to route and book them too.
        """
        carried = self._carried(plan)
        routed = [order.group for order in carried.orders if order.group.id in carried.routes]
        routes: dict[str, Lines] = {group.id: tuple(carried.routes[group.id]) for group in routed}
        outcomes = [self.survey.ask(self._of(group), routes[group.id]) for group in routed]
        if any(outcome.refusal for outcome in outcomes):
            return None
        answers = self.gnpy.answers(writer.document_for(plan, self.instance)) if routed else []
        # GNPy merges like requests, and joins their ids.
        by_piece = {piece: answer for answer in answers for piece in answer.id.split(JOINT)}
        by_id = {answer.id: answer for answer in answers}
        signals = {}
        for group in routed:
            answer = by_id.get(group.id) or by_piece[group.id.split(JOINT)[0]]
            outcome = answer.outcome
            passed = {uid for line in routes[group.id] for uid in (*line.elements, line.head)}
            if not outcome.refusal and not passed <= {*answer.elements}:
                outcome = Outcome("it takes another route than the one that is fixed")
            self._of(group).tried[routes[group.id]] = outcome
            signals[group.id] = self._of(group).mode, outcome
        outcomes = [*(answer.outcome for answer in answers), *(outcome for _, outcome in signals.values())]
        return None if any(outcome.refusal for outcome in outcomes) else signals

    def _concluded(
        self, result: Result, signals: signal.Signals | None, why_not: str, *, verified: bool
    ) -> Solution:
        """The result as it stands for the whole of the services, with or without GNPy's confirmation."""
        assert result.plan is not None
        carried = self._carried(result.plan)
        if signals is not None:
            result = evolve(result, plan=signal.with_signals(result.plan, carried, signals))
        scope = f"the {count(self.routes_allowed, 'route')} that were allowed"
        result, instance = for_all_routes(result, self.inputs, self._options(1), scope, verified=verified)
        verdict = result.verdict
        assert verdict is not None
        if signals is None:
            verdict = signal.unconfirmed(verdict, why_not)
            result = evolve(result, status="undecided", undecided=verdict.undecided)
        else:
            verdict = signal.confirmed(verdict, carried, signals, self.gnpy.version)
        remark = (
            "in choosing routes, noise was taken to add up along their links, "
            f"and {self.margin_db:g} dB were kept in hand"
        )
        return Solution(evolve(result, verdict=evolve(verdict, remarks=(*verdict.remarks, remark))), instance)

    def _notes(self) -> Iterator[str]:
        refused = self._refused()
        for label in refused[: PARAMS.most_explained]:
            yield _why_refused(label, self.candidates[label])
        if others := refused[PARAMS.most_explained :]:
            yield f"GNPy also refuses {count(len(others), 'other request')}: {listed(others)}"
        yield f"GNPy took {self.gnpy.seconds:.1f} s, which the time limit does not count"


def _without(plan: Plan, requests: set[str], services: Services) -> Plan:
    """The plan without the lightpaths of these requests."""
    groups = merging.groups_in(plan, services.requests)
    gone = {path.demand for g in groups if g.requests[0].id in requests for path in g.lightpaths.values()}
    return evolve(plan, lightpaths=[path for path in plan.lightpaths if path.demand not in gone])


def _why_refused(label: str, candidates: Candidates) -> str:
    if candidates.mode is None:
        return f"GNPy refuses request {label}: no mode of its transceiver fits its spacing and its labels"
    if not candidates.tried:
        return f"GNPy refuses request {label}: no route both passes its hops and has amplifiers for its band"
    best = max(candidates.tried.values(), key=lambda each: -inf if each.margin_db is None else each.margin_db)
    where = "its route in the plan" if candidates.noise is None else "the best of the routes tried"
    return f"on {where}, GNPy refuses request {label}{signal.refusal_words(candidates.mode, best)}"
