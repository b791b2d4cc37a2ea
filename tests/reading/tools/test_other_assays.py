import numpy as np
import pandas as pd
import pytest

import vpos
from tests.reading.tools import assays
from tests.reading.tools.assays import CT, GENES, GROUPS, NPX, SAMPLES, X, check, lines, tsv

NUMBERED = [f"S{i}" for i in range(6)]
MICROBES = assays.SPECIES
BLOCKS = {
    "Olink": (assays.olink_wide, NPX, NUMBERED, GENES),
    "SomaScan": (assays.somascan, X, SAMPLES, GENES),
    "qPCR": (assays.qpcr, CT, SAMPLES, GENES),
    "MetaPhlAn": (assays.metaphlan, assays.SHARES, SAMPLES, MICROBES),
    "MetaboAnalyst": (assays.metaboanalyst, X, assays.CODES, assays.PEAKS),
}


@pytest.mark.parametrize("form", ["text", "csv", "xlsx"])
@pytest.mark.parametrize("tool", BLOCKS)
def test_each_layout_as_text_and_as_a_sheet(load, tmp_path, tool, form):
    rows, *expected = BLOCKS[tool]
    frame = pd.DataFrame(rows(), dtype=object)
    if form == "xlsx":
        frame.to_excel(tmp_path / "a.xlsx", header=False, index=False)
        data = vpos.load(tmp_path / "a.xlsx")
    else:
        data = load(lines(rows()) if form == "text" else frame.to_csv(header=False, index=False))
    check(data, tool, *expected)
    if form == "text":  # as the Data page and a recipe read it again
        decided = {name: value for name, value in vars(data.reading).items() if value is not None}
        check(load(lines(rows()), **decided), tool, *expected)


@pytest.mark.parametrize("tool", BLOCKS)
def test_a_cut_file_is_refused_or_gives_part_of_the_same_values(load, tool):
    rows, values, *_ = BLOCKS[tool]
    text = lines(rows())
    for cut in np.random.default_rng(0).integers(1, len(text), 12):
        try:
            data = load(text[:cut])
        except vpos.DataError:
            continue
        assert data.tool != tool or (np.array(data.X.shape) <= values.shape).all()


def test_olink_in_long_form(load, tmp_path):
    frame = assays.olink()
    frame.to_parquet(tmp_path / "npx.parquet")
    for data in (load(frame.to_csv(sep=";", index=False)), vpos.load(tmp_path / "npx.parquet")):
        check(data, "Olink", NPX)
        assert (data.kind, data.labels) == ("logged", None)  # a plate is no label
    check(load(tsv(frame), measure="Count"), "Olink", assays.COUNTS)


def test_controls_by_name_but_not_a_control_group(load):
    frame = assays.olink()[:-2].drop(columns=["SampleType", "AssayType"])
    names = ("NEG_CTRL", "Empty well_01", "CONTROL_SAMPLE_AS 2", "IPC 1")
    check(load(tsv(assays.with_rows(frame, *({"SampleID": n} for n in names)))), "Olink", NPX)
    frame["SampleID"] = np.repeat(NUMBERED, len(GENES))
    data = load(tsv(assays.with_rows(frame, {"SampleID": "CONTROL_0001"})))
    check(data, "Olink", NPX, NUMBERED)


def test_an_assay_in_two_panels_is_two_features(load):
    frame = assays.olink()
    frame.loc[frame["Assay"] == "EGFR", "Assay"] = "TP53"
    assert load(tsv(frame)).feature_names[:2] == ["TP53", "TP53 (OID10137)"]


def test_a_sample_that_was_run_twice_is_averaged_with_a_warning(load):
    data = load(tsv(assays.with_rows(assays.olink(), {"NPX": NPX[0, 0] + 1})))
    assert data.X[0, 0] == pytest.approx(NPX[0, 0] + 0.5)
    assert any(note.startswith("Warning: 1 pair of “SampleID”") for note in data.notes)


def test_somascan_labels_and_the_table_that_r_makes_of_it(load):
    assert load(lines(assays.somascan())).labels.tolist() == GROUPS
    names = [f"seq.{1000 + i}.7" for i in range(len(GENES))]
    frame = pd.DataFrame(X, columns=names).assign(SampleId=SAMPLES, SampleType="Sample", Age=40)
    frame = assays.with_rows(frame, {"SampleId": "7", "SampleType": "QC"})
    check(load(tsv(frame)), "SomaScan", features=names)


@pytest.mark.parametrize("title", ["Ct", "Cq", "C\N{CYRILLIC SMALL LETTER TE}", "CRT"])
def test_qpcr_however_the_cycle_is_spelt(load, title):
    check(load(lines(assays.qpcr(title))), "qPCR", CT)


