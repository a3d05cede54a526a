"""How large input may be. docs/limits.md lists these, and a test holds the two together."""

from slotproof_verify.values import ModelError

MOST_BYTES = 512 * 2**20
MOST_XML_BYTES = 64 * 2**20
MOST_PACKING_RATIO = 200
MOST_LEVELS = 200
MOST_CONTAINERS = 20_000_000
MOST_VALUES = 100_000_000
MOST_ROWS = 10_000_000
MOST_COLUMNS = 20_000
MOST_CELLS = 50_000_000
MOST_CELL_CHARACTERS = 131_072
MOST_DIGITS = 200
MOST_SLOTS_IN_RANGE = 2_000_000
MOST_EXPANDED = 20_000_000


def require_within(count: int, limit: int, what: str, remedy: str = "Is this the right file?") -> None:
    if count > limit:
        raise ModelError(f"it is past the limit of {limit:,} {what}", remedy)


class Allowance:
    """Counts what a few characters expand to, before the memory for it is taken."""

    def __init__(self, what: str, remedy: str) -> None:
        self.what, self.remedy, self.spent = what, remedy, 0

    def spend(self, count: int) -> None:
        self.spent += max(count, 0)
        require_within(self.spent, MOST_EXPANDED, self.what, self.remedy)


def slot_allowance() -> Allowance:
    return Allowance("slots listed one by one", "Give each lightpath a first slot and a width.")
