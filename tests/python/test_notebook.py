import re

import nbformat
from nbclient import NotebookClient


def test_the_notebook_runs_and_the_manual_shows_the_same(root, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(root / "examples/tandem.ipynb", 4)
    NotebookClient(notebook, timeout=900).execute(cwd=tmp_path)
    page = (root / "docs/guide/python.md").read_text()
    kinds = set()
    for cell in notebook.cells:
        outputs = cell.get("outputs", [])
        kinds.update(kind for x in outputs for kind in x.get("data", ()))
        printed = "".join(x.text for x in outputs if x.get("name") == "stdout")
        assert not any("Warning" in x.get("text", "") for x in outputs)
        if cell.cell_type == "code" and cell.source != "r":
            assert f"```python\n{cell.source}\n```" in page
            assert not printed or f"```text\n{printed}```" in page
    assert {"text/html", "image/png"} <= kinds


def test_the_other_examples_of_the_manual_run(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("README.md", "docs/reference/python.md"):
        blocks = re.findall(r"```python\n(.*?)```", (root / name).read_text(), re.DOTALL)
        assert blocks
        exec("\n".join(blocks), {})
