"""Times `equiv` on each tree of a corpus, against a rewritten copy and a mutant, beside evaluating both."""

import argparse
import csv
import math
import random
import statistics
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

from cases import Case, find_cases
from failtime_side import BUILD, run_failtime, run_timed
from rewriting import mutant, read_tree, rewritten

FOLDER = BUILD / "bench/equiv"


@dataclass(frozen=True)
class Pair:
    file: str
    against: str
    verdict: str
    note: str
    seconds: float
    eval_seconds: float
    values_agree: bool

    @property
    def is_wrong(self) -> bool:
        if self.verdict == "equivalent":
            return not self.values_agree
        return self.verdict == "refused" or (self.against == "copy" and self.verdict == "different")


def run_pairs(case: Case) -> list[Pair]:
    own = run_failtime(case)
    if own.status == "refused":
        return []
    command = [str(BUILD / "failtime"), "convert", str(case.path), "--to", "dft"]
    tree = read_tree(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    dice = random.Random(case.name)
    pairs = []
    for against, text in (("copy", rewritten(tree, dice)), ("mutant", mutant(tree, dice))):
        path = FOLDER / f"{case.name.replace('/', '_')}.{against}.dft"
        path.write_text(text)
        other = run_failtime(replace(case, path=path))
        run = run_timed("equiv", case.path, path)
        are_exact = own.status == other.status == "solved"
        agree = not are_exact or math.isclose(own.value, other.value, rel_tol=2e-9)
        pairs.append(
            Pair(case.name, against, run.status, run.note, run.seconds, own.seconds + other.seconds, agree)
        )
        print(*astuple(pairs[-1]), file=sys.stderr, flush=True)
    return pairs


def report(title: str, pairs: list[Pair]) -> None:
    timed = [pair for pair in pairs if math.isfinite(pair.seconds / pair.eval_seconds)]
    ratio = statistics.geometric_mean(pair.seconds / pair.eval_seconds for pair in timed)
    slowest = max(timed, key=lambda pair: pair.seconds)
    print(f"{title}: {dict(Counter(pair.verdict for pair in pairs))}")
    print(f"  {ratio:.2f} of the time of evaluating both, in geometric mean")
    print(f"  slowest: {slowest.file}, {slowest.seconds:.3g} s")
    for pair in pairs:
        if pair.is_wrong or pair.verdict == "unknown" or "shortest" in pair.note:
            print(f"  {'WRONG ' if pair.is_wrong else ''}{pair.file}: {pair.verdict}, {pair.note}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of .dft and .json files")
    parser.add_argument("--only", default="", help="a regular expression for the files to run")
    parser.add_argument("--jobs", type=int, default=1, help="files to run side by side")
    options = parser.parse_args()
    cases = [case for case in find_cases(options.corpus, options.only) if case.time is not None]
    if not cases:
        parser.error(f"no fault trees in {options.corpus}")
    FOLDER.mkdir(exist_ok=True)
    with ProcessPoolExecutor(options.jobs) as pool:
        pairs = [pair for both in pool.map(run_pairs, cases) for pair in both]
    with FOLDER.with_suffix(".csv").open("w", newline="") as file:
        csv.writer(file).writerows([[field.name for field in fields(Pair)], *map(astuple, pairs)])
    for against in ("copy", "mutant"):
        report(f"Against a {against}", [pair for pair in pairs if pair.against == against])
    return 1 if any(pair.is_wrong for pair in pairs) else 0


if __name__ == "__main__":
    sys.exit(main())
