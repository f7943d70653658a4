"""The cases of the comparison with Storm, and what a run of one gives."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

CAP_SECONDS = 30.0
QUICK_FILES = (
    r"toy/(cas|cps|mas|mdcs|ftpp_standard)\.|hecs_3_2_2_up|cm_2_1_3_dp_f|rc_3_3_sc|sf\.1-6|vgs_5\.json"
)


@dataclass(frozen=True)
class Case:
    path: Path
    name: str
    time: float | None  # None asks for the MTTF.

    @property
    def measure(self) -> str:
        return "mttf" if self.time is None else "unreliability"


@dataclass(frozen=True)
class Run:
    status: str  # solved, bounds, timeout or refused
    seconds: float = math.nan
    value: float = math.nan
    peak_megabytes: float = math.nan
    grown_megabytes: float = math.nan
    note: str = ""


def mission_time(name: str) -> float:
    """A time at which the system has a fair chance of having failed, in its own units."""
    for family, time in (("vgs", 10000), ("railway", 90), ("hecs", 100), ("qcomp/ftpp", 100)):
        if family in name:
            return time
    return 1


def find_cases(corpus: Path, pattern: str) -> list[Case]:
    cases = []
    for path in sorted([*corpus.rglob("*.dft"), *corpus.rglob("*.json")]):
        name = str(path.relative_to(corpus))
        repairable = re.search(r"repair=|insp", path.read_text(errors="replace"))
        if re.search(pattern, name) and not repairable:
            cases += [Case(path, name, mission_time(name)), Case(path, name, None)]
    return cases


def resident_megabytes(field: str) -> float:
    found = re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(found.group(1)) / 1024 if found else math.nan
