"""A table in a terminal."""

from collections.abc import Container, Iterator, Mapping, Sequence

WIDEST_COLUMN = 30


def aligned(rows: Sequence[Mapping[str, str]], numbers: Container[str]) -> Iterator[str]:
    """A header and a line for each row, with `numbers` set to the right. An empty column is left out."""
    names = [name for name in (rows[0] if rows else ()) if any(row[name] for row in rows)]
    room = {name: min(WIDEST_COLUMN, max(len(name), *(len(row[name]) for row in rows))) for name in names}
    for row in [{name: name for name in names}, *rows]:
        cells = (f"{row[name] or '-':{'>' if name in numbers else '<'}{room[name]}}" for name in names)
        yield "  ".join(cells).rstrip()
