"""How often the 95% intervals of `simulate --plain` cover the exact value, on seeded random models.

Each run has a model and a seed of its own. The exact value is that of `eval`, or a closed form.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
LEAST_COVERAGE = 0.93
TIMES = ",".join(f"{100 * 1.12**step:.4g}" for step in range(-40, 16, 3))


@dataclass(frozen=True)
class Case:
    model: str
    options: list[str]
    measure: str
    exact: float


def call(program: str, command: str, model: str, options: list[str], seconds: float) -> tuple[int, Any]:
    arguments = [command, "-", "--format", "json", "--threads", "1", "--timeout", str(seconds), *options]
    process = subprocess.run([program, *arguments], input=model, capture_output=True, text=True, check=False)
    return process.returncode, json.loads(process.stdout) if process.stdout else None


def log_uniform(dice: random.Random, low: float, high: float) -> float:
    return float(f"{math.exp(dice.uniform(math.log(low), math.log(high))):.3g}")


def erlang_law(dice: random.Random) -> str:
    phases = dice.choice([1, 1, 2, 4])
    return f"lambda={phases / log_uniform(dice, 50, 300):.3g} phases={phases}"


def any_law(dice: random.Random) -> str:
    """Lives of about 100. Half of the Weibull and log-normal laws are at the edge of their range."""
    scale, kind = log_uniform(dice, 50, 300), dice.random()
    if kind < 0.45:
        shape = dice.choice([0.4, 20, 50, *(log_uniform(dice, 0.4, 50) for _ in range(3))])
        return f"shape={shape} scale={scale}"
    if kind < 0.8:
        stddev = dice.choice([3, 2.5, log_uniform(dice, 0.05, 3), log_uniform(dice, 0.5, 3)])
        return f"mean={math.log(scale):.3g} stddev={stddev}"
    if kind < 0.9:
        shape = log_uniform(dice, 0.1, 20)
        return f"life=gamma({shape}, {scale / shape:.3g})"
    return erlang_law(dice)


def static_gate(dice: random.Random, inputs: list[str]) -> str:
    return f"atleast({dice.randint(1, len(inputs))}, {', '.join(inputs)})"


def static_model(dice: random.Random, law: Callable[[], str], most: int) -> str:
    names = [f"C{i}" for i in range(dice.randint(2, most))]
    gates = [static_gate(dice, dice.sample(names, dice.randint(2, len(names)))) for _ in range(3)]
    top = static_gate(dice, gates[: dice.randint(2, 3)]) if len(names) > 3 else gates[0]
    return f"toplevel {top}; " + " ".join(f"{name} {law()};" for name in names)


def dynamic_model(dice: random.Random, law: Callable[[], str], kinds: list[str], most: int = 3) -> str:
    gates, statements = [], []
    for part in range(dice.randint(1, most)):
        kind = dice.choice(kinds)
        names = [f"C{part}_{i}" for i in range(dice.randint(2, most))]
        gates.append(f"{kind}({', '.join(names)})")
        alike = law() if dice.random() < 0.4 else ""
        for name in names:
            dormancy = f" dorm={dice.choice([0.5, 0.3, 0.1, 0.01][: most + 1])}" if kind == "wsp" else ""
            statements.append(f"{name} {alike or law()}{dormancy};")
    return f"toplevel {static_gate(dice, gates) if len(gates) > 1 else gates[0]}; " + " ".join(statements)


def lasting_model(dice: random.Random, static_share: float, kinds: list[str]) -> str:
    if dice.random() < static_share:
        return static_model(dice, lambda: any_law(dice), 10)
    return dynamic_model(dice, lambda: any_law(dice), kinds)


def repair(dice: random.Random) -> str:
    return f" repair={log_uniform(dice, 0.01, 0.3)}"


def markovian_model(dice: random.Random) -> str:
    return dynamic_model(dice, lambda: erlang_law(dice) + repair(dice), ["wsp", "csp", "pand", "and"], 2)


class Cases:
    """Each method gives a case, or None if `eval` does not solve its model quickly."""

    def __init__(self, program: str) -> None:
        self.program = program

    def solve(self, model: str, options: list[str]) -> Any:
        status, result = call(self.program, "eval", model, options, 1)
        return result if status == 0 else None

    def at_a_time(self, dice: random.Random, model: str, measure: str, least: float) -> Case | None:
        options = ["--availability"] if measure == "unavailability" else []
        result = self.solve(model, [*options, "--time", TIMES])
        points = [point for point in result["points"] if least < point[measure] < 0.99] if result else []
        if not points:
            return None
        point = dice.choice(points)
        return Case(model, [*options, "--time", str(point["time"])], measure, point[measure])

    def unreliability(self, dice: random.Random, method: str) -> Case | None:
        if method == "direct" and dice.random() < 0.15:
            return self.at_a_time(dice, markovian_model(dice), "unreliability", 1e-3)
        kinds = ["wsp", "wsp", "csp", "pand", "por", "and"]
        model = lasting_model(dice, 1 if method == "stratified" else 0.2, kinds)
        return self.at_a_time(dice, model, "unreliability", 1e-3 if method == "direct" else 1e-100)

    def mttf(self, dice: random.Random, _: str) -> Case | None:
        if dice.random() < 0.1:
            model = static_model(dice, lambda: erlang_law(dice) + repair(dice), 3)
        else:
            model = lasting_model(dice, 0.5, ["wsp", "csp", "and"])
        result = self.solve(model, ["--mttf"])
        return Case(model, ["--mttf"], "mttf", result["mttf"]) if result else None

    def availability(self, dice: random.Random, _: str) -> Case | None:
        if dice.random() < 0.5:
            return self.at_a_time(dice, markovian_model(dice), "unavailability", 1e-2)
        # Without repair, any law has an exact value at a time. These end soon, and so leave a long run.
        steep = f"shape={log_uniform(dice, 1, 50)} scale=200"
        model = static_model(
            dice, lambda: steep if dice.random() < 0.3 else erlang_law(dice) + repair(dice), 5
        )
        return self.at_a_time(dice, model, "unavailability", 1e-2)

    def long_run(self, dice: random.Random, _: str) -> Case | None:
        kind = dice.random()
        if kind < 0.15:
            return inspected_pair(dice)
        if kind < 0.3:
            model = markovian_model(dice)
        elif kind < 0.5:
            model = f"toplevel A; A {any_law(dice)}{repair(dice)};"
        else:
            model = static_model(dice, lambda: any_law(dice) + repair(dice), 3)
        result = self.solve(model, ["--availability"])
        if not result or result["unavailability"] < 1e-5:
            return None
        return Case(model, ["--availability"], "unavailability", result["unavailability"])


def inspected_pair(dice: random.Random) -> Case:
    """Each is down from the end of its life to the next inspection, and their periods drift apart."""
    model, exact = "toplevel and(A, B);", 1.0
    for name in "AB":
        shape, period = dice.choice([1, 50, log_uniform(dice, 0.7, 50)]), round(dice.uniform(10, 80), 5)
        periods = sum(math.exp(-((count * period / 100) ** shape)) for count in range(2000))
        exact *= 1 - 100 * math.gamma(1 + 1 / shape) / (periods * period)
        model += f" {name} shape={shape} scale=100; I{name} = insp({period}, {name});"
    return Case(model, ["--availability"], "unavailability", exact)


def limits_in(result: Any, case: Case) -> tuple[float, float]:
    values = result["points"][0] if "--time" in case.options else result
    prefix = "" if case.measure == "unreliability" else f"{case.measure}_"
    lower, upper = values[f"{prefix}lower"], values[f"{prefix}upper"]
    return float(lower), math.inf if upper is None else float(upper)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build/failtime"))
    parser.add_argument("--runs", type=int, default=1000, help="for each row")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--only", default="", help="the rows whose name has this in it")
    parser.add_argument("--verbose", action="store_true", help="list the runs that miss or cannot tell")
    arguments = parser.parse_args()
    cases = Cases(arguments.program)
    rows = [
        *(
            (cases.unreliability, method, [2000, 10000])
            for method in ("direct", "stratified", "rare", "auto")
        ),
        (cases.mttf, "direct", [300, 2000, 20000]),
        (cases.availability, "direct", [200]),
        (cases.long_run, "direct", [20, 50]),
    ]
    print("measure and method        runs  cannot tell  covered  median width")
    is_met = True
    for make, method, sample_counts in rows:
        name = f"{make.__name__} {method}"
        if arguments.only not in name:
            continue
        covered, widths = 0, []
        for seed in range(arguments.first, arguments.first + arguments.runs):
            dice = random.Random(f"{name} {seed}")
            while not (case := make(dice, method)):
                pass
            options = [*case.options, "--plain", "--method", method, "--seed", str(seed)]
            options += ["--samples", str(dice.choice(sample_counts))]
            status, result = call(arguments.program, "simulate", case.model, options, 30)
            verdict = "cannot tell"
            if status == 0 and not any("cannot tell" in note for note in result.get("notes", [])):
                lower, upper = limits_in(result, case)
                widths.append((upper - lower) / case.exact)
                is_covered = lower <= case.exact * (1 + 2e-9) and case.exact * (1 - 2e-9) <= upper
                covered += is_covered
                verdict = (
                    "" if is_covered else f"missed: {lower / case.exact:.4g} to {upper / case.exact:.4g}"
                )
            if arguments.verbose and verdict:
                print(f"{verdict} of {case.exact:.4g}; {' '.join(options)}; {case.model}", file=sys.stderr)
        coverage, untold = covered / max(len(widths), 1), 1 - len(widths) / arguments.runs
        width = statistics.median(widths or [math.inf])
        print(f"{name:<25} {arguments.runs:<5} {untold:<12.1%} {coverage:<8.1%} {width:.1%}", flush=True)
        is_met = is_met and coverage >= LEAST_COVERAGE
    sys.exit(0 if is_met else 1)


if __name__ == "__main__":
    main()
