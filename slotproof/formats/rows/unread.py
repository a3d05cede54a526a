"""The class of each column, sheet and setting that no reader of tables models."""

import re
from collections.abc import Container
from functools import cache, lru_cache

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
from slotproof.formats.common.records import one_slip_apart
from slotproof.formats.rows.columns import COLUMNS

_UNIT = "(s|ms|us|ns|db|dbm|dbkm|km|m|mi|miles|ghz|thz|nm|[tgm]bps|[tgm]bs|gbaud|gbd"
_UNIT += "|slots?|hops|percent|eur|usd|w|kw)?"
_MOST = "(max|maximum|maximal|limit|bound|threshold|budget|allowed|required|target)"
_BACKUP = "(backup|protection|protect|secondary|restoration|spare)"
_LABELS = (
    "|notes?|comments?|remarks?|description|desc|unnamed[0-9]+|index|idx|key|row|no|nr|labels?|names?|title|tags?"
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
_SPECTRA = (
    "band|core|fib(re|er)|strand|lane|layer|plane|rail|polari[sz]ation|spatialchannel|spatialmode|sdm"
    "|direction|dir|window|linesystem"
)
_OCCASIONS = (
    "episode|run|trial|replication|iteration|round|seed|scenario|solution|variant|snapshot|epoch|period|phase"
    "|stage|shift|timeslot|timestep|interval|hour|day|date|week|month|quarter|year"
)
_SORT_OF = (
    "optical|spectral|spectrum|frequency|freq|wavelength|transmission|sub|time|planning|assigned|used|mcf"
    "|spatial|active|link"
)
_WHICH = "id|idx|index|no|nr|num|number|name|label|type|code|pair|used"
_LATENCY, _CROSSTALK = "(latency|delay|rtt|jitter)", "(crosstalk|xt|icxt)"

REGENERATORS = widens("regenerates the signal on the way", "continuity", "reach", "width", "rate", "signal")
CONVERTERS = widens("lets a lightpath change its slots on the way", "continuity")
TIMING = widens(
    "may say when slots are held (--column arrives= and departs= read times)", "overlap", "guard", "duplicate"
)
SPECTRA = widens("may name separate spectra (--column core= reads them)", "overlap", "guard")
LAYERS = widens("may set its rows apart, in runs, periods or spectra", "overlap", "guard", "duplicate")
"""It counts only where its values differ."""
COPIES = narrows("asks for several lightpaths")
MOST_HOPS = narrows("limits the number of hops")
MOST_KM = narrows("limits a route's length (--column max_km= reads km)")
GUARD = narrows("asks for guard slots (--guard or --padding models them)")
LOWEST_SLOT, HIGHEST_SLOT = (
    narrows("limits the spectrum from below"),
    narrows("limits the spectrum from above"),
)
CHANNELS = narrows("limits the channels of the link")
LINK_RATE, LINK_WIDTH = narrows("limits the traffic on the link"), narrows("limits the link's spectrum")
LINK_BANDS = narrows_and_widens("says which bands the link has", "range")
ONE_BAND = narrows("names the only band of the links")
OWN_MODULATION, OWN_CORE = narrows("fixes the demand's modulation"), narrows("fixes the demand's core")
OWN_BAND, OWN_CHANNEL = narrows("fixes the demand's band"), narrows("fixes the demand's channel")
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
    (_limit_on("hop"), MOST_HOPS),
    (_limit_on("(cost|loss|availability)"), narrows("limits the choice of route")),
    (f"sla.*{_LATENCY}|{_LATENCY}.*(sla|requirement|constraint)", narrows("limits the latency")),
    ("(min|minimum)availability", narrows("limits the choice of route")),
    (".*(disjoint|divers(e|ity)).*", narrows("asks for disjoint routes")),
    (f"{_BACKUP}.*|.*{_BACKUP}|(alt|alternate|alternative|second)(path|route)|(path|route)2", BACKUPS),
    ("guard(band)?s?(width|size)?", GUARD),
    ("(avoid|exclude|forbidden|include).+", narrows("limits the choice of route")),
    ("(allowed|forbidden)(bands?|cores?|slots|modulations?|formats?)", narrows("limits the spectrum")),
    ("deadline|(earliest|latest).*", narrows_and_widens("lets a demand be shifted in time", "lifetime")),
    ("groom.*|(max)?(slices|splits)|splittable|sliceable", widens("splits or merges demands", "duplicate")),
    ("multicast|anycast", narrows_and_widens("gives a demand several ends", "route", "overlap")),
    ("maxtrans(ceiver|ponder)s", narrows("limits the transceivers")),
]
_OF_REQUESTS: list[tuple[str, Kind]] = [
    (
        _limit_on("((?<!wave)length|dist|reach|km)"),
        MOST_KM,
    ),
    ("symmetric(al)?|(two|both)ways?", narrows("holds both directions (--column duplex= reads it)")),
]
# A name can be a request in one table, and a mere result in another.
_CLASSES_IN: dict[str, list[tuple[str, Kind]]] = {
    "demands": [
        (_LATENCY, narrows("limits the latency")),
        (_CROSSTALK, narrows("limits the crosstalk")),
        ("modulation(format)?", OWN_MODULATION),
        ("core(id|index)?", OWN_CORE),
        ("band", OWN_BAND),
        (
            "(cent(re|er|ral))?freq(uency)?",
            narrows("fixes the demand's place in the spectrum"),
        ),
        ("srlgs?|risks?", narrows("limits the choice of route")),
        ("time|timestamp", TIMING),
        (
            "count|quantity|qty|multiplicity|(num|n|numberof)?(lightpaths|channels|carriers|wavelengths)",
            COPIES,
        ),
        ("wavelength|lambda", OWN_CHANNEL),
        ("(min|lowest)slot", LOWEST_SLOT),
        ("(max|highest)slot", HIGHEST_SLOT),
        ("reach", MOST_KM),
        *_OF_REQUESTS,
    ],
    "links": [
        (_LATENCY, IRRELEVANT),
        ("bands?", LINK_BANDS),
        ("(is)?protected|protection(type|scheme)?", IRRELEVANT),
        ("f(req)?(min|max)", narrows_and_widens("says which spectrum the link has", "range")),
        ("(capacity|bandwidth)[tgm](bps|bs|bits)", LINK_RATE),
        ("(capacity|bandwidth|spectrum)[gt]hz", LINK_WIDTH),
        ("(num|n|max|numberof)?(wavelengths|channels|lambdas)", CHANNELS),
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
        ("fib(re|er)type", QUALITY),
        ("(reach)?margin(km|m|mi|miles)|reachmargin", IRRELEVANT),
        (f"({_SORT_OF})?({_SPECTRA}|{_OCCASIONS})({_WHICH})?|mode(id|idx|index|no|number|group)", LAYERS),
        *_OF_REQUESTS,
        ("padding", narrows("asks for padding (--padding models it)")),
        ("coreswitching", widens("lets a lightpath change core (--core-switching models it)", "continuity")),
    ],
    "transceivers": [
        (
            "count|quantity|qty|stock|inventory|available|(max|num)(count|units)",
            narrows("limits the transceivers"),
        ),
        ("bands?", narrows("limits a mode to some bands")),
        (".*regen.*", UNKNOWN),
        (
            "(transceiver|transponder|mode)?(id|type|model|name)?|modulation(format)?|format|mod|trx|fec(type)?"
            "|(spectral)?efficiency.*|se|power(consumption)?w|watts?|bitspersymbol|partnumber|formfactor",
            IRRELEVANT,
        ),
    ],
    # A simulator's guard slots are among its conventions.
    "logs": [("guard.*", UNKNOWN)],
    "sheets": [("(num)?trans(ceiver|ponder)s", narrows("limits the transceivers"))],
    "settings": [
        ("duplex|bidirectional", narrows("holds both directions (--duplex models it)")),
        ("unusable|reserved", narrows("keeps slots free (--unusable models it)")),
        ("bands?", narrows_and_widens("places bands (a sheet of bands models them)", "range")),
    ],
}
_LAST: list[tuple[str, Kind]] = [(_CROSSTALK, QUALITY)]


