"""The names of the model's variables. They say all that a plan needs, so a solution is read with no model."""

import json
import re
from collections.abc import Sequence
from hashlib import sha256
from typing import NamedTuple

from slotproof_verify.model import Demand, Link

SPAN = "span"
STAMP = "instance_"
"""The start of the name of a variable that is fixed at 1, and says which instance the model is for."""

_CHANNEL = re.compile(r"d(\d{1,9})_s(\d{1,18})_w(\d{1,18})(?:_c(\d{1,9}))?_a(\d{1,9}(?:_\d{1,9})*)", re.ASCII)


class Channel(NamedTuple):
    """One way to carry a demand, and the binary variable that chooses it.

    Attributes:
        demand: The demand's position in the instance.
        start: The first slot.
        width: The number of slots.
        core: The core, or None where no link has a second one.
        path: The route, as the positions of its arcs: each link's own direction, and then its way back.
    """

    demand: int
    start: int
    width: int
    core: int | None
    path: tuple[int, ...]

    @property
    def name(self) -> str:
        core = "" if self.core is None else f"_c{self.core}"
        return f"d{self.demand}_s{self.start}_w{self.width}{core}_a{'_'.join(map(str, self.path))}"

    @classmethod
    def named(cls, name: str) -> "Channel | None":
        """The channel of this name, or None if it is no such name."""
        match = _CHANNEL.fullmatch(name)
        if match is None:
            return None
        core = None if match[4] is None else int(match[4])
        return cls(int(match[1]), int(match[2]), int(match[3]), core, tuple(map(int, match[5].split("_"))))


def stamp(links: Sequence[Link], demands: Sequence[Demand]) -> str:
    """A name that changes with all that the positions in a channel's name refer to."""
    meaning = [
        [link.directions for link in links],
        [link.id for link in links],
        [each.id for each in demands],
    ]
    return STAMP + sha256(json.dumps(meaning).encode()).hexdigest()[:12]
