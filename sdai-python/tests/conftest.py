"""The tests run against the installed package. They read the same variables as the Rust tests."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import sdai

ROOT = Path(__file__).resolve().parents[2]
WORKSHOP = ROOT / "schemas/workshop.stp"
CORPUS = (ROOT / (os.environ.get("SDAI_CORPUS") or "../shared/corpus")).resolve()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("SDAI_REQUIRE_ALL") == "1":
        report.outcome = "failed"
        report.longrepr = f"{report.longrepr[2]}, and SDAI_REQUIRE_ALL=1 forbids that"
    return report


@pytest.fixture(autouse=True)
def _sandbox(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setenv("SDAI_SCHEMA_PATH", str(ROOT / "schemas/workshop.exp"))


@pytest.fixture
def corpus(monkeypatch):
    if not CORPUS.is_dir():
        pytest.skip("needs the corpus")
    monkeypatch.setenv("SDAI_SCHEMA_PATH", str(CORPUS / "schemas"), prepend=os.pathsep)
    return CORPUS


@pytest.fixture
def model():
    return sdai.open(WORKSHOP)


@pytest.fixture
def large():
    """A file of many chunks, blocks and tasks."""
    head, tail = WORKSHOP.read_text().split("DATA;")
    rows = (f"#{n}=CUSTOMER({n},'Customer number {n}',());\n" for n in range(100, 30_000))
    path = Path("large.stp")
    path.write_text(f"{head}DATA;\n{''.join(rows)}{tail}")
    return path


def open_quietly(path, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sdai.DataWarning)
        return sdai.open(path, **options)


def text_of(model):
    return "\n".join(map(repr, model))


def python(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=240)


def command(*arguments):
    """Runs the `sdai` that the wheel installed."""
    return python(Path(sys.executable).with_name("sdai"), *arguments)
