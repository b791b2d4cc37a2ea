import io
import json
import re

import pandas as pd
from playwright.sync_api import expect

from tests.panel.conftest import planted

NAMES = ["=1+1", "<b>MYC</b>", "![x](x.png) *a* `b` :red[c] $d$"]


def spot(visitor, gene):
    """Where a gene is on the screen."""
    return visitor.chart("map").evaluate(
        """(chart, gene) => {
            const trace = chart._fullData.find(trace => trace.hovertext?.includes(gene));
            const i = trace.hovertext.indexOf(gene), box = chart.getBoundingClientRect();
            const {xaxis, yaxis} = chart._fullLayout;
            return [box.x + xaxis._offset + xaxis.l2p(trace.x[i]),
                    box.y + yaxis._offset + yaxis.l2p(trace.y[i])];
        }""",
        gene,
    )


def recipe_of(visitor):
    return json.loads(visitor.click("Take it away", "tab").download("Recipe (JSON)"))


def press_in_card(visitor, name):
    visitor.page.get_by_role("dialog").get_by_role("button", name=name, exact=True).first.click()
    expect(visitor.page.get_by_role("dialog")).to_have_count(0)
    return visitor.settle()


def open_member(visitor, place):
    visitor.click("The panel", "tab").page.locator(".st-key-members button").nth(place).click()
    return visitor.settle()


def test_from_an_upload_to_a_size_a_reload_and_the_downloads(visit, tmp_path):
    data = planted()
    table = pd.DataFrame(data.X, data.sample_names, data.feature_names)
    table = table.assign(group=data.labels, run=["x", "y"] * 80)
    table.to_csv(path := tmp_path / "cells.csv", index_label="sample")

    visitor = visit("/panel").upload(path)
    headline = visitor.main.get_by_role("heading", level=2)
    expect(headline).to_contain_text("in unseen samples")
    expect(visitor.chart("expression")).to_be_in_viewport()
    visitor.choose("Batch", "run").click("Where it fails", "tab")
    expect(visitor.main).to_contain_text(re.compile("The worst pair is (b and c|c and b)"))
    size = len(recipe_of(visitor)["panel"])
    visitor.click("Where it fails", "tab").click("Add")
    expect(headline).to_contain_text(f"These {size + 1} features")

    x, y = (
        visitor.click("How many", "tab")
        .chart("sizes")
        .evaluate(
            """chart => {
            const box = chart.getBoundingClientRect(), {xaxis, yaxis} = chart._fullLayout;
            return [box.x + xaxis._offset + xaxis.l2p(4), box.y + yaxis._offset + 60];
        }"""
        )
    )
    visitor.page.mouse.move(x, y, steps=3)
    visitor.page.mouse.click(x, y, delay=60)
    expect(headline).to_contain_text("These 4 features")
    before = recipe_of(visitor.settle())
    assert (before["method"], before["batch"], len(before["pins"])) == ("markers", "run", 1)
    assert recipe_of(visitor.reload()) == before
    assert pd.read_csv(io.BytesIO(visitor.download("Panel (CSV)"))).Name.tolist() == before["panel"]


def test_from_pins_and_bans_to_a_recipe_and_back(visit, tmp_path):
    visitor = press_in_card(visit("/panel?data=pbmc").search("cd3d"), "Pin")
    expect(visitor.main).to_contain_text("1 pinned (★), 0 banned")

    mouse, (x, y) = visitor.page.mouse, spot(visitor, "MS4A1")
    mouse.move(x, y, steps=3)
    expect(visitor.chart("map").locator(".hovertext")).to_contain_text("MS4A1")
    mouse.click(x, y, delay=60)  # with no pause after the move
    expect(visitor.page.get_by_role("dialog")).to_contain_text("High in CD19+ B")
    expect(visitor.main).to_contain_text("1 pinned (★), 0 banned")
    expect(press_in_card(visitor, "Ban").main).to_contain_text("1 pinned (★), 1 banned")

    visitor.main.get_by_text("Lasso a region").click()
    x, y = spot(visitor.settle(), "MZB1")
    mouse.move(x - 25, y - 25)
    mouse.down()
    for dx, dy in ((25, -25), (25, 25), (-25, 25), (-25, -20)):
        mouse.move(x + dx, y + dy, steps=4)
    mouse.up()
    before = recipe_of(visitor.click("Ban them"))
    assert {"MS4A1", "MZB1"} < set(before["bans"])
    assert before["panel"][0] == "CD3D"
    assert not set(before["bans"]) & set(before["panel"])

    recipe = recipe_of(press_in_card(open_member(visitor, 4), "Swap in"))
    assert [a == b for a, b in zip(before["panel"], recipe["panel"], strict=True)].count(False) == 1
    assert recipe["panel"][4] != before["panel"][4]

    (tmp_path / "report.html").write_bytes(visitor.download("Report (HTML)"))
    offline = visitor.page.context.new_page()
    asked = []
    offline.on("request", lambda request: asked.append(request.url))
    offline.goto((tmp_path / "report.html").as_uri())
    expect(offline.locator(".js-plotly-plot")).to_have_count(6)
    expect(offline.locator("table")).to_contain_text(recipe["panel"][4])
    assert [url for url in asked if url.startswith("http")] == []
    offline.close()

    (tmp_path / "recipe.json").write_text(json.dumps(recipe))
    later = visit("/panel").click("Take it away", "tab")
    later.upload(tmp_path / "recipe.json", within=later.main)
    expect(later.main).to_contain_text("These 20 genes")
    assert recipe_of(later.settle()) == recipe
    assert recipe_of(visit(visitor.page.url.removeprefix(visitor.url))) == recipe


def test_names_that_look_like_markup_stay_as_typed(visit, tmp_path):
    rows = [[(i + 2) ** 2 * (j + 3) ** 3 % 97 for j in range(12)] for i in range(12)]
    names = NAMES + [f"CD{j}A" for j in range(9)]
    table = pd.DataFrame(rows, names, dtype=object).add_prefix("<i>s")
    table.loc["class"] = ["**a** ![y](y.png)", "<u>b</u>"] * 6
    table.to_csv(path := tmp_path / "![z](z.png).csv", index_label="gene")

    visitor = visit("/panel").upload(path)
    for name in NAMES:
        expect(visitor.search(name).page.get_by_role("dialog")).to_contain_text(name)
        press_in_card(visitor, "Pin")
    for title, chart in (
        ("The panel", "expression"),
        ("Where it fails", "confusion"),
        ("Maps", "map_panel"),
        ("Why not top markers", "pairs"),
    ):
        expect(visitor.click(title, "tab").chart(chart)).to_contain_text("<u>b</u>")
    expect(visitor.click("Maps", "tab").pill("Genes").chart("map")).to_contain_text(NAMES[1])
    visitor.click("Lists and limits", "tab")
    expect(visitor.main).to_contain_text(f"Pinned: {NAMES[0]}, {NAMES[1]} and {NAMES[2]}")
    visitor.click("Take it away", "tab")
    workbook = pd.read_excel(io.BytesIO(visitor.download("Panel (Excel)")), engine="calamine")
    assert workbook.Name.tolist()[:3] == NAMES

    visitor.go("Explore")
    expect(visitor.chart("deflation")).to_contain_text(NAMES[1])
    visitor.go("Compare methods").click("Shared picks", "tab").go("Data")
    expect(visitor.main).to_contain_text("**a** ![y](y.png) and <u>b</u>")
    assert [url for url in visitor.requests if url.endswith(("x.png", "y.png", "z.png"))] == []
