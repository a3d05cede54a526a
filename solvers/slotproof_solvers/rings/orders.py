"""List orders with a proved ratio. The audit proves these very tables.

A class is all the demands of one direction that use the same links, and is named by those links:
1 to 9, then A for link 10, and so on.
"""

Links = frozenset[int]
"""A class, as its links counted from 0."""
Order = tuple[Links, ...]

DIGITS = "123456789ABCDEFG"


def parse(names: str) -> Order:
    """Read an order from the names of its classes."""
    return tuple(frozenset(map(DIGITS.index, name)) for name in names.split())


def first_link(links: Links, size: int) -> int:
    """The link at which a class begins, clockwise."""
    return next(link for link in links if (link - 1) % size not in links)


def name_of(links: Links, size: int) -> str:
    """The name of a class: its links, from the first on."""
    return "".join(DIGITS[(first_link(links, size) + hop) % size] for hop in range(len(links)))


def run_of(first: int, hops: int, size: int) -> Links:
    """The class of so many links from the first on."""
    return frozenset((first + hop) % size for hop in range(hops))


def classes(size: int, most_hops: int) -> Order:
    """All classes of up to so many hops, shortest first."""
    return tuple(run_of(first, hops, size) for hops in range(1, most_hops + 1) for first in range(size))


def turned(order: Order, steps: int, size: int) -> Order:
    """The same order on a ring that is turned by so many links."""
    return tuple(frozenset((link + steps) % size for link in links) for links in order)


def stretched(links: Links, size: int, larger: int) -> Links:
    """The same route once the links are split evenly to make a larger ring.

    Two routes meet after exactly if they met before, and one of at most half the ring stays so.
    """
    return frozenset(
        part for link in links for part in range(link * larger // size, (link + 1) * larger // size)
    )


def shrunk(order: Order, larger: int, size: int) -> Order:
    """The order that a smaller ring inherits, for shortest routes."""
    return tuple(sorted(classes(size, size // 2), key=lambda c: order.index(stretched(c, size, larger))))


MEETS_LOAD = {3: parse("1 2 3"), 4: parse("12 34 1 2 3 4 23 41")}

# Without its last class this order meets the load.
RING5 = parse("45 12 1 2 3 4 5 51 23 34")

# Each part meets the load. The first is two chains of three links; the second is every other route.
TWO_PARTS = {
    6: (parse("123 456 12 45 1 2 3 4 5 6 23 56"), parse("234 561 34 61 345 612")),
    7: (parse("123 567 12 56 1 2 3 5 6 7 23 67"), parse("234 671 345 34 45 4 71 456 712")),
}

TWICE_LOAD = {
    6: parse("123 4 3 56 561 612 23 45 61 345 234 6 34 2 5 456 1 12"),
    7: parse("67 567 7 234 12 456 56 45 123 71 712 23 1 4 5 2 3 6 34 671 345"),
    8: parse(
        "6781 781 81 345 3456 7812 812 78 45 12 456 123 5678 4567 1 567 678 8 56 23 4 3 7 2 6 34 67 234 "
        "1234 5 2345 8123"
    ),
}

# Found by annealing on the number of chains that three links cannot cover.
_RING16 = parse(
    "3456789 BCDEFG1 56789AB DEFG123 23456789 ABCDEFG1 456789 CDEFG1 6789 EFG1 6789A EFG12 6789AB EFG123 "
    "6789ABC EFG1234 6789ABCD EFG12345 789ABCD FG12345 789AB FG123 789ABC FG1234 789A FG12 789 FG1 345 BCD "
    "2345 ABCD 3456 BCDE 1 9 78 FG 45678 CDEFG 2345678 ABCDEFG 345678 BCDEFG 23456 ABCDE 34567 BCDEF 1234 "
    "9ABC 5678 DEFG 12345 9ABCD 123456 9ABCDE 123 9AB 12345678 9ABCDEFG 234 ABC 678 EFG 8 G 12 9A 56 DE 34 "
    "BC 67 EF 5 D 2 A 3 B 6 E 23 AB 4 C 89 G1 45 CD 89A G12 7 F 456 CDE 89ABC G1234 4567 CDEF 1234567 "
    "9ABCDEF 234567 ABCDEF 89AB G123 89ABCDE G123456 567 DEF 89ABCDEF G1234567 89ABCD G12345 56789ABC "
    "DEFG1234 3456789A BCDEFG12 789ABCDE FG123456 56789A DEFG12 456789AB CDEFG123 456789A CDEFG12 56789 DEFG1"
)
THRICE_LOAD = {size: shrunk(_RING16, 16, size) for size in range(9, 17)}

# For routes of any length. The best of an order's rotations is within 1.5 of the load.
ANY_ROUTE_TURNED = {3: parse("12 1 2 3 23 31"), 4: parse("412 234 34 41 23 3 1 2 4 341 123 12")}

ANY_ROUTE_TWICE_LOAD = {
    5: parse("5 234 12 34 2 45 345 451 512 1234 4512 2345 3451 5123 123 51 3 4 1 23"),
    6: parse(
        "561 5612 56123 1234 2345 45612 61234 612 4561 345 12345 23456 34561 3456 234 456 56 12 45 6 123 23 "
        "2 4 5 1 3 34 61 6123"
    ),
}
