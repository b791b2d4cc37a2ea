"""The files of ../shared, against the readings in their expected.json."""

import json
import re

import numpy as np
import pytest
from scipy import sparse

import vpos
from tests.conftest import ROOT

pytestmark = pytest.mark.slow
FOLDERS = ("files", "files/assays", "files/more", "inputs")
FOLDERS += ("inputs/more", "inputs/tools", "inputs/designs")


def real_files(folders):
    lists = [(folder, ROOT.parent / "shared" / folder / "expected.json") for folder in folders]
    found = [
        (f"{folder}/{name}", expected)
        for folder, path in lists
        if path.exists()
        for name, expected in json.loads(path.read_text()).items()
    ]
    return [pytest.param(name, expected, id=name) for name, expected in found or [("absent", {})]]


def facts(data, expected):
    """Those that are expected, as they were read."""
    values = data.X.toarray() if sparse.issparse(data.X) else data.X
    found = {
        "n_samples": values.shape[0],
        "n_features": values.shape[1],
        "n_missing": np.isnan(values).sum(),
        "sum": pytest.approx(np.nansum(values, dtype=float), rel=1e-9, abs=5e-4),
        "first_features": data.feature_names[: len(expected.get("first_features", []))],
        "first_samples": data.sample_names[: len(expected.get("first_samples", []))],
        "label": data.reading.label,
    }
    return {key: value for key, value in found.items() if key in expected}


@pytest.mark.parametrize(("name", "expected"), real_files(FOLDERS))
def test_real_files_need_no_option(shared, name, expected):
    if "refused" in expected:
        with pytest.raises(vpos.DataError, match=r"holds no values|minimum is 2"):
            vpos.load(shared / name)
        return
    sheet = expected.get("sample_sheet")
    try:
        data = vpos.load(shared / name, sample_sheet=sheet and (shared / name).parents[1] / sheet)
    except vpos.DataError as refusal:
        if (word := expected.get("may_refuse")) is True or (word and word in str(refusal)):
            return
        raise
    warnings = " ".join(note for note in data.notes if note.startswith("Warning"))
    if "or_note" in expected and re.search(expected["or_note"], warnings):
        return
    found = facts(data, expected)
    assert found == {key: expected[key] for key in found}
    assert len(set(data.feature_names)) == len(data.feature_names)
    assert not data.choices.doubts


@pytest.mark.parametrize(
    ("name", "shape", "missing"),
    [
        ("iq_spikeins.rda", (24, 12), 0),
        ("peach_spectra_brix.csv", (50, 600), 0),
        ("AirQualityUCI.csv", (9357 - 31, 13), 16701 - 31 * 13),  # 31 hours have no value at all
    ],
)
def test_the_fix_that_a_warning_offers_gives_the_right_reading(shared, name, shape, missing):
    expected = json.loads((shared / "files/more/expected.json").read_text())[name]
    data = vpos.load(shared / "files/more" / name, fix=True)
    assert (data.X.shape, np.isnan(data.X).sum()) == (shape, missing)
    assert np.nansum(data.X) == pytest.approx(expected["sum"], abs=1e-6)


@pytest.mark.parametrize(("name", "expected"), real_files(("files/assays", "inputs/more")))
def test_without_its_tool_a_real_file_is_right_or_warned_of(shared, name, expected):
    data = vpos.load(shared / name, plain=True)
    right = data.X.shape == (expected["n_samples"], expected["n_features"])
    assert right != bool(data.choices.doubts)
