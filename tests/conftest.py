import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from vpos.cli import main

ROOT = Path(__file__).parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Whatever starts a browser or an OpenML client is slow."""
    for item in items:
        if "browser" in item.fixturenames or item.path.name == "test_openml.py":
            item.add_marker("slow")


@pytest.fixture(scope="session")
def shared():
    """The folder of real files beside the checkout. They may not be redistributed."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


def install(source, site):
    alone = ["--no-deps", "--no-build-isolation", "--no-index", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "-q", "install", *alone, source], check=True)
    return site


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """A folder outside the checkout, into which pip has built and installed the wheel."""
    return install(ROOT, tmp_path_factory.mktemp("site"))


@pytest.fixture(autouse=True, scope="session")
def no_other_host():
    """A stray download meets a port of our own that refuses it, and never the real OpenML."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("VPOS_OPENML_SERVER", f"http://127.0.0.1:{closed.getsockname()[1]}/api/v1/xml")
        yield


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Runs a `vpos` command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, code=0):
        monkeypatch.setattr(sys, "argv", ["vpos", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert ended.value.code == code, err
        return (json.loads(out) if "--json" in line and not code else out), err

    return run
