"""A second data set: matching it, scoring on it, and naming its samples."""

import io
from dataclasses import replace

import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from tests.panel.conftest import MARKERS, REFINED, panel_of, planted
from vpos.data.dataset import Dataset
from vpos.data.preparation import Steps
from vpos.errors import DataError
from vpos.export.report import report
from vpos.figures.panel.second import second_confusion
from vpos.panel.matching import namesake, shared_features
from vpos.panel.second import SecondSet
from vpos.workflow import second as workflow

COUNTS = Steps(normalise=True, log=True, scale=False)


def quiet(message):
    pass


def frame(data):
    return pd.DataFrame(data.X, data.sample_names, data.feature_names)


def rows_of(data, rows):
    names = [data.sample_names[i] for i in rows]
    return replace(data, X=data.X[rows], sample_names=names, labels=data.labels[rows])


def named_as(features, **more):
    return Dataset(np.ones((2, len(features))), features, ["s1", "s2"], **more)


@pytest.fixture
def panel():
    return panel_of(planted(), MARKERS, 4, steps=COUNTS)


def test_calls_and_scores_agree_with_the_discriminant_written_out(data):
    new = planted(1)
    new = replace(new, X=new.X[:, 11::-1], feature_names=new.feature_names[11::-1])
    settings = replace(MARKERS, base=(3, 20)).fix([2, 0, 15, 1])
    second = SecondSet(panel_of(data, settings, 4, steps=COUNTS), new)
    first, size = data.X[:, :12], np.median(data.X[:, :12].sum(axis=1))
    a, b = (np.log2(1 + size * X / X.sum(axis=1)[:, None]) for X in (first, new.X[:, ::-1]))
    means = a.reshape(4, 40, 12).mean(axis=1)
    within = np.cov((a - means.repeat(40, axis=0)).T, bias=True)
    within += within.diagonal().mean() * np.eye(12)
    gaps = (b[:, None] - means)[:, :, :4]
    distances = np.einsum("ngi,ij,ngj->ng", gaps, np.linalg.inv(within[:4, :4]), gaps)
    order, calls = distances.argsort(axis=1), second.calls()

    assert second.missing == [20, 15]
    assert calls.group.tolist() == ["abcd"[g] for g in order[:, 0]]
    assert calls.runner_up.tolist() == ["abcd"[g] for g in order[:, 1]]
    np.testing.assert_allclose(calls.margin, np.diff(np.sort(distances))[:, 0], rtol=1e-6)
    assert second.accuracy.value == pytest.approx((calls.group == new.labels).mean())


@pytest.mark.parametrize("classifier", ["linear", "neighbours"])
def test_its_labels_reach_no_call_even_where_batches_are_confounded(data, classifier):
    data = replace(data, annotations={"run": ["x"] * 80 + ["y"] * 80})
    panel = panel_of(data, replace(MARKERS, batch="run", classifier=classifier), 4, steps=COUNTS)
    new = planted(1)
    shuffled = replace(new, labels=np.random.default_rng(0).permutation(new.labels))
    true, false = SecondSet(panel, new), SecondSet(panel, shuffled)
    for align in (False, True):
        pd.testing.assert_frame_equal(true.calls(align), false.calls(align))
    assert true.among_shared() == false.among_shared()
    assert (false.accuracy.calls.named == true.naming().group).all()
    assert false.accuracy.value < 0.4 < 0.7 < true.accuracy.value


@pytest.mark.parametrize("logged", ["neither", "first", "second"])
@pytest.mark.parametrize("gaps", [False, True])
def test_a_call_does_not_depend_on_the_other_samples(data, logged, gaps):
    new, steps = planted(1), COUNTS
    if logged == "first":
        data, steps = replace(data, X=np.log2(1 + data.X)), Steps()
    if logged == "second":
        new = replace(new, X=np.log2(1 + new.X))
    if gaps:
        new.X[::7, 2] = np.nan
    panel = panel_of(data, MARKERS, 4, steps=steps)
    whole = SecondSet(panel, new)
    assert (whole.own_steps is None) == (logged == "neither")
    assert whole.accuracy.value > 0.7
    for rows in ([0], [77], range(40), range(0, 160, 9)):
        some = SecondSet(panel, rows_of(new, list(rows))).calls()
        pd.testing.assert_frame_equal(some, whole.calls().iloc[list(rows)])


