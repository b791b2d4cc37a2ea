import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import vpos
from tests.reading.tools import assays
from tests.reading.tools.assays import CT, GENES, GROUPS, SAMPLES, X, lines, tsv
from vpos.data.preparation import Steps
from vpos.study.study import Study

OFF = np.zeros(X.shape, dtype=bool)
OFF[:3, GENES.index("IL6")] = True


def check(data, values, limit):
    """The values stay missing as read, and preparation starts from the limit."""
    assert_allclose(data.X, np.where(OFF, np.nan, values))
    assert_allclose(Study.of(data, Steps()).X, np.where(OFF, limit, values))
    assert f"3 missing values ({limit:g} for IL6)" in " ".join(data.notes)
    assert "Warning" not in " ".join(data.notes)


@pytest.mark.parametrize(
    ("cell", "more"), [("Undetermined", {}), ("No Ct", {}), (999, {}), ("NaN", {"Fluor": "SYBR"})]
)
@pytest.mark.parametrize(("cycles", "last"), [(CT, 40), (CT - CT.max() + 43, 45)])
def test_a_well_that_never_rose_takes_the_last_cycle(load, cell, more, cycles, last):
    frame = assays.long(Ct=np.where(OFF, cell, cycles.astype(object))).drop(columns="id")
    frame = assays.with_rows(frame.assign(**more), {"Ct": cell})  # beside a replicate that rose
    check(data := load(tsv(frame)), cycles, last)
    fewer = vpos.load(data, leave_out=SAMPLES[:1])
    assert_allclose(fewer.within_limits, data.within_limits[1:])


def test_wells_that_were_saved_as_fractions(load):
    frame = assays.long(Ct=CT).drop(columns="id")
    assert_allclose(load(tsv(frame.assign(Well=frame.index + 1.0))).X, CT)


def test_a_gene_that_is_off_in_one_group_is_its_marker(load):
    frame = assays.long(Ct=np.where(OFF, "Undetermined", CT.astype(object))).drop(columns="id")
    data = load(tsv(frame.rename(columns={"group": "Biological Group Name"})))
    assert data.labels.tolist() == GROUPS
    assert list(vpos.select(data, k=1, method="markers").features) == ["IL6"]


@pytest.mark.parametrize(("cell", "limit"), [("> ULOQ", 9e9), ("< LLOQ", 0.5)])
def test_olink_has_its_limits_in_rows_or_in_columns(load, cell, limit):
    cells = np.where(OFF, cell, X.astype(object))
    above = [["Assay", *GENES], ["OlinkID", *(f"OID{j:05}" for j in range(10))], ["Unit"]]
    below = [["Plate LOD", *[0.1] * 10], ["LLOQ", *[0.5] * 10], ["ULOQ", *[9e9] * 10]]
    rows = [[f"S{i}", *row] for i, row in enumerate(cells)]
    check(load(lines(above + rows + below)), X, limit)
    frame = assays.long(Quantified_value=cells).assign(LLOQ=0.5, ULOQ=9e9)
    titles = {"sample": "SampleID", "id": "OlinkID", "gene": "Assay"}
    check(load(tsv(frame.rename(columns=titles).assign(SampleType="SAMPLE"))), X, limit)


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    ("values", "cell", "limit"),
    [
        (CT, "Undetermined", 40),
        (CT, "No Amp", 40),
        (X, "<0.25", 0.25),
        (X, "< LOD", 0),
        (X, "BLQ", 0),
        (X, "OOR <", 0),
    ],
)
def test_in_a_table_of_no_known_tool(load, values, cell, limit, turned):
    frame = pd.DataFrame(np.where(OFF, cell, values.astype(object)), SAMPLES, GENES)
    check(load((frame.T if turned else frame).to_csv()), values, limit)


@pytest.mark.parametrize("cell", ["> ULOQ", "Undetermined", "NA"])
def test_without_a_limit_a_value_stays_missing(load, cell):
    data = load(pd.DataFrame(np.where(OFF, cell, X.astype(object)), SAMPLES, GENES).to_csv())
    assert data.assay_limits is None
    assert ("Warning" in " ".join(data.notes)) == (cell == "> ULOQ")
