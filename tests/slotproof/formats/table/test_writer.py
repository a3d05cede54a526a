"""Every key goes through a table and back, or the loss is named."""

from fractions import Fraction

import pytest
from attrs import evolve

import slotproof
from slotproof import Band, Demand, Disjoint, InputError, Instance, Lightpath, Link, Plan
from slotproof.formats import exporting, registry
from tests.slotproof.formats.table.conftest import LINKS

LATE = Fraction("1234.5678901234567")
INSTANCE = Instance(
    [
        Link("A", "B", id="AB", km=10, risks=["duct 1", "x"], cores=3),
        Link("B", "C", km=10, risks=["x"]),
        Link("A", "C", km=30),
    ],
    [
        Demand("d", "A", "C", 1, via=["B"], max_km=25, align=3, arrives=Fraction(1, 3), departs=LATE),
        Demand("e", "A", "C", 1, avoid=["AB", "B"], protects="d", shared=True),
        Demand("f", "B", "C", 1),
    ],
    capacity=40,
    align=2,
    padding=1,
    cores=2,
    core_switching=True,
    disjoint=[Disjoint(["d", "f"], "node"), Disjoint(["e", "f"], "risk")],
    bands=[Band("C", 0, 10), Band("L", 20, 10)],
)
PATH = Lightpath("0", ["0", "1", "2"], 0, 1)


def test_a_workbook_holds_every_key(tmp_path):
    slotproof.write_instance(INSTANCE, tmp_path / "i.xlsx")
    assert evolve(slotproof.read_instance(tmp_path / "i.xlsx"), name="") == INSTANCE


@pytest.mark.parametrize("name", ["i.csv", "i.jsonl", "i.tsv.gz"])
def test_text_tables_lose_only_the_bands(tmp_path, name):
    (export := exporting.instance_export(INSTANCE, tmp_path / name)).save()
    assert [words.split(": ")[1] for words in export.warnings if "dropped" in words] == [
        "where the bands lie"
    ]
    found = slotproof.read_instance(export.path, **export.options)
    assert (found.demands, found.disjoint, found.padding) == (INSTANCE.demands, INSTANCE.disjoint, 1)


# A model states no key, only what follows from it. Its own tests hold that to brute force.
HOLDING_KEYS = [
    known.name for known in registry.FORMATS if "instance" in known.writes and known.name != "milp"
]


@pytest.mark.parametrize("to", HOLDING_KEYS)
@pytest.mark.parametrize("keys", [{"via": ["B"]}, {"avoid": ["B"]}, {"align": 2}, {"departs": 4}])
def test_no_format_loses_a_key_silently(tmp_path, to, keys):
    chain = Instance([Link("A", "B"), Link("B", "C")], [Demand("0", "A", "C", 1, **keys)], capacity=9)
    plain = evolve(chain, demands=[Demand("0", "A", "C", 1)])
    export, usual = (exporting.instance_export(i, tmp_path / "i", to) for i in (chain, plain))
    assert export.files != usual.files or export.warnings != usual.warnings


@pytest.mark.parametrize(
    "keys", [{"arrives": Fraction(1, 3), "departs": LATE}, {"core": 1}, {"core": (0, 1)}, {"band": "L"}]
)
def test_a_plan_keeps_its_spectra_or_is_refused(tmp_path, keys):
    plan = Plan([evolve(PATH, **keys)])
    for name in ("p.csv", "p.xlsx", "p.jsonl", "p.csv.gz"):
        slotproof.write_plan(plan, tmp_path / name)
        assert slotproof.read_plan(tmp_path / name) == plan
    for to in ("min-rwa", "minimalloc"):
        with pytest.raises(InputError, match="another plan"):
            slotproof.write_plan(plan, tmp_path / "p", format=to)


def test_what_rows_state_is_kept_in_a_table_and_missed_elsewhere(saved, tmp_path):
    network = saved("links.csv", LINKS)
    source = saved(
        "plan.csv",
        "id,src,dst,path,first_slot,width,gbps,arrives,max_km,disjoint_group,backup_path,backup_start,shared\n"
        "d,A,C,A-B-C,0,2,100,1,300,g,A-D-C,0,yes\ne,B,D,B-D,0,2,40,2,,g,,,\nf,A,D,,,2,10,3,,,,,\n",
    )
    with pytest.warns(UserWarning, match="not checked") as caught:
        slotproof.convert(source, tmp_path / "out.xlsx", network=network)
    assert not any("dropped" in str(warning.message) for warning in caught)
    before, after = (slotproof.read_plan(path, network=network) for path in (source, tmp_path / "out.xlsx"))
    stated, restated = before.reading.stated, after.reading.stated
    assert (after, restated.demands, restated.disjoint) == (before, stated.demands, stated.disjoint)
    with pytest.warns(UserWarning, match="dropped|not checked") as caught:
        slotproof.convert(source, tmp_path / "out.json", network=network)
    said = " ".join(str(warning.message) for warning in caught)
    assert [word for word in ("backups", "max_km", "disjoint", "rates", "blocked") if word not in said] == []
