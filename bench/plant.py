"""Times the total of each flat plant model beside SCRAM on its twin with event trees, and compares them."""

import argparse
import json
import re
import sys
from pathlib import Path

from process import run_once
from scram import CAP_SECONDS, SCRAM_ROUNDING, failtime

RUNS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "flat", type=Path, help="a folder of models whose gate CD is the or of their sequences"
    )
    parser.add_argument("twins", type=Path, help="a folder of the same models with event trees")
    arguments = parser.parse_args()
    print("model          CPU s     MB  SCRAM s     MB   ratio total")
    for path in sorted(arguments.flat.glob("*.xml")):
        commands: list[list[str | Path]] = [
            failtime("eval", path, "--top", "CD"),
            ["scram", "--bdd", "--probability", "1", "-l", "1", arguments.twins / path.name],
        ]
        own, peer = (
            min((run_once(command, CAP_SECONDS) for _ in range(RUNS)), key=lambda run: run.cpu)
            for command in commands
        )
        total = json.loads(own.output)["points"][0]["unreliability"]
        theirs = sum(map(float, re.findall(r'<sequence name="[^"]*" value="([^"]+)"', peer.output)))
        print(
            f"{path.stem:<11} {own.cpu:8.3f} {own.megabytes:6.0f} {peer.cpu:8.3f} {peer.megabytes:6.0f}",
            f"{peer.cpu / own.cpu:7.1f} {total:.9g}",
            flush=True,
        )
        if abs(theirs / total - 1) > SCRAM_ROUNDING:
            sys.exit(f"{path}: the sequences of SCRAM add up to {theirs}")


if __name__ == "__main__":
    main()
