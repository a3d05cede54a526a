"""The class of each column, sheet and setting that no reader of tables models."""

import re

from slotproof.formats.common.fields import (
    IRRELEVANT,
    QUALITY,
    UNKNOWN,
    Kind,
    narrows,
    narrows_and_widens,
    widens,
)
from slotproof.formats.common.graph_fields import IN_SERVICE, OUT_OF_SERVICE

_UNIT = "(s|ms|us|ns|db|dbm|dbkm|km|m|ghz|thz|nm|gbps|gbs|gbaud|gbd|slots?|hops|percent|eur|usd|w|kw)?"
_MOST = "(max|maximum|maximal|limit|bound|threshold|budget|allowed|required|target)"
_BACKUP = "(backup|protection|protect|secondary|restoration|spare)"
_LABELS = (
    "|notes?|comments?|remarks?|description|desc|unnamed[0-9]+|index|idx|row|no|nr|labels?|names?|title|tags?"
    "|customer|client|owner|operator|vendor|project|author|colou?r|costs?|price|weight|capex|opex|revenue"
    "|x|y|lat|lon|lng|long|latitude|longitude|pos|coordinates|city|country|region|readme|info|legend|about"
    "|(block|blocking|rejection)?reason|algorithm|seed|runtime|priority|utili[sz]ation|fragmentation"
    "|(path|route|total)?(km|length|distance|dist|hops|cost)|(num|n|numberof)hops|hopcount"
    "|(source|src|target|dst|destination|link|node|site|demand|service|customer)(name|label)"
)
_QUALITY = (
    "(min|minimum|required|mean|avg)?(o|g)?snr(margin|threshold|required|01nm)?|(prefec)?ber|qot|qfactor"
    "|margin|(launch|tx|rx|channel)?power|(span|fib(re|er))?loss|attenuation|(chromatic)?dispersion|pmd|pdl"
    "|nli|ase|noise(figure)?|excesskurtosis|inbandxt|baud(rate)?|symbolrate|rolloff|fib(re|er)type|amplifiers?"
)
_LATENCY, _CROSSTALK = "(latency|delay|rtt|jitter)", "(crosstalk|xt|icxt)"

REGENERATORS = widens("regenerates the signal on the way", "continuity", "reach", "width")
CONVERTERS = widens("lets a lightpath change its slots on the way", "continuity")
TIMING = widens(
    "may say when slots are held (--column arrives= and departs= read times)", "overlap", "guard", "duplicate"
)
SPECTRA = widens("may name separate spectra (--column core= reads them)", "overlap", "guard")
LAYERS = widens("may set its rows apart, in runs, periods or spectra", "overlap", "guard", "duplicate")
"""It counts only where its values differ."""
COPIES = narrows("asks for several lightpaths")
BACKUPS = narrows("speaks of protection that no backup with a route and slots stands for")


def _limit_on(what: str) -> str:
    return f"{_MOST}.*{what}.*|{what}.*{_MOST}"


