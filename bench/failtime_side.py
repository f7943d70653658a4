"""Runs failtime on one case, timed inside the process."""

import json
import subprocess
from pathlib import Path

from cases import CAP_SECONDS, Case, Run

BUILD = Path(__file__).resolve().parent.parent / "build"


def run_timed(*arguments: str | Path) -> Run:
    command = [BUILD / "bench/timed", *arguments, "--timeout", str(CAP_SECONDS)]
    result = json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    return Run(**{**result, "value": float(result.get("value", "nan"))})


def run_failtime(case: Case) -> Run:
    return run_timed("eval", case.path, *(["--mttf"] if case.time is None else ["--time", str(case.time)]))
