"""What is proposed for assays other than sequencing."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.signal import lfilter
from typer.testing import CliRunner

import vpos
from vpos.cli import app
from vpos.data.dataset import Dataset, Reading
from vpos.data.preparation import Steps
from vpos.data.proposal import propose
from vpos.data.same_kind import same_kind

random = np.random.default_rng(0)
LOGGED = random.normal(random.normal(22, 2.5, 200), 0.8, (40, 200))
RAW = 2**LOGGED
FAINT = LOGGED + random.normal(0, 1, LOGGED.shape) < 19
SHARES = np.where(FAINT, 0, RAW) / np.where(FAINT, 0, RAW).sum(axis=1, keepdims=True)
LOG2, CLR = Steps(log2=True), Steps(clr=True, scale=False)
LOG, ASINH = Steps(log=True, scale=False), Steps(asinh=True, scale=False)
other = np.random.default_rng(1)
READS = other.negative_binomial(0.3, 0.08, (600, 40))
EXPECTED = READS * other.beta(0.1, 0.1, READS.shape) / 2
RATIOS = 2 ** other.normal(0, 0.5, (6, 300))
IONS = other.poisson(np.where(other.random((300, 20)) < 0.3, 200, 0.5))
WALKS = other.normal(0, 0.02, (400, 8)).cumsum(axis=0)

CASES = {
    "intensities": (RAW, LOG2),
    "whole intensities": (RAW.round(), LOG2),
    "with zeros": (np.where(FAINT, 0, RAW), LOG2),
    "all below 1": (RAW / RAW.max() / 3, LOG2),
    "around 1": (RAW / np.median(RAW), LOG2),
    "saturated": (np.minimum(RAW, np.quantile(RAW, 0.995)), LOG2),
    "faint ones missing": (np.where(FAINT, np.nan, RAW), Steps(log2=True, low_fill=True)),
    "missing at random": (np.where(random.random(RAW.shape) < 0.1, np.nan, RAW), LOG2),
    "few samples": (RAW[:8], Steps(log2=True, scale=False)),
    "cytokines": (random.lognormal(random.normal(3, 1, 20), 1, (150, 20)), LOG2),
    "logged": (LOGGED, Steps()),
    "logged, with gaps": (np.where(FAINT, np.nan, LOGGED), Steps()),
    "NPX": (LOGGED - 18, Steps()),
    "Ct with a code": (np.where(random.random(RAW.shape) < 0.03, 999, LOGGED), Steps()),
    "logged TPM": (np.log2(1 + RAW / 2**23), Steps()),
    "methylation": (random.beta(0.3, 0.8, (40, 200)), Steps()),
    "background subtracted": (RAW - 2**19, Steps()),
    "shares": (SHARES, CLR),
    "percentages": ((100 * SHARES).round(3), CLR),
    "expected counts": (EXPECTED, LOG),
    "expected counts, few": (EXPECTED * 30 / EXPECTED.max(), LOG),
    "expected counts, rounded": (EXPECTED.round(3), LOG),
    "expected counts, logged": (np.log1p(EXPECTED), Steps()),
    "all zero": (np.zeros((30, 60)), Steps()),
    "all missing": (np.full((30, 60), np.nan), Steps()),
}


def dataset(X, **fields):
    n, width = X.shape
    return Dataset(X, [f"f{j}" for j in range(width)], [f"s{i}" for i in range(n)], **fields)


@pytest.mark.parametrize("genes", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_judged_from_the_values(case, genes):
    X, expected = CASES[case]
    assert propose(dataset(X, genes=genes)).steps == expected


@pytest.mark.parametrize(
    "X",
    [
        vpos.load("breast_cancer").X,
        vpos.load("wine").X,
        random.normal(10, 1, (300, 80)) * 10 ** random.uniform(0, 4, 80),
        np.eye(20)[random.integers(20, size=100)],
    ],
    ids=["breast cancer", "wine", "many units", "one-hot"],
)
def test_an_ordinary_table_is_not_logged(X):
    assert propose(dataset(X)).steps == Steps()


@pytest.mark.parametrize(
    ("X", "kind", "expected"),
    [
        (RAW[:, :5], "intensities", LOG2),
        (LOGGED, "intensities", Steps()),
        (RAW, "logged", Steps()),
        (SHARES[:, :5], "proportions", CLR),
        (RAW.round(), "counts", Steps(normalise=True, log=True, scale=False)),
        (LOGGED - 22, "counts", Steps()),
    ],
)
def test_the_tool_is_believed_unless_the_values_contradict_it(X, kind, expected):
    assert propose(dataset(X, kind=kind)).steps == expected


@pytest.mark.parametrize(
    ("X", "fields", "is_logged"),
    [
        (RATIOS, {"genes": True}, True),
        (3 * RATIOS, {"kind": "intensities", "reading": Reading(measure="Ratio H/L")}, True),
        (np.log2(RATIOS), {"kind": "intensities", "reading": Reading(measure="Ratio H/L")}, False),
        (RATIOS + 5, {"kind": "intensities", "reading": Reading(measure="Concentration")}, False),
        (RATIOS, {}, False),
    ],
)
def test_linear_ratios_are_logged(X, fields, is_logged):
    assert propose(dataset(X, **fields)).steps.log2 == is_logged


@pytest.mark.parametrize(
    ("X", "name", "is_cytometry"),
    [
        (IONS - other.random(IONS.shape), "marker {}", True),
        (IONS, "Nd1{:02}Di", True),
        (IONS, "1{:02}Sm_stain", True),
        (IONS * 1.03, "CD{}", True),
        (IONS * 100 + other.normal(0, 80, IONS.shape), "FL{}-A", True),
        (IONS, "CD{}", False),
        (np.arcsinh((IONS - other.random(IONS.shape)) / 5), "Nd1{:02}Di", False),
        (np.where(IONS == 0, -1, IONS), "answer {}", False),
    ],
)
def test_cytometry_gets_asinh(X, name, is_cytometry):
    data = replace(dataset(X), feature_names=list(map(name.format, range(20))))
    assert (propose(data).steps == ASINH) == is_cytometry


def dated(X, **fields):
    days = pd.date_range("2020-01-01", periods=len(X)).strftime("%Y-%m-%d")
    return replace(dataset(X, **fields), sample_names=list(days))


def test_changes_are_proposed_for_levels_that_drift_in_time():
    prices = 100 * np.exp(WALKS)
    prices[:150, 0] = np.nan
    assert propose(dated(prices)).steps == Steps(log2=True, changes=True)
    assert propose(dated(WALKS)).steps == Steps(changes=True)
    assert propose(dated(WALKS, labels=np.arange(400) // 100)).steps.changes
    assert not propose(dataset(prices)).steps.changes
    assert not propose(dated(prices, genes=True)).steps.changes


@pytest.mark.parametrize("n", [12, 40, 400])
@pytest.mark.parametrize("seed", range(3))
def test_changes_are_not_proposed_for_levels_that_stay(n, seed):
    noise, later = np.random.default_rng(seed).normal(size=(n, 8)), np.arange(n) >= n / 2
    assert not propose(dated(noise)).steps.changes
    assert not propose(dated(lfilter([1], [1, -0.5], noise, axis=0))).steps.changes
    assert not propose(dated(noise + 20 * later[:, None], labels=later)).steps.changes


KINDS = {
    "counts": READS,
    "logged": np.log1p(READS),
    "intensities": other.lognormal(12, 1, READS.shape),
    "standardised": other.normal(size=READS.shape),
}


@pytest.mark.parametrize("second", KINDS)
@pytest.mark.parametrize("first", KINDS)
def test_a_panel_s_genes_alone_show_whether_the_kind_is_the_same(first, second):
    known, new = dataset(KINDS[first][:300]), KINDS[second][300:, :16]
    assert same_kind(known, dataset(new)) == (first == second)
    if (first, second) != ("standardised", "logged"):  # one sample may be all positive by chance
        assert same_kind(known, dataset(new[:1])) == (first == second)


def test_counts_are_counts_at_any_depth_and_an_empty_sample_suits_all():
    assert same_kind(dataset(READS), dataset(sparse.csr_array(READS * 1000)))
    assert same_kind(dataset(np.log1p(READS)), dataset(np.zeros((1, 16))))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("files/more/Levine_32dim_H1_sub.csv", ASINH),
        ("files/more/pciseq_cell_by_gene.csv", LOG),
        ("files/more/stock_prices.csv", Steps(log2=True, changes=True)),
        ("files/more/AirQualityUCI.csv", Steps()),
        ("inputs/designs/independent_walks.csv", Steps(log2=True, changes=True)),
        ("inputs/tools/maxquant_silac_ratios.txt", Steps(log2=True, scale=False)),
    ],
)
def test_real_files_of_other_kinds(shared, name, expected):
    assert propose(vpos.load(shared / name)).steps == expected


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ([], "log2, standardised"),
        (["--no-log"], "standardised"),
        (["--log"], "log2(1 + x), standardised"),
        (["--median", "--low-fill"], "median-normalised, log2, missing values filled low, stand"),
        (["--clr", "--no-scale"], "centred log ratio, centred"),
    ],
)
def test_options_overrule_the_proposal(tmp_path, options, note):
    pd.DataFrame(RAW).add_prefix("p").to_csv(path := tmp_path / "raw.csv", index=False)
    command = ["select", str(path), "-k3", "-d3", "--features-in=columns", "--json", *options]
    notes = json.loads(CliRunner().invoke(app, command).stdout)["notes"]
    assert any(line.startswith(f"Preparation: {note}") for line in notes)


@pytest.mark.parametrize(
    ("name", "expected"), [("colon_raw", LOG2), ("colon_standardised", Steps()), ("srbct", Steps())]
)
def test_real_microarrays(shared, name, expected):
    assert propose(vpos.load(shared / "data" / f"{name}.csv")).steps == expected


@pytest.mark.parametrize("verb", ["select", "evaluate"])
def test_the_commands_name_a_far_sample_and_count_what_is_mostly_missing(run, verb):
    table = pd.DataFrame(RAW).add_prefix("P").rename("run_{}".format).rename_axis("sample")
    table.iloc[7], table.iloc[:25, :3] = RAW[7, ::-1], np.nan
    table.to_csv("proteins.csv")
    notes = " ".join(run(f"{verb} proteins.csv -k 2 --features-in columns --json")[0]["notes"])
    assert "run_7 lies far from all the others" in notes
    assert re.search(r"by name: 3 \w+ missing in over half", notes)


LOGGED_FEW = Steps(log2=True, low_fill=True, scale=False)
COUNTS = Steps(normalise=True, log=True, scale=False)
ASSAYS = {
    "biom_otu_table_with_taxonomy.txt": replace(COUNTS, top=2000),
    "diann_report.pg_matrix.tsv": replace(LOGGED_FEW, top=2000),
    "fragpipe_combined_protein.tsv": LOGGED_FEW,
    "long_sample_detector_cq.txt": Steps(),
    "lymphoma.mat": Steps(),
    "maxquant_proteinGroups.txt.gz": LOGGED_FEW,
    "metaboanalyst_input.csv": Steps(log2=True),
    "metaphlan_merged_abundance_table.txt": Steps(clr=True, scale=False),
    "olink_long.txt.gz": Steps(),
    "olink_wide_npx_data1.xlsx": Steps(),
    "pbmc_small_sce.rda": COUNTS,
    "pbmc_small_seurat.rda": COUNTS,
    "qpcr_quantstudio.txt": Steps(),
    "scenic_expr_mat.loom": replace(COUNTS, top=2000),
    "somascan_example_data10.adat": Steps(log2=True, top=2000, scale=False),
    "spectronaut_pivot.csv": replace(LOGGED_FEW, top=2000),
    "yan.rda": Steps(log=True, top=2000, scale=False),
}


@pytest.mark.parametrize("name", ASSAYS)
def test_real_assays(shared, name):
    assert propose(vpos.load(shared / "files" / "assays" / name)).steps == ASSAYS[name]
