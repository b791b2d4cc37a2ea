import re

import numpy as np
import pandas as pd
import pytest

import vpos
from tests.reading.tools import assays
from tests.reading.tools.assays import COUNTS, GENES, GROUPS, IDS, SAMPLES, X, check, family, tsv
from vpos.data.lists import match_list

RUNS = [f"F{i + 1} {group}" for i, group in enumerate(GROUPS)]
REPORTS = {
    "MaxQuant": (assays.maxquant, SAMPLES),
    "FragPipe": (assays.fragpipe, SAMPLES),
    "DIA-NN": (assays.diann, SAMPLES),
    "DIA-NN, long": (assays.diann_report, SAMPLES),
    "Spectronaut": (assays.spectronaut, SAMPLES),
    "Spectronaut, long": (assays.spectronaut_long, SAMPLES),
    "Proteome Discoverer": (assays.proteome_discoverer, RUNS),
}


@pytest.mark.parametrize("ending", ["tsv", "csv", "xlsx", "parquet"])
@pytest.mark.parametrize("name", REPORTS)
def test_a_report_is_known_in_any_format(tmp_path, name, ending):
    frame, path = REPORTS[name][0](), tmp_path / f"report.{ending}"
    {
        "tsv": lambda: frame.to_csv(path, sep="\t", index=False),
        "csv": lambda: frame.to_csv(path, sep=";", decimal=",", index=False),
        "xlsx": lambda: frame.to_excel(path, index=False, startrow=2),
        "parquet": lambda: frame.reset_index(drop=True).to_parquet(path),
    }[ending]()
    data = vpos.load(path)
    check(data, name.split(",")[0], samples=REPORTS[name][1])
    assert (data.kind, data.noun) == ("intensities", "protein")
    assert match_list(data, IDS[3]).columns == (3,)


@pytest.mark.parametrize("name", ["MaxQuant", "FragPipe", "Spectronaut", "Proteome Discoverer"])
def test_a_report_that_has_been_through_r(load, name):
    frame = REPORTS[name][0]().rename(columns=lambda title: re.sub(r"\W", ".", title))
    frame = frame.rename(columns=lambda title: "X" + title if title[0] == "." else title)
    text = frame.set_axis(range(1, len(frame) + 1)).to_csv(sep="\t", index_label=False)
    check(load(text), name, samples=REPORTS[name][1])


@pytest.mark.parametrize(
    ("name", "measure", "values", "kind"),
    [
        ("MaxQuant", "intensity", X + 1, "intensities"),
        ("MaxQuant", "iBAQ", X / 8, "intensities"),
        ("MaxQuant", "MS/MS count", COUNTS, "counts"),
        ("FragPipe", "Intensity", X + 1, "intensities"),
        ("FragPipe", "Spectral Count", COUNTS, "counts"),
        ("FragPipe", "Unique Spectral Count", COUNTS - 1, "counts"),
        ("DIA-NN, long", "PG.Quantity", X + 1, "intensities"),
        ("Spectronaut", "PG.IBAQ", X / 8, "intensities"),
        ("Proteome Discoverer", "Abundances (Normalized)", X + 1, "intensities"),
    ],
)
def test_another_measure_can_be_chosen(load, name, measure, values, kind):
    data = load(tsv(REPORTS[name][0]()), measure=measure)
    check(data, name.split(",")[0], values, REPORTS[name][1])
    assert data.kind == kind
    assert data.reading.measure in data.choices.measures


def test_an_unknown_measure_is_refused_with_the_known_ones(load):
    with pytest.raises(vpos.DataError, match="Choose from LFQ intensity, Intensity, iBAQ, MS/MS"):
        load(tsv(assays.maxquant()), measure="Top3")


def test_what_was_set_aside_is_said_with_its_reason(load):
    notes = " ".join(load(tsv(assays.maxquant())).notes)
    assert "1 decoy, by “Reverse”: REV__P1" in notes
    assert "1 contaminant, by “Potential contaminant”: CON__P2" in notes
    assert "by “Only identified by site”: Q99999" in notes


def test_zero_is_missing_and_a_measure_of_zeros_is_passed_over(load):
    frame = assays.fragpipe().assign(**family("{} MaxLFQ Intensity", 0 * X[:, 0]))
    frame.loc[2, "ctrl_1 Intensity"] = 0
    expected = X + 1
    expected[0, 2] = np.nan
    check(load(tsv(frame)), "FragPipe", expected)


def test_tmt_channels_without_their_totals_and_counts(load):
    channels = [f"{i} {plex}" for plex in "AB" for i in (1, 2, 3)]
    frame = pd.DataFrame(
        {"Protein IDs": IDS, "Gene names": GENES}
        | family("Reporter intensity corrected {}", X[:3] + X[3:], "123")
        | family("Reporter intensity corrected {}", X, channels)
        | family("Reporter intensity {}", X + 1, channels)
        | family("Reporter intensity count {}", COUNTS, channels)
        | family("Intensity {}", X[:2], "AB")
    )
    check(load(tsv(frame)), "MaxQuant", samples=channels)
    check(load(tsv(frame), measure="Reporter intensity"), "MaxQuant", X + 1, channels)


