import numpy as np
import pandas as pd
import pytest

import vpos
from vpos.data import units
from vpos.data.dataset import Dataset, Reading
from vpos.errors import DataError

N = 24
PATIENTS = [f"P{i // 4}" for i in range(N)]
DIAGNOSES = ["case"] * 12 + ["control"] * 12
DAYS = pd.date_range("2019-12-20", periods=N)


def table(annotations, label=None, names=None):
    return Dataset(
        np.zeros((N, 1)),
        ["gene"],
        list(names) if names is not None else [f"s{i}" for i in range(N)],
        np.array(annotations[label]) if label else None,
        reading=Reading(label=label),
        annotations={title: list(values) for title, values in annotations.items()},
    )


@pytest.mark.parametrize(
    "title",
    [
        *("patient", "Patient ID", "PatientID", "patientid", "Donor", "subject.no", "USUBJID"),
        *("mouse", "Animal #", "participant_id", "host_subject_id", "individual:ch1", "case_id"),
        *("Characteristics[individual]", "bcr_patient_barcode", "external_donor_name_label"),
    ],
)
def test_a_title_that_names_a_unit_is_held_out(title):
    assert units.usual_hold_out(table({"dx": DIAGNOSES, title: PATIENTS}, "dx")) == title


@pytest.mark.parametrize(
    "title",
    [
        *("donor_sex", "patient_age", "donor_status", "Patient group", "mouse_strain", "case"),
        *("age of donor", "batch", "index", "inpatient", "ratio", "animal_model"),
    ],
)
def test_a_fact_about_a_unit_is_not_held_out(title):
    data = table({title: PATIENTS})
    assert units.usual_hold_out(data) is None
    assert units.hold_out_choices(data) == [title]


@pytest.mark.parametrize(
    "values", [[f"P{i}" for i in range(N)], ["P1"] * N, [""] * 22 + ["a", "b"], ["Yes", "No"] * 12]
)
def test_units_must_be_several_and_repeat(values):
    assert units.usual_hold_out(table({"patient": values})) is None


def test_a_label_that_is_the_unit_is_not_held_out():
    renamed = [name.lower() for name in PATIENTS]
    assert units.usual_hold_out(table({"donor": PATIENTS, "donor_id": renamed}, "donor")) is None
    assert units.usual_hold_out(table({"donor": PATIENTS, "class": PATIENTS}, "class")) is None
    assert units.usual_hold_out(table({"donor": PATIENTS, "dx": renamed}, "dx")) == "donor"


def test_an_unknown_unit_is_one_of_its_own():
    data = table({"donor": ["", "b", "a", ""] + ["b"] * 20, "site": ["x"] * N})
    assert units.units_of(data, "donor").tolist() == [2, 0, 1, 3] + [0] * 20
    with pytest.raises(DataError, match=r"no annotation “mouse”.*donor"):
        units.units_of(data, "mouse")
    with pytest.raises(DataError, match=r"fewer than two.*donor"):
        units.units_of(data, "site")


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%y %H:%M", "%Y-%m-%dT%H:%M:%SZ", "%d-%b-%Y"]
)
def test_dates_are_in_order_either_way_and_not_when_shuffled(form):
    dates = DAYS.strftime(form)
    assert units.usual_hold_out(table({}, names=dates)) == "time"
    assert units.in_time_order(table({"taken": dates[::-1]}))
    assert not units.in_time_order(table({"taken": np.roll(dates, 5)}))
    assert not units.in_time_order(table({"taken": [*dates[:-1], dates[0]]}))
    assert units.usual_hold_out(table({"donor": PATIENTS}, names=dates)) == "donor"


def test_only_a_series_of_times_is_in_order():
    numbers = [str(2000 + i) for i in range(N)]
    assert units.in_time_order(table({"Time (s)": numbers}))
    assert not units.in_time_order(table({"id": numbers, "survival time": numbers}, names=numbers))
    assert not units.in_time_order(table({}, names=[f"2019-{i + 1:02}" for i in range(N)]))
    assert not units.in_time_order(table({"day": [str(i // 6) for i in range(N)]}))
    assert not units.in_time_order(table({"time": [f"t{i}" for i in range(N)]}))


@pytest.mark.parametrize(
    ("label", "title", "values", "is_nested"),
    [
        ("dx", "orig.ident", PATIENTS, True),
        ("dx", "cage", PATIENTS, True),
        ("cell_type", "sample", PATIENTS, True),
        ("dx", "sample", np.roll(PATIENTS, 1), False),
        ("dx", "sample", ["a"] * 12 + ["b"] * 12, False),
        ("dx", "barcode", ["0", *map(str, range(N - 1))], False),
        ("dx", "seurat_clusters", PATIENTS, False),
        ("cell_type", "fine", PATIENTS, False),
    ],
)
def test_a_column_within_the_labels(label, title, values, is_nested):
    found = units.nested_column(table({label: DIAGNOSES, title: values}, label))
    assert found == (title if is_nested else None)


def test_groups_in_one_unit():
    groups, of_rows = np.array([0, 0, 2, 2, 3, -1]), np.array([0, 1, 1, 1, 0, 4])
    assert units.groups_in_one_unit(groups, of_rows).tolist() == [2, 3]


@pytest.mark.parametrize("name", ["wine", "breast_cancer", "digits", "highdim"])
def test_the_built_in_sets_keep_the_papers_protocol(name):
    assert units.usual_hold_out(vpos.load(name)) is None
