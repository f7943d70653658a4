"""Records what a released program does, for release_test.cpp: python3 record.py PROGRAM FOLDER

The folder has the models and `commands.txt`, and gets `transcript.txt` and `flags.txt`. Record a folder
once, with the program of its release, and never again.
"""

import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

MODELS = Path(__file__).resolve().parents[2] / "models"


def commands_of(folder):
    for line in (folder / "commands.txt").read_text().splitlines():
        if line.startswith("#"):
            continue
        if "MODEL" in line:
            for model in sorted([*MODELS.rglob("*.dft"), *MODELS.rglob("*.drbd")]):
                yield line.replace("MODEL", str(model.relative_to(MODELS.parent)))
        elif line:
            yield line


def main():
    program, folder = (Path(each).resolve() for each in sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(folder, scratch, dirs_exist_ok=True)
        Path(scratch, "models").symlink_to(MODELS)

        def run(*arguments):
            return subprocess.run([program, *arguments], cwd=scratch, capture_output=True, text=True)

        with (folder / "transcript.txt").open("w") as transcript:
            for command in commands_of(folder):
                done = run(*shlex.split(command))
                is_for_programs = re.search("--format (json|csv)", command)
                transcript.write(f"$ {command}\n{done.returncode}\n{done.stdout if is_for_programs else ''}")
        with (folder / "flags.txt").open("w") as flags:
            for name in re.findall(r"^  ([a-z]+)  ", run("--help").stdout, re.MULTILINE):
                options = re.findall(r"^  (-\S+(?: [A-Za-z])?)", run(name, "--help").stdout, re.MULTILINE)
                print(name, *(re.sub(" .", "=", each) for each in options), file=flags)


if __name__ == "__main__":
    main()
