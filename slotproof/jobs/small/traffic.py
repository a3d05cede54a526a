"""The limits on the demands of an instance."""

from typing import Literal

from attrs import frozen

from slotproof.base.errors import InputError
from slotproof.jobs.arguments import require_whole

Routes = Literal["shortest", "fixed", "free"]

MOST_SLOTS = 10**6
"""Widths and guard bands up to this leave the compiled arithmetic far from overflow."""


@frozen(kw_only=True)
class Limits:
    """Which demands an instance may have.

    Attributes:
        routes: Each demand has its "shortest" route, any one "fixed" route, or is "free" to take any.
        paths: Only so many shortest routes of a pair count. A demand may take any, unless it is fixed.
        max_demands: The most demands.
        max_width: The widest demand.
        guard: The free slots between neighbours.
        duplex: Demands hold their slots in both directions.
        one_per_pair: No two demands have the same ends.
    """

    routes: Routes = "shortest"
    paths: int | None = None
    max_demands: int = 12
    max_width: int = 20
    guard: int = 0
    duplex: bool = False
    one_per_pair: bool = False

    def __attrs_post_init__(self) -> None:
        if self.routes not in ("shortest", "fixed", "free"):
            raise InputError(f"{self.routes!r} is not a kind of routing", "Use shortest, fixed or free.")
        require_whole("paths", self.paths, 1)
        require_whole("max_demands", self.max_demands, 1)
        require_whole("max_width", self.max_width, 1)
        require_whole("guard", self.guard, 0)

    @property
    def words(self) -> str:
        """The kind of demands, whatever their number and widths."""
        if self.paths is None:
            routes = {"shortest": "shortest routes", "fixed": "any fixed routes", "free": "free routes"}
            parts = [routes[self.routes]]
        else:
            choice = "routes fixed among" if self.routes == "fixed" else "a choice of"
            parts = [f"{choice} the {self.paths} shortest" + " routes" * (self.routes != "fixed")]
        parts += ["duplex demands"] * bool(self.duplex) + ["one demand a pair"] * bool(self.one_per_pair)
        return ", ".join(parts + [f"a guard band of {self.guard}"] * bool(self.guard))

    def pair(self, source: str, target: str) -> object:
        """What two demands have in common if they count as being of one pair."""
        return frozenset((source, target)) if self.duplex else (source, target)
