"""What a file says that the model cannot hold. A verdict that it could overturn does not stand."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from attrs import field, frozen

from slotproof_verify import values

EFFECTS = {
    "narrows": "may forbid what the model allows",
    "widens": "may allow what the model forbids",
    "both": "is not understood, and may change what is allowed",
    "unknown": "is not a known field",
}

Subject = str | tuple[str, str]
"""What a limit is on: a demand by its id, or a link by its ends."""
Measure = Literal[
    "hops",
    "km",
    "guard",
    "lowest slot",
    "highest slot",
    "first slot",
    "core",
    "band",
    "modulation",
    "slots",
    "gbps",
]


class Limit(NamedTuple):
    """A limit that no solver keeps to, but that a given plan can be seen to be within.

    Attributes:
        measure: What it limits.
        values: For each demand or link that has the limit, a number, or the names that are allowed.
    """

    measure: Measure
    values: Mapping[Subject, Fraction | frozenset[str]]

    @staticmethod
    def spelling(name: str) -> str:
        """How `values` spells a name, so that `C-band` is `c`, and `16-QAM` is `16qam`."""
        return "".join(filter(str.isalnum, name.lower())).removesuffix("band")


@frozen
class Unmodelled:
    """A field of a file that the model cannot hold, such as a limit on latency.

    Attributes:
        name: The field's name in the file.
        place: Where it was first met.
        effect: "narrows", "widens" or "both", for what it may do to the set of valid plans. One that is
            merely "unknown" is listed, and changes no verdict.
        why: What it does, as words that follow its name in a sentence.
        excuses: For one that widens, the rules whose violations it may excuse.
        demands: The ids of the demands whose violations it may excuse. Without any, those of all.
        limit: Its values, if it is a plain limit. They are not stored with an instance.

    Raises:
        ModelError: If `effect` is none of the four.
    """

    name: str = field(converter=values.name)
    place: str = field(converter=values.name)
    effect: str = field(converter=values.name)
    why: str = field(default="", converter=values.name, kw_only=True)
    excuses: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True)
    demands: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True)
    limit: Limit | None = field(default=None, kw_only=True, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        remedy = f"Use one of: {', '.join(EFFECTS)}."
        values.require(self.effect in EFFECTS, f"{self.effect[:40]!r} is no effect", remedy)

    @property
    def narrows(self) -> bool:
        return self.effect in ("narrows", "both")

    @property
    def widens(self) -> bool:
        return self.effect in ("widens", "both")

    def __str__(self) -> str:
        flag = self.name if self.name.replace("-", "_").isidentifier() else repr(self.name)
        what = f"{self.why}, which is not modelled" if self.why else EFFECTS[self.effect]
        return f"{self.name!r} ({self.place}) {what}; --ignore {flag} passes it over"


def distinct(fields: Iterable[Unmodelled]) -> tuple[Unmodelled, ...]:
    """The fields in their order, each once."""
    """Each field once, in the order given."""
    return tuple(dict.fromkeys(fields))
