"""Installed outside the checkout, `vpos` starts the whole dashboard with its theme."""

import os
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.browser.driver import ROOT, serve
from tests.conftest import install


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy(visit, installed, tmp_path, route):
    if route == "git" and not (ROOT / ".git").exists():
        pytest.skip("this copy is not a git checkout")
    site = install(f"git+{ROOT.as_uri()}", tmp_path / "site") if route == "git" else installed

    found = subprocess.check_output(
        [sys.executable, "-c", "import vpos; print(vpos.__file__)"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
    )
    assert found.decode().startswith(str(site))
    if route == "git":  # it builds the same wheel, if git tracks all that goes into that
        tracked = {path.relative_to(site).as_posix() for path in site.rglob("*")}
        for name in ("app.py", "pages/panel.py", ".streamlit/config.toml", "assets/shell.js"):
            assert any(path.endswith(name) for path in tracked), name
        return
    with serve(command=[site / "bin" / "vpos"], cwd=tmp_path, PYTHONPATH=str(site)) as server:
        visitor = visit("/?data=pbmc&k=3&d=3", url=server.url)
        play = visitor.page.get_by_role("button", name="Play")
        expect(play).to_have_css("background-color", "rgb(11, 111, 176)")
        expect(visitor.go("Data").main).to_contain_text("700 cells × 765 genes")
