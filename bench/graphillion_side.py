"""Prints the seconds and the reliability between the first and the last vertex of a list of edges of 0.9."""

import sys
import time
from pathlib import Path

from graphillion import GraphSet


def main(listing: Path, order: str) -> None:
    edges = [tuple(map(int, line.split(","))) for line in listing.read_text().split()]
    started = time.perf_counter()
    GraphSet.set_universe(edges, traversal=order)
    value = GraphSet.reliability(dict.fromkeys(GraphSet.universe(), 0.9), [0, max(map(max, edges))])
    print(time.perf_counter() - started, value)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
