"""The manual's notebook runs in a real kernel, on the installed package."""

import nbformat
import pytest
from nbclient import NotebookClient

from tests.conftest import ROOT


@pytest.mark.slow
def test_the_notebook(installed, tmp_path, monkeypatch):
    notebook = nbformat.read(ROOT / "docs" / "panel.ipynb", 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    last = "import sys; print(vpos.__file__, 'streamlit' in sys.modules)"
    notebook.cells.append(nbformat.v4.new_code_cell(last))
    monkeypatch.setenv("PYTHONPATH", str(installed))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    NotebookClient(notebook, timeout=300).execute(cwd=tmp_path)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert outputs[-1].text == f"{installed / 'vpos' / '__init__.py'} False\n"
    assert not any("Warning" in output.get("text", "") for output in outputs)
    shown = [output.data for output in outputs if "data" in output]
    html = "".join(data.get("text/html", "") for data in shown)
    assert all(part in html for part in ("CD3D", "recognise a cell type", "runner_up"))
    figures = [data[kind] for data in shown for kind in data if "plotly" in kind]
    assert [len(figure.get("frames", ())) for figure in figures] == [0, 0, 7]
