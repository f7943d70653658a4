import json
import math
import re
import subprocess
from importlib import metadata
from pathlib import Path

import pytest


def commands_of(shell, program):
    return re.findall(r"^  ([a-z]+)  ", shell(program, "--help"), re.MULTILINE)


def test_main_job(prefix, shell):
    program, sen = prefix / "bin/failtime", prefix / "share/failtime/models/sen/sen_plus_terminal"
    assert re.fullmatch(r"failtime \d+\.\d+\.\d+\n", shell(program, "--version"))
    assert shell(program, "equiv", f"{sen}.dft", f"{sen}.drbd").startswith("equivalent")
    result = json.loads(
        shell(program, "eval", f"{sen}.dft", "--without-spares", "--time", 1000, "--format", "json")
    )
    switch = math.exp(-0.01)
    assert result["points"][0]["reliability"] == pytest.approx(
        switch**2 * (1 - (1 - switch**6) ** 2), rel=1e-9
    )
    shell(program, "plot", f"{sen}.dft", "--compare-spares", "-o", "plot.png")
    shell(program, "draw", f"{sen}.drbd", "--time", 1000, "-o", "model.pdf")
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")
    assert "Upper[1..6]" in shell("pdftotext", "model.pdf", "-")
    assert "libmpi" not in shell("ldd", program)


COMPILED_IN = {"antlr4", "boost", "cli11", "fmt", "nlohmann-json", "random123"}


def test_notices_of_the_program(prefix):
    folder = prefix / "share/doc/failtime"
    notices = {each.stem: each.read_text() for each in (folder / "notices").glob("*.txt")}
    assert set(notices) == COMPILED_IN
    assert all("copyright" in text.lower() for text in notices.values())
    assert (folder / "NOTICE.md").is_file()


def test_notices_of_the_wheel():
    files = metadata.files("failtime")
    bundled = {
        re.match(r"lib([a-z0-9]+)", each.name)[1] for each in files if each.parts[0] == "failtime.libs"
    }
    notices = {each.stem for each in files if each.parent.name == "notices"}
    assert "gsl" in bundled
    # GSL's own BLAS comes under GSL's notice.
    assert (bundled - {"gslcblas"}) | COMPILED_IN | {"pybind11"} <= notices


def test_separate_cmake_project(prefix, shell):
    shell(
        "cmake",
        "-S",
        prefix / "share/failtime/example",
        "-B",
        "build",
        "-G",
        "Ninja",
        f"-DCMAKE_PREFIX_PATH={prefix}",
    )
    shell("cmake", "--build", "build")
    printed = shell("build/study")
    means = [float(each) for each in re.findall(r"MTTF (\S+)", printed)]
    valve, pump = 1e-5, 1e-4
    assert means == pytest.approx(
        [
            (1 + pump * (1 + dormancy) / (valve + pump)) / (valve + pump * (1 + dormancy))
            for dormancy in (0, 0.5, 1)
        ],
        rel=1e-5,
    )
    assert "different" in printed


def test_help_and_manual_have_an_example_of_each_command(packaged, shell):
    program = packaged / "bin/failtime"
    manual = subprocess.run(
        ["man", "--warnings", "-M", packaged / "share/man", "failtime"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert not manual.stderr
    commands = commands_of(shell, program)
    assert {"eval", "draw", "report"} < set(commands)
    for command in commands:
        assert f"Example:\n  failtime {command} " in shell(program, command, "--help")
        assert f"failtime {command} " in manual.stdout


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("failtime eq", ["equiv"]),
        ("failtime eval a.dft --mt", ["--mttf"]),
        ("failtime draw --format p", ["pdf", "png"]),
    ],
)
def test_completion(packaged, shell, line, expected):
    share = packaged / "share"
    words = f"COMP_WORDS=({line}); COMP_CWORD={line.count(' ')}"
    bash = shell(
        "bash",
        "-c",
        f'. {share}/bash-completion/completions/failtime; {words}; _failtime; echo "${{COMPREPLY[@]}}"',
    )
    assert sorted(bash.split()) == expected
    fish = shell(
        "fish",
        "--no-config",
        "-c",
        f"set -p PATH {packaged}/bin; source {share}/fish/vendor_completions.d/failtime.fish;"
        f"complete -C '{line}'",
    )
    assert sorted(each.split("\t")[0] for each in fish.splitlines()) == expected
    shell("zsh", "-n", share / "zsh/vendor-completions/_failtime")
