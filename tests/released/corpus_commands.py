"""Each command on the examples, in each format but the tables, which have a corpus of their own."""

import json
from pathlib import Path

_GNPY = "formats/gnpy"
_NETWORK = f"--network {_GNPY}/network.json"
_SERVICES = (Path(__file__).parents[2] / "examples" / _GNPY / "services.json").read_text()
_ONE_LINK = {
    "links": [{"source": "A", "target": "B"}],
    "demands": [{"id": "x", "source": "A", "target": "B", "width": 1}],
}
_SHARING = {
    "lightpaths": [{"demand": name, "route": ["A", "B"], "start": 0, "width": 1} for name in ("b1", "b2")],
    "x-relies-on": ["shared"],
}

_ON_EXAMPLES = [
    "check metro.json metro.plan.json",
    "check metro.json metro.plan.json --strict --require-optimal",
    "check metro.json metro.plan.json --max-span 13",
    "check metro.json metro.plan.json --max-gap 0",
    "check metro.json metro.broken.json",
    "check metro.json metro.broken.json --strict",
    "check metro.plan.json",
    "check metro.broken.json",
    "check metro.plan.json --capacity 10",
    "check metro.plan.json metro.json",
    "check absent.json",
    "check gate/network.json gate/plan.json --junit out.xml --html out.html",
    "check gate/network.json gate/faulty.plan.json",
    "check formats/buffers.csv --capacity 4096",
    "check formats/buffers.csv --capacity 4095",
    "check formats/demands.csv formats/plan.csv --network formats/links.csv",
    f"check {_GNPY}/response.json",
    f"check {_GNPY}/response.csv {_NETWORK}",
    f"check {_GNPY}/response.json {_NETWORK} --capacity 20",
    f"check {_GNPY}/services.json {_GNPY}/response.json {_NETWORK} --strict",
    f"check {_GNPY}/services.json {_GNPY}/response.json {_NETWORK} --equipment {_GNPY}/equipment.json",
    "check simulators/gym.csv --network simulators/square.txt --allow-blocked",
    "check simulators/gym.csv --network simulators/square.txt --max-blocking 0",
    "check simulators/xlron.csv --network simulators/square.node-link.json --allow-blocked",
    "check simulators/fusion.csv --network simulators/square.txt --allow-blocked --explain-blocking",
    "solve metro.json -o out.json",
    "solve metro.json --capacity 5",
    "solve metro.json --capacity 9 --allow-blocked --moves 200",
    "solve metro.json --from metro.broken.json --moves 200",
    "solve five-ring.json --strict",
    "solve formats/sndlib.xml --unit gbps --strict",
    "solve formats/sndlib.txt",
    "solve formats/graph.json",
    "solve formats/design.n2p",
    "solve formats/rsa-demands.txt --network formats/rsa-topology.txt",
    f"solve {_GNPY}/services.json {_NETWORK} --from {_GNPY}/response.json --keep-routes -o out.services.json",
    "bound metro.json",
    "bound metro.json --capacity 5",
    "bound five-ring.json --verify five-ring.refutation.json",
    "bound metro.json --verify five-ring.refutation.json",
    "convert metro.json out.xlsx",
    "convert metro.plan.json out.txt",
    "convert formats/zoo.gml out.json",
    "generate ring --nodes 4 -o out.json",
]

CASES = {command: ({}, command) for command in _ON_EXAMPLES} | {
    "requests that end at ROADMs": (
        {"roadms.json": _SERVICES.replace('"trx ', '"roadm ')},
        f"check roadms.json {_GNPY}/response.json {_NETWORK}",
    ),
    "all blocked, which is allowed": (
        {"i.json": json.dumps(_ONE_LINK), "p.json": '{"lightpaths": [], "blocked": ["x"]}'},
        "check i.json p.json --allow-blocked",
    ),
    "a shared backup's plan alone": ({"p.json": json.dumps(_SHARING)}, "check p.json"),
}
