"""Tables with the further columns that people keep beside what a check needs."""

_TABLES = {
    "links": ["source,target,km", "A,B,100", "B,C,100"],
    "demands": ["id,source,target,width", "d,A,C,2", "e,A,B,2"],
    "plan": ["id,path,first_slot,width", "d,A-B-C,0,2", "e,A-B,4,2"],
}
_CHECK = "check demands.csv plan.csv --network links.csv"

# Each is a table, a header, and the cells of its two rows.
_COLUMNS = [
    ("links", "band", "C", "C"),
    ("links", "bands", "C+L", "C"),
    ("links", "wavelengths", "80", "96"),
    ("links", "capacity_gbps", "9600", "4800"),
    ("links", "Bandwidth (THz)", "4.8", "4.8"),
    ("links", "protected", "yes", "no"),
    ("links", "status", "up", "up"),
    ("links", "cores", "metro", "access"),
    ("links", "slices", "", ""),
    ("links", "channel_id", "7", "8"),
    ("demands", "diversity", "no", "N"),
    ("demands", "protection", "N", "none"),
    ("demands", "max_hops", "2", "4"),
    ("demands", "reach", "600", "600"),
    ("demands", "max_km", "unlimited", "200"),
    ("demands", "modulation", "QPSK", "16QAM"),
    ("demands", "band", "C", "C"),
    ("demands", "shared", "yes", "no"),
    ("demands", "include", "1", "1"),
    ("demands", "wavelengths", "1", "1"),
    ("plan", "diversity", "no", "no"),
    ("plan", "disjoint", "0", "0"),
    ("plan", "exclude", "no", "no"),
    ("plan", "guard_band", "1", "1"),
    ("plan", "start_date", "2024-05-01", "2024-06-01"),
    ("plan", "transponders", "2", "2"),
    ("plan", "core", "metro", "metro"),
    ("plan", "band", "25", "25"),
    ("plan", "Rate (Tb/s)", "0.1", "0.1"),
]


def _files(table=None, *column):
    files = {}
    for name, rows in _TABLES.items():
        if name == table:
            rows = [f"{row},{cell}" for row, cell in zip(rows, column, strict=True)]
        files[f"{name}.csv"] = "\n".join(rows) + "\n"
    return files


_DUMP = "id,source_id,destination_id,path,initial_slot,width\n0,1,3,1-2-3,0,4\n1,2,3,2-3,4,2\n"
_TABS = {"links.csv": "source\ttarget\tkm\nA\tB\t1.200\nB\tC\t300\n"}

CASES = {
    **{
        f"{table} with {header}": (_files(table, header, *cells), _CHECK)
        for table, header, *cells in _COLUMNS
    },
    "solving on links with one band": (
        _files("links", "band", "C", "C"),
        "solve demands.csv --network links.csv",
    ),
    "a dump without times": ({"plan.csv": _DUMP}, "check plan.csv --column first_slot=initial_slot"),
    "a point that decides nothing": (_files() | _TABS, _CHECK),
    "a clash": (_files() | {"plan.csv": "id,path,first_slot,width\nd,A-B-C,0,2\ne,A-B,1,2\n"}, _CHECK),
}
