"""Times failtime beside Storm on a corpus of fault trees, and compares their answers."""

import argparse
import csv
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import astuple, fields
from pathlib import Path

from cases import QUICK_FILES, Case, Run, find_cases
from failtime_side import BUILD, run_failtime
from storm_side import run_storm


def run_all(name: str, run: Callable[[Case], Run], cases: list[Case], jobs: int) -> list[Run]:
    runs = []
    with ProcessPoolExecutor(jobs) as pool:
        for case, result in zip(cases, pool.map(run, cases), strict=True):
            runs.append(result)
            line = f"{name} {len(runs)}/{len(cases)} {case.name} {case.measure} {result.status}"
            print(line, f"{result.seconds:.4g} s", result.value, file=sys.stderr, flush=True)
    return runs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of .dft and .json files")
    parser.add_argument("--only", default="", help="a regular expression for the files to run")
    parser.add_argument(
        "--quick", dest="only", action="store_const", const=QUICK_FILES, help="a small subset"
    )
    parser.add_argument("--jobs", type=int, default=1, help="cases to run side by side")
    parser.add_argument(
        "--table", type=Path, default=BUILD / "bench/storm.csv", help="where each case is listed"
    )
    options = parser.parse_args()
    cases = find_cases(options.corpus, options.only)
    if not cases:
        parser.error(f"no fault trees in {options.corpus}")
    storm = run_all("Storm", run_storm, cases, options.jobs)
    ours = run_all("failtime", run_failtime, cases, options.jobs)
    with options.table.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["file", "measure", *(f"{t}_{f.name}" for t in ("storm", "failtime") for f in fields(Run))]
        )
        for case, theirs, own in zip(cases, storm, ours, strict=True):
            writer.writerow([case.name, case.measure, *astuple(theirs), *astuple(own)])
    return subprocess.run([sys.executable, Path(__file__).with_name("summary.py"), options.table]).returncode


if __name__ == "__main__":
    sys.exit(main())
