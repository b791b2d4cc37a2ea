"""The report, the panel's table and the methods paragraph."""

import io
import json
import re
import zipfile
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

import vpos
from tests.panel.conftest import MARKERS, REFINED, panel_of
from vpos.data.preparation import Steps
from vpos.export.order_list import order_list
from vpos.export.report import report
from vpos.export.spreadsheets import to_csv, to_excel
from vpos.export.tables import panel_table, value_table
from vpos.reading.gene_sheet import annotate
from vpos.reading.sources.file import File
from vpos.text.methods import methods_paragraph

GROUPS = ["=1+1", "</script><i>b</i>", "@SUM(A1)"]
SYMBOLS = ["=A1", "<img src=x>", "+B2"]
IDS = [f"ENSG{j:011}" for j in range(24)]


class Page(HTMLParser):
    """What a browser would make of a report."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.body = html.partition("\n<body>")[2]
        self.feed(self.body)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data * (self.cdata_elem is None)

    @property
    def figures(self):
        """The traces of each."""
        starts = re.finditer(r'Plotly\.newPlot\(\s*"[^"]+",\s*', self.body)
        return [json.JSONDecoder().raw_decode(self.body, start.end())[0] for start in starts]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """Gene j marks group j, for j below 3."""
    random, groups = np.random.default_rng(0), np.arange(45) % 3
    X = random.normal(size=(45, 24)) + 2.5 * (groups[:, None] == np.arange(24))
    table = pd.DataFrame(X.round(3), [f"s{i}" for i in range(45)], IDS)
    path = tmp_path_factory.mktemp("report") / "table.csv"
    table.assign(kind=np.array(GROUPS)[groups], run=["x", "y"] * 22 + ["x"]).to_csv(
        path, index_label="sample"
    )
    return path


@pytest.fixture(scope="module")
def data(path):
    sheet = pd.DataFrame({"id": IDS[:3], "symbol": SYMBOLS, "description": "=<u>cmd</u>"})
    file = File("genes.csv", sheet.to_csv(index=False).encode())
    return annotate(vpos.load(path, label="kind"), file).data


def built(data, settings, k=3, steps=Steps()):  # noqa: B008
    return panel_of(data, settings, k, None if settings.method == "markers" else 6, steps)


GOALS = {"groups": MARKERS, "variation": REFINED}


@pytest.mark.parametrize("goal", ["groups", "variation"])
def test_the_table_says_what_each_gene_marks(data, goal):
    table = panel_table(built(data, GOALS[goal].pin([2, 0, 1, 9]), 4))
    assert table["Marks"].tolist() == [GROUPS[2], GROUPS[0], GROUPS[1], "No group clearly"]
    assert ("Variance lost without it" in table) == (goal == "variation")
    if goal == "groups":
        assert table["Overlap of groups added without it"].argmin() == 3


def test_groups_and_gene_sheets_are_no_formulas(data):
    panel = built(data, MARKERS.pin([0, 1, 2]))
    tables = {
        "Panel": panel_table(panel),
        "Order": order_list(data, panel.picks).table,
        "Values": value_table(data, panel.picks),
    }
    for table in tables.values():
        cells = pd.read_csv(io.BytesIO(to_csv(table)), dtype=str).fillna("").to_numpy().ravel()
        assert any(cell.startswith("'=") for cell in cells)
        assert not any(cell.startswith(("=", "+", "@")) for cell in cells)
    book = zipfile.ZipFile(io.BytesIO(to_excel(tables)))
    assert not any(b"<f>" in book.read(name) for name in book.namelist())


@pytest.mark.parametrize(
    ("goal", "options", "key"),
    [
        ("groups", "--method markers", "accuracy"),
        ("variation", "--method vpos_refined -d 6", "predicted"),
    ],
)
def test_the_report_has_the_figures_of_evaluate_and_text_stays_text(
    data, path, run, goal, options, key
):
    page = Page(report(built(data, GOALS[goal].pin([0, 1])), "print('<i>')", 5))
    line = f"evaluate {path} --label kind -k 3 --include {IDS[0]},{IDS[1]} {options} --json"
    scores = run(line)[0]
    assert re.search(f"These 3 genes [a-z ]+ {scores[key]:.0%} of ", page.text)
    assert f"Random genes: {scores[f'{key}_random']:.0%}." in page.text
    assert "the scores are optimistic" in page.text
    assert ("the ANOVA ranking" in page.text) == (goal == "groups")
    confusion, *_, sizes, _ = page.figures
    assert sorted(confusion[-1]["text"]) == sorted(f"{r:.0%}" for r in scores["recall"].values())
    assert sizes[-1]["x"] == [2, 3, 4, 5]

    assert not page.tags & {"i", "img", "u"}
    assert all(text in page.text for text in [*GROUPS, *SYMBOLS[:2], "=<u>cmd</u>", "'<i>'"])
    in_figures = json.dumps(page.figures)
    assert "&lt;i&gt;b" in in_figures
    assert not re.search("<(i|img|u)[ >]", in_figures)


def test_a_report_on_too_few_samples_claims_no_score(tmp_path):
    np.save(tmp_path / "few.npy", np.random.default_rng(0).normal(size=(6, 30)))
    few = vpos.load(tmp_path / "few.npy")
    text = Page(report(panel_of(few, REFINED, 3, 3), "", 5)).text
    assert "untested on unseen samples" in text
    assert "treat that figure with care" in text
    assert "cross-validation" not in text


@pytest.mark.parametrize(
    ("wishes", "said", "unsaid"),
    [
        (
            MARKERS.changed(batch="run", groups=tuple(GROUPS[:2]), structure=0.25),
            [
                "Markers",
                "2 groups of “kind”",
                "=1+1 (n = 15)",
                "15 samples in no group",
                "0.75",
                "2 batches (“run”)",
                "preparation and selection repeated",
                "linear discriminant",
            ],
            ["without the use of labels", GROUPS[2]],
        ),
        (
            MARKERS.changed(structure=0.0, bright=2.0).fix([0, 1, 5]),
            ["in its highest group, was above 2.", "but not selection", "by hand"],
            ["batches", "principal components"],
        ),
        (
            REFINED.pin([5]).ban([8, 9]),
            ["without the use of labels", "6 principal", "swaps", "2 genes could not", IDS[5]],
            ["Markers"],
        ),
    ],
)
def test_the_methods_state_what_was_done(data, wishes, said, unsaid):
    text = methods_paragraph(built(data, wishes, steps=Steps(top=20, median=True)))
    assert [
        fact for fact in [*said, "20 genes of largest", "same median"] if fact not in text
    ] == []
    assert [fact for fact in unsaid if fact in text] == []
