"""How the whole process scales on the SEN+ network model: with its size, and with the number of times."""

import json
import math
import sys
from pathlib import Path

from process import run_process

ROOT = Path(__file__).resolve().parent.parent
MODEL = ROOT / "models/sen/sen_plus_network"
RATE, DORMANCY = 1e-5, 0.1


def run(arguments: list[str], repeats: int) -> tuple[float, float, str]:
    """The least wall time in seconds, the peak memory in megabytes, and the output."""
    process = run_process([ROOT / "build/failtime", *arguments, "--format", "json"], repeats)
    if process.status != 0:
        sys.exit(f"failtime {' '.join(arguments)} failed")
    return process.seconds, process.megabytes, process.output


def closed_form(size: int, hours: float) -> float:
    """The unreliability by the published formula, with a spare for each input switch."""

    def log_pair(length: float) -> float:
        return math.log1p(-(math.expm1(-RATE * hours * length) ** 2))

    log_spare = math.log1p(-math.expm1(-DORMANCY * RATE * hours) / DORMANCY)
    log_series = -RATE * hours * size + log_spare * size / 2
    return -math.expm1(log_series + log_pair(1) * size / 4 + log_pair((math.log2(size) - 2) * size / 4))


def main() -> None:
    print("N      switches  eval s  us/switch  MB   equiv s  MB   error against the formula")
    for size in (2048, 4096, 8192, 16384, 32768, 65536):
        switches = size // 2 * (size.bit_length() + 1)
        setting = ["--set", f"N={size}"]
        seconds, memory, text = run(["eval", f"{MODEL}.dft", *setting, "--time", "1", "--mttf"], 5)
        proof_seconds, proof_memory, _ = run(["equiv", f"{MODEL}.dft", f"{MODEL}.drbd", *setting], 3)
        error = abs(json.loads(text)["points"][0]["unreliability"] / closed_form(size, 1) - 1)
        print(
            f"{size:<6} {switches:<9} {seconds:<7.3f} {seconds / switches * 1e6:<10.2f} {memory:<4.0f}",
            end=" ",
        )
        print(f"{proof_seconds:<8.3f} {proof_memory:<4.0f} {error:.0e}")
        if error > 1e-9:
            sys.exit("the answer is wrong")
    command = ["eval", f"{MODEL}.dft", "--set", "N=2048", "--time"]
    one, thousand = (run([*command, times], 21)[0] for times in ("100", "100:100000:100"))
    print(f"N = 2048: 1 time {one * 1e3:.1f} ms, 1000 times {thousand * 1e3:.1f} ms, {thousand / one:.2f}x")


if __name__ == "__main__":
    main()
