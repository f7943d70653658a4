"""The simulator beside Storm's, on more threads and processes, and on the real wiring of SEN+."""

import json
import math
import statistics
import sys
import time
from pathlib import Path
from typing import Any

import stormpy.dft
from process import Process, run_process

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = str(ROOT / "build/failtime")
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2"]
WIRING = [str(ROOT / "models/wiring/shuffle_exchange.drbd"), "--set", "rate=1"]
# Each at a time when few samples have a failure, and at one when about half of them fail the top.
TREES = [
    ("qcomp/hecs/hecs.false-1-1.dft", (1, 5000)),
    ("qcomp/hecs/hecs.false-3-2.dft", (1, 5000)),
    ("qcomp/ftpp/ftpp.1-1-false.dft", (1, 10000)),
    ("qcomp/ftpp/ftpp.4-2-false.dft", (1, 5000)),
]


def run(arguments: list[str], repeats: int = 1, lead: list[str] | None = None) -> tuple[Process, Any]:
    process = run_process([*(lead or []), PROGRAM, *arguments, "--format", "json"], repeats)
    if process.status != 0:
        sys.exit(f"failtime {' '.join(arguments)} failed")
    return process, json.loads(process.output)


def direct(path: Path, hours: float, samples: float, threads: int) -> list[str]:
    sampling = ["--plain", "--method", "direct", "--samples", f"{samples:.0f}", "--threads", str(threads)]
    return ["simulate", str(path), "--time", str(hours), *sampling]


def in_storm(path: Path, hours: float) -> tuple[float, int, int]:
    """Samples per second inside the process, the failures, and the samples."""
    simulator = stormpy.dft.DFTSimulator(
        stormpy.dft.prepare_for_analysis(stormpy.dft.load_dft_galileo_file(str(path)))
    )
    started, failures, samples = time.perf_counter(), 0, 0
    while time.perf_counter() - started < 2:
        failures += simulator.simulate_traces(hours, 2000)
        samples += 2000
    return samples / (time.perf_counter() - started), failures, samples


def beside_storm(corpus: Path) -> None:
    print("tree                 time   Storm /s  failtime /s  ratio  estimates")
    for name, times in TREES:
        for hours in times:
            theirs, failures, count = in_storm(corpus / name, hours)
            samples = 4e7 if hours == 1 else 1e6
            process, result = run(direct(corpus / name, hours, samples, 1), 2)
            ours, value = samples / process.seconds, result["points"][0]["unreliability"]
            if abs(failures - value * count) > 5 * math.sqrt(value * count * (1 + count / samples)) + 2:
                sys.exit(f"{name}: Storm estimates {failures / count}, and failtime {value}")
            print(
                f"{Path(name).stem:<20} {hours:<6} {theirs:<9.3g} {ours:<12.3g} {ours / theirs:<6.0f}",
                end=" ",
            )
            print(f"{failures / count:.4g} {value:.4g}")


def in_parallel(corpus: Path) -> None:
    """The settings take turns, so that a machine whose speed drifts favours none of them."""
    path, samples = corpus / TREES[3][0], 2e7
    settings = {"one thread": (1, None), "two threads": (2, None), "two ranks": (1, MPIRUN)}
    seconds = dict.fromkeys(settings, math.inf)
    results = []
    for _ in range(3):
        for name, (threads, lead) in settings.items():
            process, result = run(direct(path, 5000, samples, threads), 1, lead)
            seconds[name] = min(seconds[name], process.seconds)
            results.append(result)
    if any(result != results[0] for result in results):
        sys.exit("the result depends on the threads or the ranks")
    print(f"\n{samples:.0e} samples")
    for name, least in seconds.items():
        print(f"{name}: {least:.2f} s, {seconds['one thread'] / least:.2f} times as fast")
    for count in (1e4, 1e6, 1e9):
        print(f"{count:.0e} samples at time 1: {run(direct(path, 1, count, 2))[0].megabytes:.1f} MB")


def wiring() -> None:
    print("\n6000 stratified samples: median error over 41 seeds, absolute and relative")
    for top, size in (("Terminal", 2048), ("Broadcast", 1024), ("Network", 16)):
        for switch in (0.99, 0.999):
            model = [*WIRING, "--top", top, "--set", f"N={size}", "--time", f"-ln({switch})"]
            truth = run(["eval", *model])[1]["points"][0]["reliability"]
            sampling = ["simulate", *model, "--plain", "--method", "stratified", "--samples", "6000"]
            values = [
                run([*sampling, "--seed", str(seed)])[1]["points"][0]["reliability"] for seed in range(41)
            ]
            error = statistics.median(abs(value - truth) for value in values)
            print(f"{top:<10} N = {size:<5} r = {switch:<6} {error:.5%} {error / truth:.4%}")
    print("\nN = 2048, switches of 0.999, 6000 samples")
    for top in ("Terminal", "Broadcast", "Network"):
        model = [*WIRING, "--top", top, "--set", "N=2048", "--time", "-ln(0.999)"]
        process, result = run(["simulate", *model, "--plain", "--samples", "6000"])
        point = result["points"][0]
        limits = f"{point['reliability_lower']:.6g} to {point['reliability_upper']:.6g}"
        print(f"{top:<10} {point['reliability']:.6g} ({limits}) in {process.seconds:.2f} s")


if __name__ == "__main__":
    beside_storm(Path(sys.argv[1]))
    in_parallel(Path(sys.argv[1]))
    wiring()
