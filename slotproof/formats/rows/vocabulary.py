"""The names that people give to columns, as `columns.key` spells them. Earlier names win."""

from slotproof.formats.rows.units import DECIBELS, FREQUENCY, LENGTH, RATE, RATIO, SLOTS, TIME, spellings_of


def _joined(*parts: str) -> str:
    """Each word of the first part, followed by each word of the next. `_` stands for no word."""
    names = [""]
    for part in parts:
        names = [name + word.strip("_") for word in part.split() for name in names]
    return " ".join(dict.fromkeys(filter(None, names)))


_SOURCE = "source src from s origin sourcenode srcnode fromnode nodea node1 a u tail ingress"
_TARGET = "target dst dest destination to d t sink targetnode dstnode destnode destinationnode tonode"
_ENDS = {
    "source": f"{_SOURCE} aend anode sitea asite fromsite sourcesite",
    "target": f"{_TARGET} nodeb nodez node2 b z v head egress zend bend znode bnode sitez siteb zsite bsite "
    "tosite destinationsite",
}
_DEMAND = (
    "demandid demand requestid request serviceid service connectionid connection id lightpathid lightpath "
    "reqid req circuitid circuit key name connid lpid callid"
)
_WIDTH = (
    "width numslots nslots nbslots slotcount numberofslots noofslots numfs nfs requiredslots slotsneeded "
    "slotsrequired widthslots widthinslots sizeslots size numberslots bandwidthslots trafficslots"
)
_RATES = "rate bitrate datarate bandwidth bw traffic volume"
_SIZES = {
    "gbps": _joined(f"_ {_RATES} demand capacity", "gbps gbs gbits"),
    "mbps": _joined(f"_ {_RATES} demand capacity", "mbps mbs mbits"),
}
_START = (
    "firstslot start startslot slotstart startingslot first firstfs startfs startindex fromslot offset "
    "initialslot"
)
_LAST = "lastslot last lastfs end endslot slotend endingslot endfs endindex stop toslot"
_ROUTE = "route path nodes nodepath nodelist routing"
_DUPLEX = "duplex bidirectional bidir bidi isduplex isbidirectional"
_KM = "km lengthkm distancekm distkm length distance dist"
_CORES = "cores numcores ncores corecount numberofcores"
_ALIGN = "align alignment slotalignment"

TIMES = {
    "arrives": "arrives arrivaltime arrival arrive arrivetime arrivesat arrivedat arrivaldate tarrival "
    "starttime startdate timestart tstart setuptime begintime validfrom activefrom timefrom fromtime",
    "departs": "departs departuretime departure depart departtime departsat departedat departuredate "
    "tdeparture endtime enddate timeend tend releasetime teardowntime stoptime finishtime validto "
    "validuntil activeuntil until timeto totime",
    "holding_time": "holdingtime holding holdtime duration lifetime servicetime",
    "time": "time timestamp eventtime simtime datetime clock simulationtime currenttime now",
}
_SECONDS = ["s", "sec", "secs", "seconds", "ms", "min", "mins", "minutes", "h", "hr", "hrs", "hours", "days"]
_SECONDS += ["us", "ns"]
_BESIDE_A_UNIT = {"arrives": "start", "departs": "end"}
_TIMED = {
    role: f"{names} {_joined(f'{names} {_BESIDE_A_UNIT.get(role, str())}', ' '.join([*_SECONDS, 'utc']))}"
    for role, names in TIMES.items()
}
_LIMITS = {
    "via": "via vianodes mustpass include includenodes waypoints through mustpassthrough mustvisit "
    "requirednodes",
    "avoid": "avoid avoids avoidnodes avoidlinks exclude excludenodes excludelinks mustavoid",
    "max_km": "maxkm maxlengthkm maxdistancekm maxlength maxdistance maximumlength maxpathlength maxreachkm "
    "maxdistkm maxpathlengthkm maxroutelengthkm maxreach maximumreach maxdist maximumdistance maxroutelength "
    "reachlimit lengthlimit distancelimit kmlimit lengthmax distancemax reachmax kmmax",
}
_DEMAND_KEYS = {
    **_LIMITS,
    "align": _ALIGN,
    "protects": "protects backupof backupfor protectionfor workingid workingdemand",
    "shared": "shared isshared sharedbackup backupshared sharedprotection",
    "protection": "protection protected protectiontype protectionscheme protectionmode",
    "role": "role pathrole pathtype isbackup",
    "disjoint": "disjoint diverse",
    "disjoint_group": "disjointgroup disjointgroups diversitygroup",
    "disjoint_with": "disjointwith disjointfrom diversefrom",
    "disjoint_by": "disjointby disjointness diversity",
    **{role: _TIMED[role] for role in ("arrives", "departs", "holding_time")},
}