def test_h_and_l_are_labels_only_in_silac(load):
    described, names = {"Protein IDs": IDS, "Gene names": GENES}, "H 1,H 2,H 3,L 1,L 2,L 3"
    plain = pd.DataFrame(described | family("Intensity {}", X, names.split(",")))
    check(load(tsv(plain)), "MaxQuant", samples=names.split(","))
    silac = described | {"Ratio H/L": 1.5} | family("Ratio H/L normalized {}", X / 1e6)
    silac |= family("Intensity {}") | family("Intensity L {}") | family("Ratio H/L count {}")
    check(load(tsv(pd.DataFrame(silac))), "MaxQuant", X / 1e6)


def test_a_matrix_saved_by_perseus_keeps_its_groups(load):
    frame = pd.DataFrame(family("LFQ intensity {}") | {"Protein IDs": IDS, "Gene names": GENES})
    header, body = tsv(frame).split("\n", 1)
    above = [["#!{Type}E", *"EEEEETT"], ["#!{C:Group}ctrl", *GROUPS[1:], "", ""]]
    data = load(f"{header}\n{assays.lines(above)}{body}")
    check(data, "MaxQuant")
    assert data.labels.tolist() == GROUPS


def test_older_fragpipe_and_its_tmt_reports(load):
    old = {"Protein Group": range(10), "Protein ID": IDS, "Entry Name": IDS, "Gene Names": GENES}
    old |= {"Summarized Total Spectral Count": COUNTS[0]} | family("{} Total Intensity", X + 1)
    check(load(tsv(pd.DataFrame(old | family("{} Razor Intensity")))), "FragPipe")
    tmt = {"Index": IDS, "NumberPSM": COUNTS[0], "Gene": GENES, "MaxPepProb": 1}
    tmt |= {"ReferenceIntensity": 20.5} | family("{}", np.log2(X)) | {"RefInt_pool": 20.1}
    check(load(tsv(pd.DataFrame(tmt))), "FragPipe's TMT-Integrator", np.log2(X))


def test_a_matrix_of_genes_is_dia_nn_only_by_its_runs(load):
    check(load(tsv(pd.DataFrame({"Genes": GENES} | family("/data/{}.d")))), "DIA-NN")
    check(load(tsv(pd.DataFrame({"Genes": GENES} | family("{}")))), "")
    assert not load(tsv(pd.DataFrame({"Genes": GENES} | family("/data/{}.bam")))).tool


def test_peptides_keep_their_names_and_a_protein_is_read_once(load):
    halves = [
        assays.spectronaut().assign(**{"EG.PrecursorId": [g + z for g in GENES]}) for z in "23"
    ]
    runs = [f"[{i + 1}] {name}.htrms" for i, name in enumerate(SAMPLES)]
    frame = pd.concat(halves).assign(
        **family("{}.EG.TotalQuantity (Settings)", np.tile(X, 2), runs)
    )
    check(load(tsv(frame)), "Spectronaut")
    data = load(tsv(frame), measure="EG.TotalQuantity (Settings)")
    check(data, "Spectronaut", np.tile(X, 2), features=frame["EG.PrecursorId"].tolist())
    assert (data.noun, data.symbols) == ("precursor", GENES * 2)


def test_proteins_that_share_a_gene_or_have_none(load):
    frame = assays.diann()
    frame.loc[1:3, "Genes"] = ["TP53", "", "H4C1;H4C2"]
    frame.loc[3, "Protein.Group"] = "P62805;Q0VAS5"
    data = load(tsv(frame))
    assert data.feature_names[:4] == ["TP53", f"TP53 ({IDS[1]})", IDS[2], "H4C1"]
    assert match_list(data, "Q0VAS5").columns == match_list(data, "P62805;Q0VAS5").columns == (3,)


def test_conditions_become_labels(load):
    for frame in (assays.spectronaut_long(), assays.proteome_discoverer()):
        assert load(tsv(frame)).labels.tolist() == GROUPS


def test_a_sample_sheet_may_name_the_runs_in_full(load, tmp_path):
    runs = [f"/data/2024_05_17_Astral_DIA_30min_pilot_{name}_plasma.raw" for name in SAMPLES]
    (tmp_path / "sheet.csv").write_text(pd.DataFrame({"file": runs, "arm": GROUPS}).to_csv())
    text = tsv(pd.DataFrame({"Protein.Group": IDS, "Genes": GENES} | family("{}", X, runs)))
    data = load(text, sample_sheet=tmp_path / "sheet.csv")
    check(data, "DIA-NN")
    assert data.labels.tolist() == GROUPS


