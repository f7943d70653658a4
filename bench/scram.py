"""Times the whole process beside SCRAM on each Open-PSA tree of a folder, and a long curve on its own."""

import argparse
import json
import re
import statistics
import sys
from pathlib import Path

from failtime_side import BUILD
from process import Process, run_process

CAP_SECONDS = 300
SCRAM_ROUNDING = 6e-6


def failtime(*arguments: str | Path) -> list[str | Path]:
    return [BUILD / "failtime", *arguments, "--format", "json"]


def best_of_some(command: list[str | Path]) -> Process:
    first = run_process(command, 1, CAP_SECONDS)
    return first if first.seconds > 10 else run_process(command, 5 if first.seconds < 1 else 3, CAP_SECONDS)


def compare(path: Path) -> tuple[Process, Process] | None:
    """Prints a row. Empty if SCRAM does not finish."""
    own = best_of_some(failtime("eval", path))
    peer = best_of_some(["scram", "--bdd", "--probability", "1", "-l", "1", path])
    point = json.loads(own.output)["points"][0]
    exact = point["unreliability"]
    answer = f"{exact:.6g}" if exact is not None else f"{point['lower']:.6g} to {point['upper']:.6g}"
    found = re.search(r'<sum-of-products[^>]* probability="([^"]+)"', peer.output)
    ratios = f"{peer.seconds / own.seconds:7.1f} {peer.cpu / own.cpu:7.1f}" if found else "SCRAM gave up  "
    print(
        f"{path.stem:<10} {own.seconds:8.3f} {own.megabytes:6.0f} {peer.seconds:8.3f} {peer.megabytes:6.0f}",
        ratios,
        answer,
        flush=True,
    )
    if found and (exact is None or abs(exact / float(found[1]) - 1) > SCRAM_ROUNDING):
        sys.exit(f"{path}: SCRAM has {found[1]}")
    return (own, peer) if found else None


def summarise(title: str, pairs: list[tuple[Process, Process]]) -> None:
    walls = [peer.seconds / own.seconds for own, peer in pairs]
    cpus = [peer.cpu / own.cpu for own, peer in pairs]
    print(
        f"{title} ({len(pairs)}): {statistics.geometric_mean(walls):.1f} times as fast,",
        f"at least {min(walls):.1f};",
        f"in processor time {statistics.geometric_mean(cpus):.1f}, at least {min(cpus):.1f};",
        f"at most {max(own.megabytes / peer.megabytes for own, peer in pairs):.2f} of the memory",
    )


def time_curve(path: Path) -> None:
    """The tree's constant probabilities become rates."""
    model = BUILD / "bench/curve.xml"
    model.parent.mkdir(exist_ok=True)
    law = r"<exponential>\g<0><system-mission-time/></exponential>"
    model.write_text(re.sub(r"<float [^>]*/>", law, path.read_text()))
    command = failtime("eval", model, "--time", "0.001:10:0.001")
    vector, scalar = (run_process(each, 1) for each in (command, [*command, "--disable", "vector"]))
    points = zip(*(json.loads(each.output)["points"] for each in (vector, scalar)), strict=True)
    error = max(abs(a[key] / b[key] - 1) for a, b in points for key in ("reliability", "unreliability"))
    parts = json.loads(run_process(failtime("eval", path, "--explain"), 1).output)["parts"]
    print(
        f"10,000 times on {path.stem} ({parts[0]['size']}): {vector.seconds:.2f} s,",
        f"scalar {scalar.seconds:.2f} s,",
        f"{scalar.seconds / vector.seconds:.1f} times as fast; the values differ by {error:.0e} at most",
    )
    if error > 1e-12:
        sys.exit("the two paths disagree")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="a pattern that the names must hold")
    parser.add_argument("--curve", default="edf9204", help="the tree for the long curve")
    arguments = parser.parse_args()
    paths = [path for path in sorted(arguments.folder.rglob("*.xml")) if re.search(arguments.only, path.stem)]
    print("tree        seconds     MB  SCRAM s     MB   ratio  of CPU unreliability")
    pairs = [pair for path in paths if (pair := compare(path))]
    if pairs:
        summarise("All that SCRAM finishes", pairs)
        summarise("Its hardest", sorted(pairs, key=lambda pair: pair[1].seconds)[-5:])
    for path in paths:
        if path.stem == arguments.curve:
            time_curve(path)


if __name__ == "__main__":
    main()
