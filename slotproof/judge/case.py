"""Joining the readings of the files into a case: the exact instance and plan that the checker is given."""

from collections.abc import Iterable
from typing import Any

from attrs import Factory, evolve, field, frozen

from slotproof.base.files import PathLike
from slotproof.formats import loading
from slotproof.formats.common.fields import with_field_flags
from slotproof.formats.common.options import Options
from slotproof.formats.common.reading import Reading, reading_of
from slotproof.judge import implied, limits
from slotproof.judge.assumed_band import with_band_in_doubt
from slotproof.judge.stated import held_to_rows, with_sites_in_doubt
from slotproof_verify.certificates import Certificate
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.lightpaths import is_timed


@frozen(eq=False)
class Inputs:
    """The instance and the plan as they were read, each from its own file, and how to treat what is open.

    Attributes:
        instance: The instance, or None if none was given.
        plan: The plan, or None if none was given.
        strict: Whether an unknown field, or an assumption that may change the verdict, leaves it undecided.
        ignore: The names of the fields that are to be passed over.
    """

    instance: Instance | None = None
    plan: Plan | None = None
    strict: bool = False
    ignore: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, instance: Instance | None, plan: Plan | None, strict: bool = False, ignore: Iterable[str] = ()
    ) -> "Inputs":
        """With `strict` and `ignore` as they are given here, or as they were when a file was read."""
        inputs = cls(instance, plan)
        names = _names(ignore)
        for options in inputs.options:
            strict = strict or bool(options.get("strict"))
            names += _names(options.get("ignore") or ())
        return cls(instance, plan, strict, tuple(dict.fromkeys(names)))

    @property
    def readings(self) -> list[Reading]:
        """Those of the instance, of the plan, and of the network that came with a plan alone."""
        of_plan = reading_of(self.plan)
        return [reading_of(self.instance), of_plan, reading_of(of_plan.setting)]

    @property
    def files(self) -> list[PathLike]:
        """All the files that were read, which no output may replace."""
        return [file for reading in self.readings if reading.origin for file in reading.origin.files]

    @property
    def options(self) -> list[Options]:
        """The options with which each file was read."""
        return [reading.origin.options for reading in self.readings if reading.origin is not None]


def _names(ignore: Iterable[str]) -> list[str]:
    return [ignore] if isinstance(ignore, str) else list(ignore)


@frozen(eq=False)
class Case:
    """What the checker judges. `Case(instance, plan)` is the case of two values that came from no file.

    Attributes:
        instance: The instance whose rules the plan must keep. It is None for a plan alone.
        plan: The plan.
        given: The instance that a certificate is about. It lacks what only the plan's own rows ask for, so
            that a plan cannot narrow its way to "optimal". It is None if the demands came from the plan.
        has_network: Whether the links are known, and are not merely those that the routes use.
        inputs: What the case was made from.
    """

    instance: Instance | None
    plan: Plan
    given: Instance | None = field(default=Factory(lambda case: case.instance, takes_self=True))
    has_network: bool = True
    inputs: Inputs = Inputs()


def case_of(inputs: Inputs) -> Case:
    """Join an instance and a plan, each of which may need the other to be complete.

    Raises:
        InputError: The plan's rows contradict the instance, or name a demand that does not exist.
    """
    return within_limits(_joined(inputs))


def within_limits(case: Case) -> Case:
    """The case without the unmodelled limits that its plan is within. The same case if there are none."""
    if not (kept := limits.kept_limits(case.instance, case.plan)):
        return case
    instance = case.instance and limits.without(case.instance, kept)
    given = instance if case.given is case.instance else case.given and limits.without(case.given, kept)
    return evolve(case, instance=instance, plan=limits.without(case.plan, kept), given=given)


def _joined(inputs: Inputs) -> Case:
    assert inputs.plan is not None
    plan = with_field_flags(_in_form_of_certificate(inputs.plan), inputs.strict, inputs.ignore)
    reading = reading_of(plan)
    if reading_of(inputs.instance).dates:
        plan = evolve(plan, dates=True)
    instance = reading.setting if inputs.instance is None else settled(inputs.instance, plan)
    if instance is not None:
        instance = with_field_flags(instance, inputs.strict, inputs.ignore)
    plan = with_field_flags(with_band_in_doubt(plan, instance), False, inputs.ignore)
    if instance is not None and (instance.demands or not _says_more_than_lightpaths(plan)):
        plan = with_sites_in_doubt(plan, instance, strict=inputs.strict)
        return Case(held_to_rows(instance, plan), plan, instance, inputs=inputs)

    if reading.left_to_instance:
        plan = evolve(plan, unmodelled=[*plan.unmodelled, *implied.doubts_without_instance(reading)])
    if instance is None and not (reading.stated.demands or reading.stated.disjoint or implied.sites_of(plan)):
        return Case(None, plan, has_network=False, inputs=inputs)
    has_network = implied.is_network(instance)
    instance, plan = implied.by_plan(plan, instance)
    return Case(instance, plan, None, has_network, inputs)


def _in_form_of_certificate(plan: Plan) -> Plan:
    """Where the plan's file can be modelled in two ways, take the one that its certificate was made for."""
    reading = reading_of(plan)
    other = reading.variant and reading.variant(plan, plan.certificate)
    if other is None or other.plan is None:
        return plan
    setting = other.setting
    if setting is not None and reading.origin is not None:
        setting = loading.built(Reading.of(setting), reading.origin.options)
    return evolve(plan, lightpaths=other.plan.lightpaths, reading=evolve(reading, setting=setting))


def _says_more_than_lightpaths(plan: Plan) -> bool:
    """Whether an instance without demands is meant as the network for this plan's own demands."""
    reading = reading_of(plan)
    stated = reading.stated
    of_rows = (
        stated.demands or stated.disjoint or stated.ends or stated.rates or stated.part_of or stated.sites
    )
    is_log = reading.origin is not None and is_timed({}, plan)
    return bool(
        reading.setting is not None or reading.format == "gnpy" or reading.faults or of_rows or is_log
    )


def settled(instance: Instance, plan: Plan | None = None, certificate: Certificate | None = None) -> Instance:
    """The instance in its final form, where its file leaves some of that to the plan or the certificate.

    GNPy's requests may be merged and split in several ways, and a file of buffers has two models.

    Raises:
        InputError: There is no plan, and the width of one of GNPy's requests needs one.
    """
    reading = reading_of(instance)
    if reading.format == "gnpy":
        from slotproof.judge.gnpy import demands

        return demands.settled(instance, plan)
    variant = reading.variant and reading.variant(plan, certificate or (plan.certificate if plan else None))
    if variant is None or reading.origin is None:
        return instance
    notes: dict[str, Any] = {
        key: getattr(reading, key) for key in ("caveats", "remarks", "unmodelled", "origin", "format")
    }
    return loading.built(evolve(variant, **notes), reading.origin.options)


def modelled(instance: Instance) -> Instance:
    """The instance without the fields that the model does not hold, and so without their doubts."""
    return evolve(instance, unmodelled=()) if instance.unmodelled else instance
