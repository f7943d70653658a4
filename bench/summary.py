"""Sums up the table that storm.py writes. The exit status is 1 if an answer differs."""

import csv
import math
import statistics
import sys
from collections import Counter
from pathlib import Path

Row = dict[str, str]

# Storm's solvers work to a precision of 1e-6. An absolute tolerance would let 0 agree with any rare failure.
RELATIVE_TOLERANCE = 2e-6


def ratio(row: Row) -> float:
    return float(row["storm_seconds"]) / float(row["failtime_seconds"])


def agrees(row: Row) -> bool:
    theirs, ours = float(row["storm_value"]), float(row["failtime_value"])
    return math.isclose(theirs, ours, rel_tol=RELATIVE_TOLERANCE)


def report_speed(title: str, rows: list[Row]) -> None:
    if rows:
        worst = min(rows, key=ratio)
        mean = statistics.geometric_mean(map(ratio, rows))
        print(f"{title}: {len(rows)} cases, {mean:.0f} times faster in geometric mean,", end=" ")
        print(f"least {ratio(worst):.1f} ({worst['file']}, {worst['measure']})")


def report_memory(rows: list[Row]) -> None:
    for column, title in (("peak_megabytes", "Peak memory"), ("grown_megabytes", "Growth while solving")):
        theirs = [float(row[f"storm_{column}"]) for row in rows]
        ours = [float(row[f"failtime_{column}"]) for row in rows]
        more = sum(own > other for own, other in zip(ours, theirs, strict=True))
        print(f"{title}: Storm to {max(theirs):.0f} MB, failtime to {max(ours):.0f} MB; more in {more} cases")


def main() -> int:
    with Path(sys.argv[1]).open(newline="") as file:
        rows = list(csv.DictReader(file))
    for (theirs, ours), count in sorted(
        Counter((r["storm_status"], r["failtime_status"]) for r in rows).items()
    ):
        print(f"Storm {theirs}, failtime {ours}: {count} cases")
    solved = [row for row in rows if row["failtime_status"] == "solved"]
    both = [row for row in solved if row["storm_status"] == "solved"]
    report_speed("Both solve", both)
    for measure in ("unreliability", "mttf"):
        report_speed(f"  {measure}", [row for row in both if row["measure"] == measure])
    report_speed("Storm needs over a second", [row for row in both if float(row["storm_seconds"]) > 1])
    report_speed(
        "Storm passes the cap (counted as the cap)", [r for r in solved if r["storm_status"] == "timeout"]
    )
    if both:
        report_memory(both)
    differing = [row for row in both if not agrees(row)]
    print(f"The answers agree in {len(both) - len(differing)} of {len(both)} cases")
    for row in differing:
        print(
            f"  {row['file']} {row['measure']}: Storm {row['storm_value']}, failtime {row['failtime_value']}"
        )
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
