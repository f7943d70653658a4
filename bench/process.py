"""Measures a whole process."""

import math
import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Process:
    seconds: float
    cpu: float
    megabytes: float
    status: int
    output: str


def run_once(command: Sequence[str | Path], cap: float) -> Process:
    # A child's peak memory starts from its parent's, so a small program stands between it and Python.
    with tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("r") as peak:
        started = time.perf_counter()
        process = subprocess.Popen(
            ["time", "--quiet", "-f", "%M", "-o", peak.name, *command],
            stdout=output,
            stderr=subprocess.DEVNULL,
        )
        timer = threading.Timer(
            min(cap, threading.TIMEOUT_MAX), subprocess.run, [["pkill", "-KILL", "-P", str(process.pid)]]
        )
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        timer.cancel()
        output.seek(0)
        return Process(
            seconds, usage.ru_utime + usage.ru_stime, int(peak.read()) / 1024, status, output.read()
        )


def run_process(command: Sequence[str | Path], repeats: int, cap: float = math.inf) -> Process:
    """The fastest of some runs. Past `cap` seconds a run is killed."""
    return min((run_once(command, cap) for _ in range(repeats)), key=lambda each: each.seconds)
