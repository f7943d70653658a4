"""These tests run outside the checkout, on what scripts/test-installed has installed."""

import os
import subprocess
from pathlib import Path

import pytest

PREFIXES = [Path(each) for each in os.environ.get("FAILTIME_PREFIXES", "/usr").split(":")]


@pytest.fixture(params=PREFIXES, ids=lambda path: path.name)
def prefix(request):
    return request.param


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """Runs a command in an empty folder, and returns what it prints."""
    monkeypatch.chdir(tmp_path)

    def run(*command, status=0):
        done = subprocess.run([str(each) for each in command], capture_output=True, text=True, timeout=600)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.fixture
def packaged():
    return PREFIXES[0]
