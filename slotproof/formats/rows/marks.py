"""Lines that are no rows of data: comments, rulers, and the labels of totals."""

import re

_SUMS = "totals?|sums?|summe|gesamt[a-z]*|totale|totaal|somme|suma|\u03a3|\u5408\u8ba1|\u5408\u8a08"
_STATISTICS = "overall|all|average|avg|mean|median|maximum|minimum|count"
# "Max" alone may be a customer.
TOTAL = re.compile(
    rf"(grand |sub-? ?)?({_SUMS}|{_STATISTICS})([ :(].*)?|.* (total|sum):?|(max|min)[ :.(].*", re.IGNORECASE
)
"""The label of a row that sums up the others."""

_STROKES = re.compile(r"[-=:+|_ \u2500-\u257f]+")
_LONG_STROKE = re.compile(r"[-=_\u2500-\u257f]{3}")
_COUNT_OF_ROWS = re.compile(r"[(\[]?[0-9]+ (rows?|records?)( x [0-9]+ columns| in set.*| selected)?[)\].]?")


def is_comment(text: str) -> bool:
    """Whether a line, or the first cell of a row, begins as a comment does."""
    return text.startswith(("#", "% ", "//"))


def is_drawn(text: str) -> bool:
    """Whether a line is a ruler, or the count of rows with which a database ends a table."""
    text = text.strip()
    is_ruler = _STROKES.fullmatch(text) and _LONG_STROKE.search(text)
    return bool(is_ruler or _COUNT_OF_ROWS.fullmatch(text))
