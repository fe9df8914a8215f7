"""The notebooks and the example scripts run. The pages of the manual are doctests."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parent.parent
EXPECTED = {
    "legendre.py": "agrees with Arb",
    "gauss_legendre.py": "integrates x^38",
    "apery_zeta3.py": "1.202056903159594285399738161511449990764986292340498881792271555",
    "unstable.py": "0.00980485500537605115204325292252",
    "dask_cluster.py": "the same as on one core",
}


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_an_example(path):
    done = subprocess.run([sys.executable, path], capture_output=True, text=True, timeout=600)
    assert done.returncode == 0 and EXPECTED[path.name] in done.stdout, done.stderr


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.name)
def test_a_notebook(path, monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in cells), "commit it with its output: make notebooks"
    shown = [bool(cell.outputs) for cell in cells]
    NotebookClient(notebook, timeout=600, kernel_name="python3").execute()
    assert all(cell.outputs for cell, had_output in zip(cells, shown, strict=True) if had_output)
