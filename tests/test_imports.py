"""A library that is slow to import loads only where it is used."""

import subprocess
import sys

import pytest

SLOW = ("sklearn", "scipy.stats", "scipy.io", "anndata", "h5py", "rdata", "openml", "dask")
INSPECT = "from vpos.cli import app; app(['inspect', 'small.csv'], standalone_mode=False)"
FIRST_CHART = """
import vpos.ui.shell
from vpos.reading.load import read
from vpos.ui.explore import animation, modules, picks, rivals, validation
from vpos.ui.workspace import Workspace

workspace = Workspace.open(read(vpos.ui.state.DEFAULT), "")
validation.finished(workspace)
animation.cover(workspace, "vpos"), animation.cover(workspace, "pca")
"""


@pytest.mark.parametrize("program", [INSPECT, FIRST_CHART], ids=["inspect", "first chart"])
def test_no_slow_library_is_loaded(program, tmp_path):
    (tmp_path / "small.csv").write_text("name,a,b\nx,1,2\ny,3,5\nz,4,4\n")
    program += f"\nimport sys; print([name for name in {SLOW} if name in sys.modules])"
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert printed.splitlines()[-1] == "[]"