def test_aligning_mends_other_gains_and_is_offered_but_not_done(data):
    panel, new, said = panel_of(data, MARKERS, 4), planted(1), []
    workflow.named(panel, new, said.append)
    assert not any(line.startswith("Warning") for line in said)
    new.X[:, :4] *= [1, 1, 1, 9]
    new.X[:, :4] += [20, 0, 0, 0]
    calls = workflow.named(panel, new, said.append)
    assert any(line.startswith("Warning") and "similar mix" in line for line in said)
    aligned = workflow.named(panel, new, quiet, align=True)
    assert (calls.group == new.labels).mean() < 0.5 < 0.8 < (aligned.group == new.labels).mean()
    assert aligned.unlike_any.mean() < 0.1 < 0.9 < calls.unlike_any.mean()
    with pytest.raises(DataError, match="fewer new samples than groups"):
        workflow.named(panel, rows_of(new, [0, 1]), quiet, align=True)


def test_the_gene_that_was_lost_comes_first(panel):
    new = planted(1)
    new.X[:, 1] = np.random.default_rng(0).permutation(new.X[:, 1])
    found = SecondSet(panel, new).patterns
    assert found.columns[0] == 1
    assert found.agreement[0] < 0.3 < 0.9 < found.agreement[-1]


@pytest.mark.parametrize("count", [1, 4, 40])
@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("form", ["csv", "frame", "anndata"])
def test_the_panels_genes_alone_in_any_layout(panel, tmp_path, count, turned, form):
    table = frame(planted(1))[panel.features[::-1]][:count].rename(columns=str.upper)
    table.index = names = [f"{i:03}" for i in range(count)]
    source = table = table.T if turned else table
    if form == "csv":
        table.to_csv(source := tmp_path / "new.csv")
    if form == "anndata":
        source = anndata.AnnData(table)
        source.X = sparse.csr_matrix(source.X)
    calls = workflow.named(panel, source, quiet)
    assert (calls.index.tolist(), set(calls.group)) == (names, {"a"})


def test_features_match_by_id_symbol_and_case_and_none_serves_twice():
    first = named_as(
        ["ENSG00000000001.4", "p1", "p2", "Dl", "dl", "lost"], symbols=["A", "B", "B", "", "", ""]
    )
    second = named_as(["dl", "b", "renamed", "Dl"], ids=["", "", "ENSG00000000001", ""])
    assert shared_features(first, second) == {0: 2, 1: 1, 3: 3, 4: 0}
    assert shared_features(first, second, wanted=[2]) == {0: 2, 2: 1, 3: 3, 4: 0}


@pytest.mark.parametrize(
    ("name", "match"),
    [
        ("b.CELL", "B cell"),
        ("cd16- mono", "CD16- Mono"),
        ("cd16+_mono", "CD16+ Mono"),
        ("CD16 mono", None),
        ("1.0", "1"),
        ("T cell", None),
    ],
)
def test_groups_match_by_name(name, match):
    assert namesake(name, ["B cell", "CD16+ Mono", "CD16- Mono", "1", "10"]) == match


def test_no_group_is_dropped_in_silence_and_the_rest_can_be_paired(panel):
    new = planted(1)
    new = replace(new, labels=np.where(new.labels == "d", "delta", np.char.upper(new.labels)))
    card = workflow.tested(panel, new, quiet)
    assert list(card.as_json()["recall"]) == ["a", "b", "c"]
    assert "Not scored: 40 samples with no label of the first set (delta)." in card.notes
    assert SecondSet(panel, new, {"delta": "d"}).accuracy.calls.recall[3] > 0.8


@pytest.mark.parametrize(
    ("prefix", "cause"),
    [("ENSMUSG", "mouse Ensembl ids, and the first set has human"), ("x", "Only one has Ensembl")],
)
def test_other_names_get_their_cause(data, prefix, cause):
    first, new = (
        replace(data, feature_names=[f"{own}{j:011}" for j in range(24)])
        for own in ("ENSG", prefix)
    )
    with pytest.raises(DataError, match=cause):
        workflow.tested(panel_of(first, MARKERS, 4), new, quiet)


