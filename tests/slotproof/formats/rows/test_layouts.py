"""A plan reads the same however it was printed, enclosed, headed or summed up."""

import json

import pytest
import xlsxwriter

import slotproof
from slotproof import InputError, Lightpath
from slotproof.formats import loading
from slotproof.formats.rows import delimited, json_records

PATHS = (Lightpath("1", ["P", "Q", "R"], 0, 4), Lightpath("2", ["Q", "R"], 4, 2))
CSV = "id,path,first_slot,width\n1,P-Q-R,0,4\n2,Q-R,4,2\n"
RECORDS = {
    "1": {"path": ["P", "Q", "R"], "start": 0, "width": 4},
    "2": {"path": ["Q", "R"], "start": 4, "width": 2},
}
LISTED = [{"id": key, **record} for key, record in RECORDS.items()]

WRITTEN = {
    "under a ruler": """\
ID   Customer       Slots   Path
--------------------------------
1    North Mill     0-3     P->Q->R
2    Old Harbour    4-5     Q->R
""",
    "with an empty cell, under a title": """\
Spectrum report  (May)

Demand ID  Customer     First Slot  Width  Path
=========  ===========  ==========  =====  ===========
1                                0      4  P -> Q -> R
2          Old Harbour           4      2  Q -> R
""",
    "by pandas": """\
   id       path  first_slot  width customer name
0   1  [P, Q, R]           0      4    North Mill
1   2     [Q, R]           4      2         Quay
""",
    "with a long cell that pushes the rest": """\
id  customer  path   first slot  width
1   The Very Long Company  P Q R  0  4
2   Quay      Q R    4           2
""",
    "by a database": """\
 id | path  | first_slot | width
----+-------+------------+-------
  1 | P-Q-R |          0 |     4
  2 | Q-R   |          4 |     2
(2 rows)
""",
    "in a box": """\
+----+-------+-------+-------+
| id | path  | start | width |
+====+=======+=======+=======+
| 1  | P-Q-R | 0     | 4     |
+----+-------+-------+-------+
| 2  | Q-R   | 4     | 2     |
+----+-------+-------+-------+
""",
    "in a drawn box": "┏━━━━┳━━━━┓\n┃ id ┃ path ┃ slots ┃\n┡━━━━╇━━━━┩\n"
    "│ 1 │ P-Q-R │ 0-3 │\n│ 2 │ Q-R │ 4-5 │\n└────┘\n",
    "below many comments": "".join(f'# setting {n}, "open\n' for n in range(300)) + CSV,
    "below many settings": "".join(f"option{n},{n}\n" for n in range(100)) + CSV,
    "below a comment that names its columns": "# id, path, first_slot, width\n" + CSV,
    "with its header as a comment": "# " + CSV,
    "under two rows": "ID,Route,Slots,\n,,first,last\n1,P-Q-R,0,3\n2,Q-R,4,5\n",
    "under groups": "Demand,,Spectrum,\nid,path,start,width\n1,P-Q-R,0,4\n2,Q-R,4,2\n",
    "with a total": CSV + "Total slots,,,6\n",
    "with a short total": CSV + "TOTAL: 2 lightpaths\n",
    "with subtotals and statistics": CSV.replace("\n2", "\nSubtotal,,,4\n2") + "Summe,,,6\nAverage,,,3.0\n",
    "with a total's label beside it": CSV + ",,Sum,6\n",
    "with dashes and counts in its total": CSV + "Total,2 routes,-,6\nOverall,-,4,6\n",
    "in Markdown between sentences": "Here:\n\n|id|path|slots|\n|---|---|---|\n"
    "|1|P-Q-R|0-3|\n|2|Q-R|4-5|\n\nDone.\n",
    "aligned over a footer": "ID  Owner   Slots  Path\n"
    "1   A Mill  0-3    P-Q-R\n2   Quay    4-5    Q-R\n\nTotal: 2\n",
    "with a bare sum": CSV + ",,,6\n",
    "by id": json.dumps(RECORDS, indent=1),
    "by id under a key": json.dumps({"solver": "ff", "flows": RECORDS}),
    "listed under a key": json.dumps({"meta": {"seed": 1}, "result": LISTED}),
    "as columns": json.dumps({key: [record[key] for record in LISTED] for key in LISTED[0]}),
    "as rows": json.dumps([["id", "path", "start", "width"], [1, "P-Q-R", 0, 4], [2, "Q-R", 4, 2]]),
    "split": json.dumps(
        {"columns": ["id", "path", "slots"], "data": [[1, "P-Q-R", "0-3"], [2, "Q-R", "4-5"]]}
    ),
}


@pytest.mark.parametrize("how", WRITTEN)
def test_a_plan_is_the_same(saved, how):
    plan = slotproof.read_plan(saved("plan", WRITTEN[how]))
    assert (plan.lightpaths, plan.blocked) == (PATHS, ())


