"""The Python examples of the manual."""

import os
import re
import shutil
import subprocess
import sys

import pytest

PAGES = [
    "README.md",
    *(f"docs/{it}.md" for it in ("python", "decision-tree", "engines", "predictors", "serving")),
]


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run(page, root, tmp_path, monkeypatch):
    for data in ("penguins", "conformance/cases/scoring-4.3/LogisticRegression-binary"):
        shutil.copytree(root / "testdata" / data, tmp_path / "testdata" / data)
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (root / page).read_text("utf-8"), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})


def type_errors(code, root, tmp_path):
    """mypy's errors with the project's settings, each as its line's number and its code."""
    (tmp_path / "example.py").write_text(code, "utf-8")
    options = ["--config-file", root / "pyproject.toml", "--follow-imports=silent"]
    command = [sys.executable, "-m", "mypy", *options, tmp_path / "example.py"]
    paths = {"MYPYPATH": str(root / "crates/python/python")}
    done = subprocess.run(command, cwd=root, env=os.environ | paths, capture_output=True, text=True)
    assert done.returncode in (0, 1) and "source file" in done.stdout, done.stdout + done.stderr
    return re.findall(r"example\.py:(\d+): error: .*\[([\w-]+)\]", done.stdout)


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_have_the_right_types(page, root, tmp_path):
    examples = re.findall(r"```python\n(.*?)```", (root / page).read_text("utf-8"), re.DOTALL)
    assert type_errors("\n".join(examples), root, tmp_path) == []


@pytest.mark.parametrize("module", ["featherwork", "featherwork.ml.feature"])
def test_the_stubs_catch_mistakes(module, root, tmp_path):
    code = f"""from {module} import StringIndexer
model = StringIndexer().setInputCol("x").fit([]).setHandleInvalid("keep")
labels: list[str] = model.labels
model.lables
model.setInputCol(3)
count: int = model.getHandleInvalid()
"""
    expected = [("4", "attr-defined"), ("5", "arg-type"), ("6", "assignment")]
    assert type_errors(code, root, tmp_path) == expected