def test_qpcr_results_among_other_sections_or_sheets(load, tmp_path):
    rows = assays.qpcr()
    other = [["Well", "Cycle", "Rn"], *([i // 40 + 1, i % 40, 0.5 + i] for i in range(400))]
    text = lines([*rows[:3], ["[Amplification Data]"], *other, *rows[2:-1], ["[Melt]"], *other])
    check(load(text), "qPCR", CT)
    run = [["Block Type", "384"], ["Instrument Type", "7500"], []]
    with pd.ExcelWriter(tmp_path / "run.xlsx") as book:
        for name, sheet in (("Amplification Data", other), ("Results", rows[4:])):
            pd.DataFrame(run + sheet).to_excel(book, sheet_name=name, header=False, index=False)
    check(vpos.load(tmp_path / "run.xlsx"), "qPCR", CT)


def test_qpcr_from_cfx_with_decimal_commas(load):
    titles = {"sample": "Sample", "gene": "Target", "group": "Biological Set Name"}
    frame = assays.long(Cq=CT).drop(columns="id").rename(columns=titles)
    frame = frame.assign(Well=[f"A{i:02}" for i in range(len(frame))], Content="Unkn-01")
    frame = assays.with_rows(
        frame, {"Content": "NTC"}, {"Content": "Std-01", "Cq": 9}, {"Cq": None}
    )
    data = load(frame.to_csv(sep=";", decimal=",", index=False))
    check(data, "qPCR", CT)
    assert data.labels.tolist() == GROUPS


def test_patients_with_a_ct_and_a_target_are_not_qpcr(load):
    frame = pd.DataFrame(X, columns=["CT", *GENES[1:]]).assign(Sample=SAMPLES, target=GROUPS)
    check(load(tsv(frame)), "", features=["CT", *GENES[1:]])


def test_metaphlan_at_another_rank(load):
    data = load(lines(assays.metaphlan()), measure="genus")
    genera = assays.SHARES[:, ::2] + assays.SHARES[:, 1::2]
    check(data, "MetaPhlAn", genera, features=[f"Genus{i}" for i in range(5)])
    assert (data.kind, data.noun) == ("proportions", "microbe")


def test_metaphlan_2_has_a_second_header(load):
    _, _, *rows = assays.metaphlan()
    text = lines([["ID", *SAMPLES], ["#SampleID", *["Metaphlan2_Analysis"] * 6], *rows])
    check(load(text), "MetaPhlAn", assays.SHARES, features=MICROBES)


def test_profiles_of_one_sample_list_only_what_was_found(tmp_path):
    expected = assays.SHARES.copy()
    for i, name in enumerate(SAMPLES):
        rows = [
            [clade, "2|1239", share, ""] for clade, share in assays.metaphlan(slice(i, i + 1))[2:]
        ]
        header = ["#clade_name", "NCBI_tax_id", "relative_abundance", "additional_species"]
        above = [["#mpa_v30"], ["#SampleID", "Metaphlan_Analysis"], header]
        (tmp_path / f"{name}.txt").write_text(lines(above + rows[: -2 if i == 0 else None]))
    expected[0, -1] = 0
    check(vpos.load(tmp_path), "MetaPhlAn", expected, features=MICROBES)


def test_metaboanalyst_either_way_round_with_classes_as_numbers(load):
    rows = assays.metaboanalyst()
    rows[1][1:] = classes = list("000111")
    for layout in (rows, zip(*rows, strict=True)):
        data = load(lines(layout))
        check(data, "MetaboAnalyst", X, assays.CODES, assays.PEAKS)
        assert (data.labels.tolist(), data.noun) == (classes, "metabolite")


def test_a_row_of_lipid_classes_does_not_turn_the_table(load):
    lipids = [f"PC {30 + i}:1" for i in range(10)]
    rows = [["Sample", *lipids], ["Class", *"aaaaabbbbb"]]
    data = load(lines(rows + [[code, *x] for code, x in zip(assays.CODES, X, strict=True)]))
    check(data, "", X, assays.CODES, lipids)


def test_a_small_file_cannot_ask_for_a_huge_table(load):
    diagonal = [[f"S{i}", f"OID{i}", 1.5] for i in range(15_000)]
    with pytest.raises(vpos.DataError, match="hardly any value is known"):
        load(lines([["SampleID", "OlinkID", "NPX"], *diagonal]))
    wide = [[title, *(f"OID{j:05}" for j in range(5000))] for title in ("Assay", "OlinkID")]
    with pytest.raises(vpos.DataError, match="far shorter than the header"):
        load(lines([*wide, *(row[::2] for row in diagonal)]))


def test_metaphlan_with_the_taxonomy_of_gtdb(load):
    rows = [row for row in assays.metaphlan() if "t__" not in row[0]]
    text = lines(rows).replace("|", ";").replace("k__", "d__").replace(MICROBES[-1], "")
    check(
        load(text),
        "MetaPhlAn",
        assays.SHARES,
        features=[*MICROBES[:-1], "unnamed species of Genus4"],
    )
    one_rank = [line for line in text.splitlines(True) if ";s__" in line or "clade" in line]
    assert load("".join(one_rank)).tool == ""