_FREQUENCY, _UNITS = "frequency freq f", " ".join(spellings_of(FREQUENCY))
_CENTRE, _LOW, _HIGH = "centre center central", "lower low min start", "upper high max end stop"
_FREQUENCIES = {
    "centre": _joined(
        f"{_joined('_ nominal', _CENTRE, 'frequency freq _')} frequency freq fc "
        + _joined(_FREQUENCY, _CENTRE),
        f"_ {_UNITS}",
    )
    + " thz fthz",
    "width_ghz": _joined(
        "width bandwidth bw slotwidth channelwidth spectralwidth spacing freqwidth frequencywidth",
        "ghz thz mhz hz",
    ),
    **{
        role: " ".join(
            [
                _joined(f"{_joined(side, 'edge frequency freq')} {_joined(_FREQUENCY, side)}", f"_ {_UNITS}"),
                _joined(side, _UNITS),
                side.split()[0],
            ]
        )
        for role, side in (("lower_edge", _LOW), ("upper_edge", _HIGH))
    },
    "itu_n": "n itun gridn flexn",
    "itu_m": "m itum gridm flexm",
}
_SITES = _joined("regenerators regenerator regens regen regeneration 3r", "_ nodes node sites site points")
_PLACEMENT = {
    "route": _ROUTE,
    "links": "links linkids",
    "first_slot": _START,
    "last_slot": _LAST,
    "width": _WIDTH,
    "wavelength": "wavelength lambda wave wl channel colour color slot ituchannel dwdmchannel "
    + _joined("channel wavelength", "number no name id index")
    + " ch chan",
    "slots": "slots slotlist slotrange slotindices slotids spectrum fs",
    "slots_per_link": "slotsperlink",
    "modulation": "modulation modulationformat format mod",
    "transceiver": "transceiver transceivermode transponder transpondermode trxmode trx transceivertype "
    "transpondertype trxtype transceivername tranceiver transciever",
    "regenerators": f"{_SITES} regeneratedat regenat",
    "converters": _joined(
        "converters converter wavelengthconverters wavelengthconverter conversion", "_ nodes sites at"
    )
    + " convertedat",
    "core": "core coreid coreidx coreindex corenumber coreno corenum coreperlink coresperlink spatialmode",
    "band": "band bandname spectralband opticalband spectrumband waveband",
    **_FREQUENCIES,
}
_MODES = "transceiver transponder mode transceivermode transpondermode trxmode trx"
_LEAST = "min required req minimum _"
_WORKING, _BACKUP = "working primary", "backup protection protect secondary"


def _with_backups(roles: dict[str, str]) -> dict[str, str]:
    """`working_path` is the path, and `backup_path` that of the demand's backup."""
    working = {role: f"{names} {_joined(_WORKING, names)}" for role, names in roles.items()}
    backups = {
        f"backup_{role}": f"{_joined(_BACKUP, names)} {_joined(names, 'backup')}"
        for role, names in roles.items()
    }
    return working | backups


