"""Recipes of version 1, made when a file was read otherwise than it is now."""

import json

import pandas as pd
import pytest
from typer.testing import CliRunner

from tests.reading.formats import r_objects as r
from tests.reading.tools import assays
from tests.reading.tools.assays import GENES, IDS, SAMPLES, X
from vpos.cli import app
from vpos.data.dataset import Dataset
from vpos.export.recipe import Origin

FRAME = pd.DataFrame(X, SAMPLES, GENES)
DATED = FRAME.assign(visit_date=range(45321, 45327))
COUNTED = FRAME.assign(__no_feature=range(900, 906))
KEPT = FRAME.assign(patient_id=[1, 1, 2, 2, 3, 3], fov=[1, 1, 1, 2, 2, 2], died=[0, 1] * 3)
SITES = pd.concat([pd.DataFrame([range(7, 107, 10)], ["Site"], GENES), FRAME])
CYRILLIC = FRAME.rename(columns={"TP53": "вес"})
GARBLED = FRAME.rename(columns={"TP53": "вес".encode("cp1251").decode("cp1252")})
# The file, where its features were, and the table that the first release made of it.
CASES = {
    "a count as a sample": (
        assays.tsv(assays.diann()).encode(),
        "rows",
        pd.DataFrame([assays.COUNTS[0], *X], columns=IDS),
    ),
    "a date as a feature": (DATED.to_csv().encode(), "columns", DATED),
    "unassigned reads as a gene": (COUNTED.to_csv().encode(), "columns", COUNTED),
    "a counter and an outcome as features": (
        KEPT.to_csv().encode(),
        "columns",
        KEPT.drop(columns="patient_id"),
    ),
    "a position as a sample": (SITES.T.to_csv().encode(), "rows", SITES),
    "garbled names": (CYRILLIC.to_csv().encode("cp1251"), "columns", GARBLED),
}


def select(tmp_path, content, features_in, old, name="table.csv"):
    names = list(old.columns)
    read = Dataset(old.to_numpy(float), names, [], name=name)
    reading = {"features_in": features_in, "sheet": None, "label": "", "decimal": None}
    recipe = {
        "format": "vpos-recipe",
        "version": 1,
        "data": vars(Origin.of(read)),
        "reading": reading | {"keep": [], "drop": []},
        "preparation": {"normalise": False, "log": False, "top": None, "scale": True},
        **{"method": "vpos", "k": 2, "d": 2, "pins": [], "bans": [], "only": None},
        "panel": [names[-1], names[0]],
    }
    (tmp_path / name).write_bytes(content)
    (tmp_path / "r.json").write_text(json.dumps(recipe))
    arguments = ["select", str(tmp_path / name), "--recipe", str(tmp_path / "r.json")]
    return CliRunner().invoke(app, arguments), recipe["panel"]


@pytest.mark.parametrize("case", CASES)
def test_it_still_gives_its_panel(tmp_path, case):
    result, panel = select(tmp_path, *CASES[case])
    assert result.stdout.splitlines() == panel
    assert ("Warning" in result.stderr) == (case == "a count as a sample")


@pytest.mark.parametrize("lost", [[8, 9], [0, 1, 2], [4, 5], [1, 4, 8], [0, 1, 2, 3, 7, 8, 9]])
def test_an_r_frame_whose_arrow_columns_were_lost(tmp_path, lost):
    columns = {gene: r.numbers(FRAME[gene]) for gene in GENES}
    for gene in FRAME.columns[lost]:
        columns[gene] = r.altrep("arrow::array_dbl_vector", columns[gene])
    content, old = r.rds(r.frame(columns, SAMPLES)), FRAME.drop(columns=FRAME.columns[lost])
    result, panel = select(tmp_path, content, "columns", old, "table.rds")
    assert result.stdout.splitlines() == panel
    refusal = select(tmp_path, content, "columns", old * 2, "table.rds")[0].exception
    assert "different data" in str(refusal)


def test_an_r_frame_whose_arrow_columns_were_samples(tmp_path):
    columns = {sample: r.numbers(FRAME.loc[sample]) for sample in SAMPLES}
    columns[SAMPLES[2]] = r.altrep("arrow::array_dbl_vector", columns[SAMPLES[2]])
    content = r.rds(r.frame(columns, GENES))
    result, panel = select(tmp_path, content, "rows", FRAME.drop(SAMPLES[2]), "table.rds")
    assert result.stdout.splitlines() == panel


def test_a_note_names_the_picks_that_are_no_longer_features(tmp_path):
    said = select(tmp_path, *CASES["a counter and an outcome as features"])[0].stderr
    assert "no longer features, as the file is read today: died." in said


@pytest.mark.parametrize("case", CASES)
def test_other_data_under_the_same_name_is_refused(tmp_path, case):
    content, features_in, old = CASES[case]
    for other in (old * 2, old[:-1], old.iloc[:, 1:]):
        refusal = select(tmp_path, content, features_in, other)[0].exception
        assert "made from different data" in str(refusal)


def test_where_no_reading_gives_the_old_values_name_and_size_must_do(tmp_path):
    report = assays.diann_report()
    report["Global.PG.Q.Value"] = (report["Genes"] == GENES[-1]) * 0.6
    content = assays.tsv(report).encode()
    result, panel = select(tmp_path, content, "rows", FRAME)
    assert result.stdout.splitlines() == panel[1:]
    assert "its values could not be checked" in result.stderr
    assert f"as the file is read today: {GENES[-1]}." in result.stderr
    for other in (FRAME[:-1], FRAME.assign(CD4=1.0)):
        assert "different data" in str(select(tmp_path, content, "rows", other)[0].exception)


def test_or_says_why_not_and_names_its_panel(tmp_path):
    old = FRAME.copy()
    old.iloc[0, 0] = float("nan")
    content = FRAME.to_csv().replace(str(X[0, 0]), "(342)").encode()
    message = str(select(tmp_path, content, "columns", old)[0].exception)
    assert "an earlier release misread it" in message
    assert "C3 and TP53" in message


def test_the_command_line_warns_and_names_the_way_out(tmp_path):
    (path := tmp_path / "a.tsv").write_text(assays.tsv(assays.maxquant()))
    warned = CliRunner().invoke(app, ["select", str(path), "-k", "2", "--plain"]).stderr
    assert "use only “LFQ intensity”" in warned
    assert "Add --fix" in warned
    for options in (["--plain", "--fix"], ["--measure", "iBAQ"]):
        result = CliRunner().invoke(app, ["inspect", str(path), "--json", *options])
        assert json.loads(result.stdout)["sample_names"] == SAMPLES