def test_a_sample_can_be_dropped_by_its_column(load):
    data = load(tsv(assays.maxquant()), drop=["LFQ intensity ctrl_1"])
    check(data, "MaxQuant", X[1:], SAMPLES[1:])


def test_rows_that_were_added_in_a_spreadsheet(load):
    totals = {"Protein": "Total", "Protein ID": "", "Gene": ""}
    totals |= family("{} MaxLFQ Intensity", X.sum(axis=1))
    check(load(tsv(assays.with_rows(assays.fragpipe(), totals))), "FragPipe")
    text = tsv(assays.with_rows(assays.fragpipe(), totals | {"Protein": "Summe"}))
    assert "sums of other rows" in load(text, measure="MaxLFQ Intensity").choices.doubts[0]
    check(load(text, fix=True), "FragPipe")


def test_a_measure_that_a_later_version_adds_is_not_taken_for_samples(load):
    frame = assays.fragpipe().assign(**family("{} iBAQ Intensity", np.ones((6, 12))))
    assert "“iBAQ Intensity”" in load(tsv(frame), measure="Intensity").choices.doubts[0]


WINDOWS = [f"AAAK{gene}SPEK" for gene in GENES]
SITES = {"Proteins": IDS, "Gene names": GENES, "Localization prob": 0.9}
SITES |= {"Amino acid": "S", "Position": range(20, 30), "Sequence window": WINDOWS}


def split(template, samples=SAMPLES):
    """Into multiplicities, the last of which never occurs."""
    parts = ((1, X - 5), (2, 5 + 0 * X), (3, 0 * X))
    return {k: v for n, x in parts for k, v in family(f"{template}___{n}", x, samples).items()}


@pytest.mark.parametrize("measure", ["Intensity", "Ratio H/L normalized"])
def test_maxquant_sites_are_not_split_by_multiplicity(load, measure):
    totals = {f"{measure}{end}": X.sum(axis=0) for end in ("", "___1", "___2", "___3")}
    frame = pd.DataFrame(SITES | totals | family(measure + " {}") | split(measure + " {}"))
    check(data := load(tsv(frame)), "MaxQuant", features=WINDOWS)
    assert (data.symbols, data.descriptions[0]) == (GENES, "S20")


@pytest.mark.parametrize(
    "channels", [list("123456"), [f"{i} plex_{j}" for j in "12" for i in "123"]]
)
def test_maxquant_tmt_sites_are_summed_over_multiplicities(load, channels):
    template = "Reporter intensity corrected {}"
    totals = {f"{template.format(i)}___1": X[0] for i in "123"}
    frame = pd.DataFrame(SITES | totals | split(template, channels))
    check(load(tsv(frame)), "MaxQuant", samples=channels, features=WINDOWS)


@pytest.mark.parametrize("samples", [SAMPLES, [f"{g}_{i}" for g in "ab" for i in "123"]])
@pytest.mark.parametrize("mark", ["_", "__"])
def test_multiplicities_are_known_after_their_names_were_cleaned(load, samples, mark):
    totals = {f"Intensity{end}": X.sum(axis=0) for end in ("", "___1", "___2", "___3")}
    whole, reporter = family("Intensity {}", X, samples), "Reporter intensity corrected {}"
    for columns in (whole | split("Intensity {}", samples), split(reporter, samples)):
        text = tsv(pd.DataFrame(SITES | totals | columns)).replace("___", mark)
        check(load(text), "MaxQuant", samples=samples, features=WINDOWS)
    replicates = pd.DataFrame(SITES | {"Intensity": X.sum(axis=0)} | whole)
    check(load(tsv(replicates)), "MaxQuant", samples=samples, features=WINDOWS)


def test_diann_sites(load):
    values = np.where(X.min() == X, 0, X)
    about = {"Protein": IDS, "Gene.Names": GENES, "Residue": "T", "Site": range(7, 17)}
    frame = pd.DataFrame(about | {"Sequence": WINDOWS} | family("D:\\runs\\{}.raw", values))
    check(data := load(tsv(frame)), "DIA-NN", np.where(values, X, np.nan), features=WINDOWS)
    assert (data.symbols, data.descriptions[0]) == (GENES, "T7")


@pytest.mark.parametrize("title", ["Global.PG.Q.Value", "Global.Q.Value"])
def test_the_main_report_of_diann_is_filtered_by_q_value(load, title):
    frame = assays.diann_report()
    frame[title] = np.where(frame["Genes"] == GENES[-1], 0.011, 0.01)
    check(data := load(tsv(frame)), "DIA-NN", X[:, :-1], features=GENES[:-1])
    assert f"over 0.01 in “{title}”: {IDS[-1]}" in " ".join(data.notes)
