"""Text that a spreadsheet has turned into a date, as it does with the route `1-2` and the slots `4-7`."""

import re

from slotproof.formats.common.cells import shown
from slotproof_verify.values import ModelError

_MONTH = (
    "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|sept|oct|nov|dec|january|february|march|april|june|july|august"
    "|september|october|november|december|mrz|m\u00e4r|mai|okt|dez|janv|f\u00e9vr|mars|avr|juin|juil|ao\u00fbt"
    "|d\u00e9c|ene|abr|ago|dic|gen|mag|giu|lug|set|ott|fev|out|mrt|mei)"
)
_DAY, _YEAR = "(?:0?[1-9]|[12][0-9]|3[01])", "(?:19[3-9][0-9]|20[0-9][0-9])"
_MIDNIGHT = "(?:[ T](?:0?0|12):00(?::00)?(?: AM)?)?"
_FORMS = [
    rf"{_DAY}(?:-|\. ?| |/)({_MONTH})\.?(?:[-. /][0-9]{{2,4}})?",
    rf"({_MONTH})\.?(?:[-/][0-9]{{2}}|[-/ ]{_YEAR}| {_DAY}(?:,? {_YEAR})?)",
    rf"{_DAY}\.({_DAY}\.)",
    rf"{_DAY}[-./]{_DAY}[-./]({_YEAR}){_MIDNIGHT}",
    rf"({_YEAR})[-./]{_DAY}[-./]{_DAY}{_MIDNIGHT}",
    rf"{_DAY}[./]{_DAY}[./]([0-9]{{2}})",
    rf"(?:{_YEAR}\u5e74)?({_DAY}\u6708){_DAY}\u65e5",
    # A date that has lost its format again counts the days since 1900.
    r"(3[6-9][0-9]{3}|4[0-9]{4})",
]
_DATE = re.compile("|".join(_FORMS), re.IGNORECASE)


def sign_of_date(text: str) -> str | None:
    """If a text reads like a date, the part that would be odd as a node or a slot: its month or its year."""
    found = _DATE.fullmatch(text)
    sign = found and next(filter(None, found.groups()))
    # Codes of sites are written in capitals, and a spreadsheet's months are not.
    return None if sign and sign.isupper() and len(re.findall("[0-9]+", text)) == 1 else sign


def turned_into_date(text: str) -> ModelError:
    """The error for a cell that should be a route or slots."""
    cause = f"the spreadsheet has turned this cell into the date or time {shown(text)}"
    return ModelError(cause, "Format the column as text, and type the value again.")