def test_a_blocked_demand_is_no_total(saved):
    assert slotproof.read_plan(saved("plan", CSV + "Max,,,2\nSummer,,,1\n")).blocked == ("Max", "Summer")


def test_a_demand_of_the_instance_may_be_called_total(checked):
    demands = "id,source,target,width\nd,A,B,2\nTotal,A,B,2\n"
    found = checked("id,path,first_slot,width\nd,A-B,0,2\nTotal,,,2\n", demands, allow_blocked=True)
    assert (found.rules, found.verdict.blocked) == ("", ("Total",))


def test_an_id_with_nothing_under_it_is_blocked(saved):
    assert slotproof.read_plan(saved("plan", RECORDS | {"3": None, "4": {}})).blocked == ("3", "4")


def test_a_bare_number_that_is_no_sum_is_refused(saved):
    with pytest.raises(InputError, match="line 4: the id is missing"):
        slotproof.read_plan(saved("plan", CSV + ",,,7\n"))


def test_totals_of_demands_and_of_a_matrix(demands_in):
    listed = demands_in("id,source,target,width\nd,A,B,2\ne,B,A,3\nTotal,,,5\n")
    square = demands_in("slots,A,B,Total\nA,0,2,2\nB,3,0,3\nTotal,3,2,5\n")
    assert [d.width for d in listed.demands] == [d.width for d in square.demands] == [2, 3]


def test_what_stands_beside_the_records_counts(saved):
    verdict = slotproof.check(saved("plan", {"capacity": 5, "flows": RECORDS}))
    assert [violation.rule for violation in verdict.violations] == ["range"]


def test_merged_headers_tell_a_backup_from_its_working_route(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "plan.xlsx") as book:
        sheet = book.add_worksheet()
        for cells, text in (("A1:A2", "ID"), ("B1:D1", "Working"), ("E1:G1", "Backup")):
            sheet.merge_range(cells, text)
        sheet.write_row("B2", ["Path", "Start", "Width"] * 2)
        sheet.write_row("A3", ["d", "A-B", 0, 2, "A-C-B", 4, 2])
    assert slotproof.read_plan(path).lightpaths[1] == Lightpath("d:backup", ["A", "C", "B"], 4, 2)


@pytest.mark.parametrize(
    ("cell", "value", "is_read"),
    [("C2", 0, False), ("C2", "", False), ("C2", 7, True), ("E2", 0, True), ("Other!A1", "", True)],
)
def test_a_formula_without_its_value_counts_only_where_it_is_read(tmp_path, cell, value, is_read):
    with xlsxwriter.Workbook(path := tmp_path / "plan.xlsx") as book:
        sheet, other = book.add_worksheet(), book.add_worksheet("Other")
        sheet.write_row("A1", ["id", "path", "start", "width", "cost"])
        sheet.write_row("A2", ["d", "A-B", 7, 2, 1])
        sheet.write_row("A3", ["Total", "", "", "=SUM(D2:D2)"])
        (other if "!" in cell else sheet).write_formula(cell.removeprefix("Other!"), "=3+4", None, value)
    if is_read:
        assert slotproof.check(path).span == 9
    else:
        with pytest.raises(InputError, match="row 2, column 'start': the cell has a formula"):
            slotproof.check(path)


def test_the_pattern_for_usual_records_agrees_with_the_decoder(monkeypatch):
    values = [
        '"x"',
        '" x"',
        '""',
        r'"a\"b"',
        '"null"',
        "null",
        "true",
        "-1.50e3",
        "[1, 2]",
        '["a", 3]',
        "[]",
        "[[1]]",
    ]
    records = ['{"a": 1, "b": 2}'] * 3 + [f'{{"a": {a}, "b": {b}}}' for a in values for b in values]
    text = "\n".join([*records, '{"b": 1}', '{"b": 1, "a": 2}', '{"c": 1}'])
    decoded = list(json_records.rows(text, {}))
    monkeypatch.setattr(json_records, "_RECORDS_BEFORE_PATTERN", 1)
    assert list(json_records.rows(text, {})) == decoded
    for wrong in (
        '{"a": 1,}',
        '{"a": 01}',
        '{"a": "x}',
        '{"a": 1"}',
        '{"a": }',
        '{"a": 1 "b": 2}',
        '{"a": 1, "a": 1}',
    ):
        with pytest.raises(slotproof.ModelError, match="line 4"):
            list(json_records.rows("\n".join([*records[:3], wrong]), {}))


def test_a_large_table_that_gave_up_its_text_can_be_read_in_another_way(checked, monkeypatch):
    monkeypatch.setattr(delimited, "LARGE", 10)
    demands = "id,source,target,width\nd,A,B,4\ne,A,B,4\n"
    plan = "id,route,first_slot,last_slot\nd,A-B,0,4\ne,A-B,4,8\n"
    monkeypatch.setattr(loading, "_MOST_BYTES_KEPT", 10)
    assert [checked(plan, demands, strict=flag).rules for flag in (False, True)] == ["", "undecided"]
