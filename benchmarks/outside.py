"""Where the outside data is. docs/benchmarks.md says what it holds and where it comes from."""

import csv
import os
from pathlib import Path

ROOT = Path(__file__).parent.parent


def data(name: str) -> Path:
    folder = Path(os.environ.get("SLOTPROOF_DATA", ROOT.parent / "shared" / "data")) / name
    if not folder.is_dir():
        raise SystemExit(f"{folder} does not exist. Set SLOTPROOF_DATA, as docs/benchmarks.md describes.")
    return folder


def min_rwa_records() -> dict[str, dict[str, int]]:
    """For each instance: `published`, `lower_bound` and `study`."""
    rows = csv.DictReader((data("min-rwa") / "records.csv").read_text("utf-8").splitlines())
    return {row.pop("instance"): {key: int(value) for key, value in row.items()} for row in rows}
