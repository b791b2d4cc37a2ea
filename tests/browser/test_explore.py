import io

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import vpos
from tests import oracles
from tests.browser.driver import serve


def heights(visitor):
    bars = visitor.chart("deflation").locator(".barlayer .trace").nth(1).locator(".point path")
    return np.array(bars.evaluate_all("bars => bars.map(bar => bar.getBBox().height)"))


def test_the_first_screen_shows_the_papers_result_and_play_moves_the_bars(visit):
    visitor = visit()
    cards = visitor.main.get_by_test_id("stMetric")
    for place, (error, groups) in enumerate([("0.2022", 5), ("0.3834", 2), ("0.2347", 5)]):
        expect(cards.nth(place)).to_contain_text(error)
        expect(cards.nth(place)).to_contain_text(f"{groups} of 5 groups")
        expect(cards.nth(place)).to_be_in_viewport(ratio=1)
    expect(cards.nth(3)).to_contain_text("Random features")
    expect(visitor.chart("deflation").locator(".barlayer .point")).to_have_count(60)
    before, caption = heights(visitor), visitor.page.locator(".player-caption")

    visitor.page.get_by_role("button", name="Play").click()
    expect(visitor.page.locator(".player-count")).to_have_text("2 / 6")
    visitor.page.get_by_role("button", name="Pause").click()
    visitor.page.get_by_role("slider", name="Step").fill("1")
    expect(caption).to_contain_text("Pick 1: worst perimeter. It also accounts for")
    visitor.settle()
    assert np.sum(heights(visitor) < before / 4) == 6  # the pick and the five others that are size
    visitor.click("Previous step")
    np.testing.assert_allclose(heights(visitor), before, atol=1)

    visitor.click("Side by side", "tab")
    expect(visitor.chart("correlations_pca")).to_contain_text("redundancy 0.89")


def test_sliders_carry_each_other_and_the_address_follows(visit):
    visitor = visit("/?data=wine&k=4&d=5")
    visitor.press("to pick (k)", "ArrowRight").press("to pick (k)", "ArrowRight")
    expect(visitor.page).to_have_url(f"{visitor.url}/?data=wine&k=6&d=6")
    visitor.press("Principal components", "ArrowLeft")
    expect(visitor.main).to_contain_text("5 of 13 features")
    visitor.page.go_back()
    expect(visitor.main).to_contain_text("6 of 13 features")
    visitor.settle().go("Compare methods")
    expect(visitor.main).to_contain_text("the best 6 features")
    expect(visitor.main).to_contain_text("No clear winner")
    results = pd.read_csv(io.BytesIO(visitor.settle().download("Download the results")))
    assert len(results) == 13 * 5
    visitor.page.go_back()
    expect(visitor.main).to_contain_text("6 of 13 features")


def test_an_upload_from_file_to_picks(visit, tmp_path):
    X = oracles.correlated(0, 40, 120).round(4)
    genes = [f"ENSG{j:011}" for j in range(120)]
    table = pd.DataFrame(X, columns=genes).assign(diagnosis=["a", "b"] * 20)
    table.to_csv(tmp_path / "mine.tsv", sep="\t", index=False)
    (tmp_path / "empty.csv").touch()

    visitor = visit().upload(tmp_path / "mine.tsv")
    expect(visitor.main).to_contain_text("Read 40 samples × 120 genes from mine.tsv")
    picks = pd.read_csv(io.BytesIO(visitor.download("Download the picks")))
    k = len(picks)
    assert picks.Name.tolist() == [genes[j] for j in vpos.VPOS(k, k).fit(X).selected_]

    visitor.go("Data").upload(tmp_path / "empty.csv")
    expect(visitor.main).to_contain_text("empty.csv is empty")
    expect(visitor.main).to_contain_text("mine.tsv: 40 samples × 120 genes")
    visitor.click("Flip")
    expect(visitor.main).to_contain_text("120 samples × 40 features")

    stranger = visit("/data?data=own")
    expect(stranger.main).to_contain_text("Breast Cancer")
    assert "mine.tsv" not in stranger.page.content()


def test_deep_links_on_a_fresh_server_started_on_a_file(visit, tmp_path):
    np.save(tmp_path / "start.npy", oracles.correlated(0, 30, 8))
    with serve(tmp_path / "start.npy") as fresh:
        visitor = visit("/panel?k=4", url=fresh.url)
        expect(visitor.main).to_contain_text("These 4 features")
        expect(visitor.sidebar).to_contain_text("30 samples × 8 features")


def test_the_downloaded_animation_plays_offline_and_names_stay_text(visit, tmp_path):
    names = ["</script><b>x", *(f"f{j}" for j in range(5))]
    table = pd.DataFrame(oracles.correlated(0, 40, 6).round(4), columns=names)
    table.to_csv(tmp_path / "mine.csv", index=False)
    visitor = visit().upload(tmp_path / "mine.csv")
    expect(visitor.main).to_contain_text("of 6 features predict")
    (film := tmp_path / "film.html").write_bytes(
        visitor.settle().download("Download the animation")
    )

    visitor.page.context.set_offline(True)
    page, asked = visitor.page.context.new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(film.as_uri())
    expect(page.locator(".xtick").get_by_text(names[0])).to_be_visible()
    page.keyboard.press("ArrowRight")
    expect(page.locator(".player-caption")).to_contain_text("Pick 1")
    page.wait_for_function("document.querySelector('.js-plotly-plot').data[1].y.includes(0)")
    assert asked == [film.as_uri()]


def test_images_are_rebuilt_as_least_squares_rebuilds_them(visit):
    visitor, X = visit("/?data=digits&k=8&d=8"), vpos.load("digits").X
    design = np.column_stack([np.ones(len(X)), X[:, vpos.VPOS(8, 8).fit(X).selected_]])
    expected = design[0] @ np.linalg.lstsq(design, X, rcond=None)[0]
    drawn = visitor.page.get_by_role("img", name="sample 1, rebuilt by VPOS").evaluate(
        "canvas => [...canvas.getContext('2d').getImageData(0, 0, 8, 8).data]"
    )
    np.testing.assert_allclose(drawn[::4], np.clip(expected * 255 / 16, 0, 255), atol=3)