def test_no_shared_group_is_refused_unless_the_labels_are_set_aside(panel):
    table = frame(planted(1)).assign(diagnosis=["ill", "well"] * 80)
    with pytest.raises(DataError, match=r"No group in “diagnosis”.*--test-label"):
        workflow.tested(panel, table, quiet)
    assert list(workflow.tested(panel, table, quiet, "").as_json()) == ["missing", "predicted"]


@pytest.mark.parametrize("steps", [Steps(), Steps(changes=True)])
def test_the_share_predicted_needs_no_labels(steps):
    random = np.random.default_rng(0)
    X = random.normal(size=(400, 2)) @ random.normal(size=(2, 8))
    X, noise = X + 0.05 * random.normal(size=X.shape), random.normal(size=(200, 8))
    panel = panel_of(X[:200], REFINED, 2, 2, steps)
    same, other = (SecondSet(panel, replace(panel.data, X=own)) for own in (X[200:], noise))
    assert other.predicted.value < 0.2 < 0.95 < same.predicted.value


def test_empty_cells_are_counted_and_a_dataset_needs_no_labels_taken_off(panel):
    new, heard = planted(1), []
    new.X[:7] = 0
    calls = workflow.named(panel, new, heard.append)
    assert heard[-1].endswith("only guessed at: 7.")
    pd.testing.assert_frame_equal(calls, workflow.named(panel, frame(new), quiet))


def test_the_matrix_has_a_row_and_its_recall_for_each_group_of_the_second_set(panel):
    new = planted(1)
    second = SecondSet(panel, rows_of(new, np.flatnonzero(np.isin(new.labels, ["b", "d"]))))
    plot, recall = second_confusion(second), second.accuracy.calls.recall[[1, 3]]
    assert (plot.layout.yaxis.ticktext, plot.layout.xaxis.ticktext) == (tuple("bd"), tuple("bdac"))
    assert list(plot.data[2].text) == [f"{share:.0%}" for share in recall]
    np.testing.assert_allclose(plot.data[0].z.diagonal(), recall, atol=1e-3)


@pytest.mark.slow
def test_the_report_has_the_test(panel):
    second = SecondSet(panel, replace(planted(1), name="<new>.csv"))
    page = report(panel, "", 4, second=second, steering="It was steered.")
    assert f"In &lt;new&gt;.csv the panel recognises a group {second.accuracy.value:.0%}" in page
    assert "It was steered." in page


@pytest.mark.slow
def test_the_commands(run):
    frame(first := planted()).assign(group=first.labels).to_csv("first.csv")
    new = frame(planted(1)).assign(group=first.labels).drop(columns="g1")
    new.rename(index={"s0": "=1+1", "s1": "007"}).to_csv("new.csv")
    panel = "-k 4 --method markers"
    found = run(f"evaluate first.csv {panel} --test new.csv --json")[0]
    assert found["test"]["missing"] == ["g1"]
    calls = pd.read_csv(io.StringIO(run(f"predict first.csv new.csv {panel}")[0]), dtype=str)
    assert list(calls) == ["sample", "group", "runner_up", "margin", "unlike_any"]
    assert calls["sample"][:3].tolist() == ["'=1+1", "007", "s2"]
    assert (calls.group == first.labels).mean() == pytest.approx(found["test"]["accuracy"])
    run(f"predict first.csv new.csv {panel} -o calls.csv")
    pd.testing.assert_frame_equal(pd.read_csv("calls.csv", dtype=str), calls)
    text = run(f"evaluate first.csv {panel} --test new.csv --only new.csv")[0]
    assert "Second set, aligned" in text
    assert "lacks" not in text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("cortex_reference", "cortex_osmfish", (0.80, 0.53, 0.72)),
        ("pancreas_baron", "pancreas_xin", (0.98, 0.56, 0.89)),
    ],
)
def test_the_reference_pairs(shared, first, second, expected):
    first, second = (str(shared / "studies" / f"{name}.h5ad") for name in (first, second))
    options = {"k": 16, "method": "markers", "only": [second]}
    panel, _ = workflow.build_for(second, first, options, quiet, to_score=True)
    found = workflow.tested(panel, second, quiet).second
    scores = found.first_accuracy, found.accuracy.value, found.aligned_accuracy
    assert scores == pytest.approx(expected, abs=0.01)
