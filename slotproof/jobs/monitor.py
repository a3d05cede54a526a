"""`Monitor`: the checker's rules, applied one event at a time inside a running simulator."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.formats import loading
from slotproof.formats.common.adapting import renumbered
from slotproof.formats.common.options import Options, validate
from slotproof.formats.common.reading import Reading
from slotproof.judge.case import settled
from slotproof_verify.live.events import EventChecker, MixedBandsError
from slotproof_verify.model import Instance
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import Name, Number, exact, name
from slotproof_verify.verdict import Violation


class ViolationError(AssertionError):
    """An event that breaks a rule. The monitor is as it was before the event.

    Attributes:
        violation: The rule and its witness.
    """

    def __init__(self, violation: Violation) -> None:
        super().__init__(violation)
        self.violation = violation

    def __str__(self) -> str:
        return f"{self.violation.rule}: {self.violation.message}"


class Monitor:
    """Watches the allocations and releases on a network, and raises `ViolationError` at the first wrong one.

    Args:
        network: An `Instance`, a NetworkX graph or a file. A lightpath that has the id of one of an
            instance's demands is held to that demand.
        reading: The options of `read_instance`.

    Raises:
        InputError: The network cannot be read, or says something that the model cannot hold.
    """

    def __init__(self, network: Instance | PathLike | Any, **reading: Any) -> None:
        options = cast(Options, reading)
        validate(options)
        instance = _instance_of(network, options)
        for field in instance.unmodelled:
            if field.effect != "unknown":
                cause = f"a monitor gives no verdict here: {field}"
                raise InputError(cause, f"Pass ignore=[{field.name!r}].")
        self._first_slot = options.get("first_slot") or 0
        self._duplex = bool(options.get("duplex"))
        self._checker = EventChecker(instance, self._first_slot)

    @property
    def held(self) -> tuple[str, ...]:
        """The demands that hold slots now, the oldest first."""
        return self._checker.held

    def allocate(
        self,
        demand: Name | Lightpath | Sequence[Lightpath],
        route: Iterable[Name] = (),
        start: int | None = None,
        width: int | None = None,
        *,
        gbps: Number | None = None,
        time: Number | None = None,
        **details: Any,
    ) -> None:
        """Hold a lightpath's slots until `release`.

        Args:
            demand: The id of its demand, the whole `Lightpath`, or a list of all that one demand holds.
            route: Its nodes.
            start: Its first slot.
            width: The number of its slots.
            gbps: A rate that its width and reach are held to.
            time: When this happens. It goes in a witness, and must never fall.
            details: Other arguments of `Lightpath`.

        Raises:
            ViolationError: It breaks a rule.
            InputError: Some lightpaths name a band that the network does not place, and others name none.
        """
        if isinstance(demand, Lightpath):
            lightpaths: Sequence[Lightpath] = [demand]
        elif isinstance(demand, Sequence) and not isinstance(demand, str):
            lightpaths = _of_one_demand(demand)
        else:
            lightpaths = [Lightpath(demand, route, start, width, **details)]
        if self._duplex:
            lightpaths = [evolve(lightpath, duplex=True) for lightpath in lightpaths]
        if self._first_slot:
            lightpaths = renumbered(Plan(lightpaths), -self._first_slot).lightpaths
        when = lightpaths[0].arrives if time is None else exact(time)
        try:
            violation = self._checker.allocate(lightpaths, when, None if gbps is None else exact(gbps))
        except MixedBandsError as mixed:
            raise InputError(mixed.cause, mixed.remedy) from None
        if violation is not None:
            raise ViolationError(violation)

    def release(self, demand: Name | Lightpath, *, time: Number | None = None) -> None:
        """Free the slots that a demand holds.

        Args:
            demand: Its id, or its lightpath.
            time: When this happens. It must never fall.

        Raises:
            ViolationError: It holds nothing, or the time has fallen.
        """
        label = demand.demand if isinstance(demand, Lightpath) else name(demand)
        violation = self._checker.release(label, None if time is None else exact(time))
        if violation is not None:
            raise ViolationError(violation)


def _of_one_demand(given: Sequence[Lightpath]) -> Sequence[Lightpath]:
    if not all(isinstance(each, Lightpath) for each in given) or len({each.demand for each in given}) != 1:
        raise InputError("the list is not the lightpaths of one demand", "Allocate each demand by itself.")
    return given


def _instance_of(network: Instance | PathLike | Any, options: Options) -> Instance:
    if isinstance(network, Instance):
        return loading.built(Reading.of(settled(network)), options)
    source = loading.opened(network, options)
    with source.locating_errors():
        return loading.built(loading.network_in(source, None), options)