# The first pattern that fits the whole name, with or without a unit, gives the class.
_CLASSES: list[tuple[str, Kind]] = [
    (f"{_BACKUP}?({_LABELS})", IRRELEVANT),
    (f"{_BACKUP}?({_QUALITY})", QUALITY),
    (".*regen.*|(3r|oeo|repeaters?)(nodes?|sites?)?", REGENERATORS),
    (".*(converters?|conversion).*", CONVERTERS),
    (_limit_on(_LATENCY), narrows("limits the latency")),
    (_limit_on(_CROSSTALK), narrows("limits the crosstalk")),
    (_limit_on("hop"), narrows("limits the number of hops")),
    (_limit_on("(cost|loss|availability)"), narrows("limits the choice of route")),
    (f"sla.*{_LATENCY}|{_LATENCY}.*(sla|requirement|constraint)", narrows("limits the latency")),
    ("(min|minimum)availability", narrows("limits the choice of route")),
    (".*(disjoint|divers(e|ity)).*", narrows("asks for disjoint routes")),
    (f"{_BACKUP}.*|.*{_BACKUP}|(alt|alternate|alternative|second)(path|route)|(path|route)2", BACKUPS),
    ("guard(band)?s?(width|size)?", narrows("asks for guard slots (--guard or --padding models them)")),
    ("(avoid|exclude|forbidden|include).+", narrows("limits the choice of route")),
    ("(allowed|forbidden)(bands?|cores?|slots|modulations?|formats?)", narrows("limits the spectrum")),
    ("deadline|(earliest|latest).*", narrows_and_widens("lets a demand be shifted in time", "lifetime")),
    ("groom.*|(max)?(slices|splits)|splittable|sliceable", widens("splits or merges demands", "duplicate")),
    ("multicast|anycast", narrows_and_widens("gives a demand several ends", "route", "overlap")),
    ("(num|max)?trans(ceiver|ponder)s", narrows("limits the transceivers")),
]
_OF_REQUESTS: list[tuple[str, Kind]] = [
    (
        _limit_on("((?<!wave)length|dist|reach|km)"),
        narrows("limits a route's length (--column max_km= reads km)"),
    ),
    ("symmetric(al)?|(two|both)ways?", narrows("holds both directions (--column duplex= reads it)")),
]
# A name can be a request in one table, and a mere result in another.
_CLASSES_IN: dict[str, list[tuple[str, Kind]]] = {
    "demands": [
        (_LATENCY, narrows("limits the latency")),
        (_CROSSTALK, narrows("limits the crosstalk")),
        ("modulation(format)?|core(id|index)?|band", narrows("fixes a part of the demand's lightpath")),
        (
            "wavelength|lambda|(cent(re|er|ral))?freq(uency)?",
            narrows("fixes the demand's place in the spectrum"),
        ),
        ("srlgs?|risks?", narrows("limits the choice of route")),
        ("time|timestamp", TIMING),
        (
            "count|quantity|qty|multiplicity|(num|n|numberof)?(lightpaths|channels|carriers|wavelengths)",
            COPIES,
        ),
        ("(min|max|lowest|highest)slot", narrows("limits the spectrum")),
        ("reach", narrows("limits a route's length (--column max_km= reads km)")),
        *_OF_REQUESTS,
    ],
    "links": [
        (_LATENCY, IRRELEVANT),
        ("bands?|f(req)?(min|max)", narrows_and_widens("says which spectrum the link has", "range")),
        ("(capacity|bandwidth)(gbps|gbs|ghz|thz)", narrows("limits what the link carries")),
        ("(num|n|max|numberof)?(wavelengths|channels|lambdas)", narrows("limits what the link carries")),
        (
            "(occupied|used|busy|available|free)(slots|spectrum)|occupied",
            narrows("says which slots are taken"),
        ),
        ("(is)?(disabled|failed|down)", OUT_OF_SERVICE),
        ("(is)?(enabled|active|up)|inservice|status|state", IN_SERVICE),
    ],
    "lightpaths": [
        ("time|timestamp|holding(time)?|duration", TIMING),
        ("fib(re|er)(id|index|no|number|pair)?", SPECTRA),
        ("(episode|run|trial|replication|scenario|epoch|day|period|snapshot)(id|index|no|number)?", LAYERS),
        ("(lane|layer|polari[sz]ation|spatialchannel)(id|idx|index)?|mode(id|idx|index)", LAYERS),
        *_OF_REQUESTS,
        ("padding", narrows("asks for padding (--padding models it)")),
        ("coreswitching", widens("lets a lightpath change core (--core-switching models it)", "continuity")),
    ],
    # A simulator's guard slots are among its conventions.
    "logs": [("guard.*", UNKNOWN)],
    "settings": [
        ("duplex|bidirectional", narrows("holds both directions (--duplex models it)")),
        ("unusable|reserved", narrows("keeps slots free (--unusable models it)")),
        ("bands?", narrows_and_widens("places bands (a sheet of bands models them)", "range")),
    ],
}
_LAST: list[tuple[str, Kind]] = [(_CROSSTALK, QUALITY)]


def class_of(name: str, table: str) -> Kind:
    """`name` is spelt as by `columns.key`, and `table` is the kind of table that has it."""
    for pattern, kind in (*_CLASSES_IN.get(table, ()), *_CLASSES, *_LAST):
        if re.fullmatch(f"({pattern}){_UNIT if name else ''}", name):
            return kind
    return UNKNOWN
