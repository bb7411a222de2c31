#!/usr/bin/env python3
"""Fills a spool with a year of records, and times `georank usage` on it as it grows."""

import json
import random
import tempfile
from datetime import date, timedelta
from pathlib import Path

from measure import georank, make_parser, print_header, print_row

FIXTURE = Path(__file__).resolve().parents[1] / "fixtures" / "spool-v1"
USERS, PROGRAMS = 200, 5000


def add_records(spool: Path, numbers: range) -> None:
    record = json.loads(next(FIXTURE.rglob("*.json")).read_text())
    lots = random.Random(numbers.start)
    for number in numbers:
        day = date(2026, 1, 1) + timedelta(lots.randrange(365))
        user = 1000 + lots.randrange(USERS)
        record |= {"id": number, "program": f"app{lots.randrange(PROGRAMS)}"}
        record["job"] |= {"user": f"u{user}", "start": f"{day}T12:00:00Z"}
        folder = spool / f"{user}/{day:%Y/%m-%d}"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{number:016x}.json").write_text(json.dumps(record))


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--records", type=int, nargs="+", default=[250_000, 500_000, 1_000_000])
    arguments = parser.parse_args()
    print_header("Records", "Seconds", "MB")
    with tempfile.TemporaryDirectory() as folder:
        for before, records in zip([0, *arguments.records], arguments.records):
            add_records(Path(folder), range(before, records))
            run = georank(arguments.build, ["usage", folder])
            if run.scores["total"]["jobs"] != records:
                raise SystemExit(f"it has counted {run.scores['total']['jobs']} of {records} jobs")
            print_row(f"{records:,}", f"{run.elapsed_seconds:.1f}", f"{run.megabytes:.0f}")


if __name__ == "__main__":
    main()
