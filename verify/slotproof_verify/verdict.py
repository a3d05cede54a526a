"""What the checker answers."""

from fractions import Fraction
from typing import Literal, TypeVar

from attrs import field, frozen

from slotproof_verify.assumptions import Assumption
from slotproof_verify.certificates import Certificate, Prices
from slotproof_verify.plan import Lightpath
from slotproof_verify.values import Interval

Rule = Literal[
    "contiguity", "continuity", "overlap", "guard", "route", "width",
    "reach", "range", "pinned", "missing", "duplicate", "unknown",
    "alignment", "disjoint", "lifetime", "rate", "signal",
]  # fmt: skip


@frozen
class Violation:
    """A broken rule, with the witness that shows it. A part of the witness that does not apply is None.

    Attributes:
        rule: The name of the rule, as docs/model.md has it.
        message: The whole fault in a sentence.
        demands: The ids of the demands concerned.
        link: The tail and the head of the arc concerned.
        slots: The slots concerned, from the first up to, and not including, the second.
        link_id: The id of that arc's link.
        time: The period concerned, half-open as well, with None for an open end.
        core: The core concerned.
        band: The band concerned, if the instance does not place it.
    """

    rule: Rule
    message: str
    demands: tuple[str, ...] = ()
    link: tuple[str, str] | None = None
    slots: Interval | None = None
    link_id: str | None = None
    time: tuple[Fraction | None, Fraction | None] | None = None
    core: int | None = None
    band: str | None = None


@frozen
class BoundVerdict:
    """The outcome of replaying a certificate. It is true when the certificate is accepted.

    Attributes:
        certificate: The certificate.
        error: Why it is not accepted, or None if it is.
        proved: The recomputed bound, which may be above the claim. It is None if no plan is valid at all.
        undecided: Whether it is neither accepted nor refuted: the replay passed the checker's limit on work,
            or something that the model does not hold may overturn it.
        infeasible: Whether it proves that no plan within its scope is valid.
        assumptions: What was assumed in reading the files.
    """

    certificate: Certificate
    error: str | None = None
    proved: int | None = None
    undecided: bool = False
    infeasible: bool = False
    assumptions: tuple[Assumption, ...] = field(default=(), eq=False, repr=False)

    @property
    def accepted(self) -> bool:
        """Whether the evidence proves the claim."""
        return self.error is None

    @property
    def lower_bound(self) -> int | None:
        """The claimed bound, if it is accepted."""
        return self.certificate.bound if self.accepted else None

    def __bool__(self) -> bool:
        return self.accepted


@frozen
class PricesVerdict:
    """The outcome of replaying a bound on another objective than the span. It is true when that is accepted.

    Attributes:
        certificate: The certificate.
        error: Why it is not accepted, or None if it is.
        proved: The recomputed bound, which may be above the claim. It is None if no plan is valid at all.
        undecided: Whether it is neither accepted nor refuted, as for a `BoundVerdict`.
        infeasible: Whether it proves that no plan within its scope is valid.
        assumptions: What was assumed in reading the files.
    """

    certificate: Prices
    error: str | None = None
    proved: Fraction | None = None
    undecided: bool = False
    infeasible: bool = False
    assumptions: tuple[Assumption, ...] = field(default=(), eq=False, repr=False)

    @property
    def accepted(self) -> bool:
        """Whether the evidence proves the claim."""
        return self.error is None

    @property
    def lower_bound(self) -> Fraction | None:
        """The claimed bound, if it is accepted."""
        return self.certificate.bound if self.accepted else None

    def __bool__(self) -> bool:
        return self.accepted


def objective_of(claim: Certificate | Prices) -> str:
    """The name of what a certificate bounds."""
    return claim.objective if isinstance(claim, Prices) else "span"


AnyReplay = TypeVar("AnyReplay", BoundVerdict, PricesVerdict)


@frozen
class Objective:
    """One thing to be minimised, and how near a plan comes to the least.

    Attributes:
        name: "span", "cost", "km", "slot-hops" or "blocked".
        value: What the plan has of it, or None where the files do not define that.
        bound: The certified lower bound, if an accepted certificate bounds plans like this one.
        optimal: Whether the plan is valid, and the value meets the bound.
    """

    name: str
    value: Fraction | None
    bound: Fraction | None = None
    optimal: bool = False

    @property
    def gap(self) -> Fraction | None:
        """How far the value lies above the bound, in percent of the bound."""
        if self.value is None or self.bound is None or self.value < self.bound:
            return None
        if self.value == self.bound:
            return Fraction()
        return 100 * (self.value - self.bound) / self.bound if self.bound > 0 else None


@frozen
class Blocking:
    """How many of a plan's requests are blocked and, if that was asked, whether they had to be.

    Attributes:
        requests: The number of requests. A backup is none of its own.
        blocked: The number of those that are not carried in full.
        probability: Their share by number.
        bandwidth_probability: Their share by traffic, or None where that is not known.
        had_room: For each blocked demand that had room, the lightpaths that would have been valid.
        no_room: The ids of the blocked demands that had none.
        unexplained: The ids of those for which that was not found out.
    """

    requests: int
    blocked: int
    probability: Fraction
    bandwidth_probability: Fraction | None
    had_room: tuple[Lightpath, ...] = ()
    no_room: tuple[str, ...] = ()
    unexplained: tuple[str, ...] = ()