# Short names of the columns that few tables have are too near to ordinary words to be taken for slips.
_SLIPS_FROM_FIVE_LETTERS = {
    *("id", "source", "target", "route", "links", "first_slot", "last_slot", "width", "wavelength", "slots"),
    *("status", "duplex", "km", "metres", "one_way", "reach_km", "lower", "upper", "offset", "amount"),
}
_NO_SLIPS = {"noise", "snr_db", "osnr_db", "transceiver", "mode", "carrier", "regenerators", "converters"}
"""Most tables do without these, so that a name near to theirs is no reason to refuse one."""
_NAMES_TRIED_FOR_SLIPS = 25


@cache
def _patterns(table: str) -> tuple[re.Pattern[str], list[Kind]]:
    """One pattern for all classes, in which the group that matches is named after the class's index."""
    classes = [*_CLASSES_IN.get(table, ()), *_CLASSES, *_LAST]
    choices = "|".join(f"(?P<c{index}>(?:{pattern}){_UNIT})" for index, (pattern, _) in enumerate(classes))
    return re.compile(choices), [kind for _, kind in classes]


@lru_cache(maxsize=256)
def class_of(name: str, table: str) -> Kind:
    """What a column that is not read may do to a verdict.

    Args:
        name: Its header, as `columns.key` spells it.
        table: The kind of table that has it.
    """
    pattern, kinds = _patterns(table)
    found = pattern.fullmatch(name)
    return kinds[int(found.lastgroup[1:])] if found and found.lastgroup else UNKNOWN


@cache
def _names_by_length(table: str) -> dict[int, list[tuple[str, str]]]:
    """For each length of a typed name, the usual names that may be one slip from it, with their roles."""
    near: dict[int, list[tuple[str, str]]] = {}
    for role, names in COLUMNS[table].items():
        for name in [] if role.startswith("backup") or role in _NO_SLIPS else names[:_NAMES_TRIED_FOR_SLIPS]:
            if len(name) > 6 or role in _SLIPS_FROM_FIVE_LETTERS:
                for length in range(len(name) - 1, len(name) + 2):
                    near.setdefault(length, []).append((name, role))
    return near


def misspelt_role(name: str, table: str, present: Container[str]) -> str | None:
    """The role, among those not `present`, whose usual name an unknown column misses by one slip."""
    if class_of(name, table) != UNKNOWN:
        return None
    for usual, role in _names_by_length(table).get(len(name), ()):
        # One slip cannot change both ends of a name.
        if (
            (usual[0] == name[0] or usual[-1] == name[-1])
            and role not in present
            and one_slip_apart(name, usual)
        ):
            return role
    return None