NAMES = {
    "responses": {"id": "responseid", "status": "pass", "route": "path", "labels": "spectrumnm"}
    | {"mode": "transpondermode", "bandwidth": "pathbandwidth"},
    "buffers": {"id": "id buffer bufferid", "lower": "lower begin start", "upper": "upper end"}
    | {"size": "size", "offset": "offset", "alignment": "alignment", "gaps": "gaps", "hint": "hint"},
    "modulations": {
        "name": "name modulation format modulationformat",
        "reach_km": "reachkm reach maxreach maxreachkm maxkm "
        + _joined("maximumlength maxlength maximumreach maxdistance", "_ km"),
        "gbps_per_slot": "gbpsperslot gbsperslot gbpsslot gbsslot rateperslot capacityperslot slotcapacity",
        "spectral_efficiency": _joined("spectralefficiency efficiency se", "_ bshz bitshz bpshz"),
    },
    "transceivers": {
        "name": f"name {_MODES} modename modeid id type model label transceivertype transpondertype "
        "modulation modulationformat format mod",
        "gbps": _joined(
            "rate bitrate datarate linerate netrate netbitrate netdatarate clientrate capacity throughput "
            "speed _",
            "_ gbps gbs gbits g",
        ).removesuffix(" g"),
        "amount": "bandwidth bw",
        "width": f"slots {_WIDTH} fs spectrum",
        "width_ghz": _joined("width bandwidth bw slotwidth channelwidth spectralwidth spectrum grid _", "ghz")
        + f" {_joined('spacing channelspacing minspacing gridspacing', '_ ghz')} channelwidth spectralwidth",
        "reach_km": "reachkm reach maxreach maxreachkm maxkm km range",
        "max_noise": "maxnoise maxnsr noiselimit noisebudget",
        "min_snr_db": _joined(_LEAST, "snr gsnr", "db _"),
        "min_osnr_db": _joined(_LEAST, "osnr", "db _"),
        "baud": "baud baudgbd baudrate symbolrate gbd gbaud",
        "cost": "cost price",
    },
    "settings": {"setting": "setting", "value": "value"},
    "bands": {"name": "band name", "start": _START, "slots": f"slots {_WIDTH}", "last_slot": "lastslot last"},
    "disjoint": {
        "demands": "demands demand members ids demandids demandid",
        "group": "group disjointgroup",
        "by": "by disjointby disjointness",
    },
    "lightpaths": {
        "id": _DEMAND,
        **_ENDS,
        **_DEMAND_KEYS,
        **_with_backups(_PLACEMENT | _LIMITS),
        "link": "link edge arc linkid fibre fiber",
        "hop": "hop hopindex hopno seq sequence order step",
        "mode": "mode modename",
        "carrier": _joined("carrier subcarrier", "_ id no number index idx"),
        "duplex": _DUPLEX,
        "status": "status state result",
        "blocked": "blocked rejected isblocked wasblocked dropped",
        "accepted": "accepted served carried isaccepted routed wasrouted success",
        **_SIZES,
        "amount": _RATES,
        "event": "event eventtype",
        "time": _TIMED["time"],
    },
    "demands": {
        "id": _DEMAND,
        **_ENDS,
        **_DEMAND_KEYS,
        **_with_backups(
            {
                "width": f"{_WIDTH} slots fs demandslots",
                "route": f"{_ROUTE} routes paths",
                "first_slot": f"{_START} pinned pin",
                **_LIMITS,
            }
        ),
        **_SIZES,
        "amount": f"{_RATES} demandvalue value",
        "max_km": f"{_LIMITS['max_km']} reachkm reach opticalreach",
        "duplex": _DUPLEX,
        "padding": "padding",
        "cores": _CORES,
        "core_switching": "coreswitching",
    },
    "links": {
        "id": "linkid link id edgeid name",
        **_ENDS,
        "km": _KM,
        "metres": "metres meters lengthm distancem",
        "noise": "noise nsr noiseratio noisetosignal linknoise",
        "snr_db": _joined("_ link", "gsnr snr", "db _"),
        "osnr_db": f"{_joined('_ link', 'osnr', 'db _')} {_joined('gsnr snr osnr', '01nm 01nmdb db01nm')}",
        "regenerators": _SITES,
        "one_way": "oneway directed unidirectional",
        "capacity": "capacity slots numslots nslots capacityslots maxslots "
        "totalslots numberofslots spectrumslots slotcount fs numfs",
        "unusable": "unusable reserved unusableslots reservedslots",
        "risks": "risks risk srlg srlgs srlgid srlgids riskgroup riskgroups sharedrisk sharedrisks",
        "cores": f"{_CORES} {_joined('_ num n numberof', 'fibres fibers modes')} fibrecount fibercount",
        "align": _ALIGN,
        "padding": "padding",
        "core_switching": "coreswitching",
    },
}

ROW_LABELS = frozenset(["", "unnamed0", "index", "idx", "no", "nr", "num", "number", "row", "sno", "item"])
"""Columns that number the rows. Where there is no id, they stand in for it."""

QUANTITIES = {
    **dict.fromkeys(["km", "metres", "max_km", "reach_km"], LENGTH),
    **dict.fromkeys(["gbps", "mbps", "amount", "gbps_per_slot"], RATE),
    **dict.fromkeys(TIMES, TIME),
    **dict.fromkeys(["centre", "width_ghz", "lower_edge", "upper_edge"], FREQUENCY),
    **dict.fromkeys(["first_slot", "last_slot", "width", "wavelength", "slots", "start"], SLOTS),
    **dict.fromkeys(["snr_db", "osnr_db", "min_snr_db", "min_osnr_db"], DECIBELS),
    **dict.fromkeys(["noise", "max_noise"], RATIO),
    **dict.fromkeys(["capacity", "unusable", "align", "padding"], SLOTS),
}
"""What each column measures, and so which units its header may name."""
