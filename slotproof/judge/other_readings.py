"""Trying each other reading of a guess: the files are read again with its flag, and judged again."""

from collections.abc import Callable

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.formats import loading
from slotproof.formats.common.guesses import Guess
from slotproof.formats.common.options import Options
from slotproof.formats.common.reading import reading_of
from slotproof.judge.case import Inputs
from slotproof_verify.assumptions import Assumption
from slotproof_verify.values import ModelError

MOST_TRIED_UNASKED = 5_000
"""The most demands or lightpaths for which other readings are tried without --strict. Each costs a check."""

Differs = Callable[[Inputs], bool]
"""Whether these inputs get another verdict than the ones that were read."""


def weighed(inputs: Inputs, differs: Differs) -> list[Assumption]:
    """The readers' assumptions, each with whether another reading changes the verdict."""
    guesses = {guess.assumption: guess for reading in inputs.readings for guess in reading.guesses}
    return [
        evolve(guess.assumption, changes_verdict=_changes_verdict(guess, inputs, differs))
        for guess in guesses.values()
    ]


def is_worth_trying(inputs: Inputs) -> bool:
    """Whether the verdict may be worked out a second time."""
    demands = len(inputs.instance.demands) if inputs.instance else 0
    lightpaths = len(inputs.plan.lightpaths) if inputs.plan else 0
    return inputs.strict or max(demands, lightpaths) <= MOST_TRIED_UNASKED


def _changes_verdict(guess: Guess, inputs: Inputs, differs: Differs) -> bool | None:
    """None unless one reading is seen to change it, or all are seen not to."""
    if not guess.options:
        return False
    if not is_worth_trying(inputs):
        return None
    outcomes = [None if flags is None else _tried(flags, inputs, differs) for flags in guess.options]
    if True in outcomes:
        return True
    return None if None in outcomes else False


def _tried(flags: Options, inputs: Inputs, differs: Differs) -> bool | None:
    """A reading under which the files are refused is no reading of them, and so changes nothing."""
    if not _is_as_in_the_files(inputs):
        return None
    try:
        return differs(_read_again(inputs, flags))
    except (InputError, ModelError):
        return False


def _is_as_in_the_files(inputs: Inputs) -> bool:
    """False if a program has changed the values since, or if the files are gone."""
    try:
        again = _read_again(inputs, {})
    except (InputError, ModelError):
        return False
    return (again.instance, again.plan) == (inputs.instance, inputs.plan)


def _read_again(inputs: Inputs, flags: Options) -> Inputs:
    """A value that came from no file stays, and so do certificates that were given apart."""
    instance, plan = inputs.instance, inputs.plan
    origin = reading_of(instance).origin
    if origin is not None:
        instance = loading.instance_from(origin.with_flags(flags))
    origin = reading_of(plan).origin
    if plan is not None and origin is not None:
        again = loading.plan_from(origin.with_flags(flags), instance)
        plan = evolve(again, certificate=plan.certificate, prices=plan.prices)
    return evolve(inputs, instance=instance, plan=plan)