@frozen(kw_only=True)
class Verdict:
    """The outcome of checking a plan. It is true when it `holds`.

    Attributes:
        span: The highest slot used, plus one.
        violations: Every broken rule. There are none if the plan is `in_doubt`.
        carried: The number of lightpaths.
        blocked: The ids of the demands that the plan leaves out.
        lower_bound: The certified bound, if an accepted certificate bounds plans like this one.
        bound: The replay of the plan's certificate, if it has one.
        failed_gates: A sentence for each threshold that the plan fails.
        not_checked: What the files did not allow to be checked.
        undecided: Why no verdict could be reached, on the plan or on its certificate.
        in_doubt: Whether that goes for the plan itself.
        remarks: What else there is to know, such as how the files were read.
        carried_traffic: The traffic carried, where blocking is allowed.
        carried_at_most: The certified most that any plan carries.
        blocking: The share of the requests that are blocked, for a plan in time or where it was asked for.
        first_slot: The number that the sentences give the lowest slot.
        dates: Whether the sentences give times as dates.
        assumptions: What was assumed in reading the files.
        cost, km, slot_hops, regenerations: The plan's sums, each None where it is not defined.
        minimise: The names of the objectives, in order of priority.
        prices: The replay of each of the plan's bounds on an objective other than the span.
        price_bounds: The objective and the value of each of those that bounds plans like this one.
        verified: Whether the verified checker was run too, and agrees.
    """

    span: int
    violations: tuple[Violation, ...]
    carried: int
    blocked: tuple[str, ...] = ()
    lower_bound: int | None = None
    bound: BoundVerdict | None = field(default=None, repr=False)
    failed_gates: tuple[str, ...] = ()
    not_checked: tuple[str, ...] = ()
    undecided: tuple[str, ...] = ()
    in_doubt: bool = field(default=False, repr=False)
    remarks: tuple[str, ...] = ()
    carried_traffic: Fraction | None = field(default=None, repr=False)
    carried_at_most: Fraction | None = field(default=None, repr=False)
    blocking: Blocking | None = field(default=None, repr=False)
    first_slot: int = field(default=0, repr=False)
    dates: bool = field(default=False, repr=False)
    assumptions: tuple[Assumption, ...] = field(default=(), repr=False)
    cost: Fraction | None = field(default=None, repr=False)
    km: Fraction | None = field(default=None, repr=False)
    slot_hops: int | None = field(default=None, repr=False)
    regenerations: int | None = field(default=None, repr=False)
    minimise: tuple[str, ...] = field(default=("span",), repr=False)
    prices: tuple[PricesVerdict, ...] = field(default=(), repr=False)
    price_bounds: tuple[tuple[str, Fraction], ...] = field(default=(), repr=False)
    verified: bool = field(default=False, repr=False)

    @property
    def valid(self) -> bool:
        """Whether the plan is known to break no rule."""
        return not self.violations and not self.in_doubt

    @property
    def optimal(self) -> bool:
        """Whether the plan is valid, and its span meets the certified bound."""
        return self.valid and self.span == self.lower_bound

    @property
    def gap(self) -> Fraction | None:
        """How far the span lies above the lower bound, in percent of the bound."""
        if not self.valid or self.lower_bound is None or self.lower_bound <= 0:
            return None
        return Fraction(100 * (self.span - self.lower_bound), self.lower_bound)

    @property
    def objectives(self) -> tuple[Objective, ...]:
        """Each objective, in order of priority. A later one's bound does not assume the earlier ones met."""
        return tuple(map(self.standing_in, self.minimise))

    @property
    def objective(self) -> Objective:
        """The first objective, of which the gates on the gap and on optimality speak."""
        return self.standing_in(self.minimise[0])

    def standing_in(self, name: str) -> Objective:
        """The plan's value and bound in any objective, whether or not that is among its `objectives`."""
        value = {
            "span": self.span,
            "cost": self.cost,
            "km": self.km,
            "slot-hops": self.slot_hops,
            "blocked": len(self.blocked),
        }[name]
        if value is None:
            return Objective(name, None)
        bounds = [bound for objective, bound in self.price_bounds if objective == name]
        if name == "span" and self.lower_bound is not None:
            bounds.append(Fraction(self.lower_bound))
        if name == "blocked" and not self.blocked:
            bounds.append(Fraction())
        bound = max(bounds, default=None)
        return Objective(name, Fraction(value), bound, optimal=self.valid and value == bound)

    def evidence_for(self, objective: str) -> Certificate | Prices | None:
        """The certificate behind the plan's bound in an objective, if that bound has one."""
        wanted = (objective, self.standing_in(objective).bound)
        claims = (replay.certificate for replay in self.replays if replay.accepted)
        return next((claim for claim in claims if (objective_of(claim), claim.bound) == wanted), None)

    @property
    def replays(self) -> tuple[BoundVerdict | PricesVerdict, ...]:
        """The replay of each of the plan's lower bounds, that on the span first."""
        return self.prices if self.bound is None else (self.bound, *self.prices)

    @property
    def holds(self) -> bool:
        """The plan is valid, each of its certificates is accepted, and it passes every gate."""
        accepted = not self.undecided and all(replay.accepted for replay in self.replays)
        return self.valid and accepted and not self.failed_gates

    def __bool__(self) -> bool:
        return self.holds
