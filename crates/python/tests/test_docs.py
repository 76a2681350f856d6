"""The Python examples of the manual."""

import re
import shutil

import pytest


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/decision-tree.md", "docs/engines.md"]
)
def test_the_examples_run(page, root, tmp_path, monkeypatch):
    shutil.copytree(root / "testdata/penguins", tmp_path / "testdata/penguins")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (root / page).read_text("utf-8"), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})
