"""Fixtures for the tests that drive the command and real Spark."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pyarrow.csv
import pytest

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT / "testdata/conformance"))


@pytest.fixture(scope="session")
def binary():
    """The command that `cargo test` or `cargo build` last built."""
    return str(Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug/featherwork")


@pytest.fixture(scope="session")
def featherwork(binary):
    def run(*arguments):
        done = subprocess.run([binary, *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    return run


@pytest.fixture(scope="module")
def spark():
    if not shutil.which("java"):
        pytest.skip("Spark needs Java")
    import record

    session = record.start()
    yield session
    session.stop()


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def penguins():
    options = pyarrow.csv.ConvertOptions(strings_can_be_null=True)
    return pyarrow.csv.read_csv(ROOT / "testdata/penguins/penguins.csv", convert_options=options)


@pytest.fixture(scope="session")
def penguins_spec():
    return (ROOT / "testdata/penguins/pipeline.json").read_text()
