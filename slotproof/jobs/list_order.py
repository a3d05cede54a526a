"""Reading a list order as a user writes it: classes named by their links, and `|` between parts."""

from collections.abc import Iterable

from slotproof.base.errors import InputError
from slotproof.jobs.arguments import require_whole
from slotproof_reductions.ratios.worst_ratio import ListOrder
from slotproof_solvers.rings import orders
from slotproof_solvers.rings.orders import DIGITS, Links

HOW = 'Name each class by its links, as in "12 34 1 2 3 4 23 41".'


def read_order(nodes: int, order: str | Iterable[str | int]) -> ListOrder:
    """Read a list order for a ring of so many nodes. Raises `InputError` if it names no proper classes."""
    require_whole("nodes", nodes, 3)
    if nodes is None or nodes > len(DIGITS):
        raise InputError(f"nodes is {nodes}", f"Give a ring of 3 to {len(DIGITS)} nodes.")
    if not isinstance(order, Iterable):
        raise InputError(f"the order is {order!r}", HOW)
    text = order if isinstance(order, str) else " ".join(map(str, order))
    seen: set[Links] = set()
    layout = []
    for part in text.replace(",", " ").split("|"):
        if not (classes := tuple(_named(name, int(nodes), seen) for name in part.split())):
            raise InputError(f"{'a part of the' if '|' in text else 'the'} order is empty", HOW)
        layout.append(classes)
    return ListOrder(int(nodes), tuple(layout))


def _named(name: str, size: int, seen: set[Links]) -> Links:
    digits = DIGITS[:size]
    place = f"class {name[:40]}"
    for digit in name:
        if digit not in digits + digits.lower():
            remedy = f"A ring of {size} nodes has the links {' '.join(digits)}, each one character."
            raise InputError(f"{digit!r} is not a link", remedy, place=place)
    (links,) = orders.parse(name.upper())
    if len(links) < len(name) or links not in orders.classes(size, size - 1):
        remedy = "Give adjacent links, each once, and not the whole ring."
        raise InputError("its links do not form a route", remedy, place=place)
    if links in seen:
        raise InputError("it is listed twice", "List each class once.", place=place)
    seen.add(links)
    return links
