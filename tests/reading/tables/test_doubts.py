"""The net under guessed tables, with the tools switched off."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn import datasets

import vpos
from tests.reading.tools import assays
from tests.reading.tools.assays import COUNTS, GENES, IDS, SAMPLES, X, family, lines, tsv
from vpos.reading.load import read
from vpos.reading.sources.file import File


def genes(**columns):
    return pd.DataFrame({"gene": GENES} | columns)


def with_row(frame, place, name, values):
    row = pd.DataFrame([[name, *values]], columns=frame.columns)
    return pd.concat([frame[:place], row, frame[place:]])


PLAIN = genes(**family("{}"))
LONG = assays.long(Area=X, RT=COUNTS / 7).rename(columns={"id": "Molecule", "sample": "Injection"})
# Each with what the warning must name.
UNKNOWN = {
    "families": (genes(**family("{}_tpm", X / 9), **family("{}_count")), "“tpm”"),
    "a family without a name": (genes(**family("{}"), **family("{} score", X / 3)), "“score”"),
    "families in unknown words": (genes(**family("{}|Fl"), **family("{}|Nb", COUNTS)), "“Nb”"),
    "a score": (PLAIN.assign(**{"Mascot Score": X[0] / 2}), "“Mascot Score”"),
    "a count in unknown words": (PLAIN.assign(Anzahl=COUNTS[0]), "“Anzahl”"),
    "limma's t and B": (PLAIN.assign(t=X[0], B=X[1], **{"P.Value": 0.01}), "“t” and “B”"),
    "a group's mean": (PLAIN.assign(mean_ctrl=X[:3].mean(axis=0)), "“mean_ctrl”"),
    "a peak's position": (PLAIN.assign(mzmed=X[0], rtmed=X[1]), "“mzmed” and “rtmed”"),
    "long form": (LONG.drop(columns="gene"), "“Injection” and “Molecule”"),
    "a total on top": (with_row(PLAIN, 0, "All", X.sum(axis=1)), "“All”"),
    "subtotals": (
        with_row(with_row(PLAIN, 10, "B", X[:, 4:].sum(1)), 4, "A", X[:, :4].sum(1)),
        "“A” and “B”",
    ),
    "a footer": (with_row(PLAIN, 10, "LOD", X.min(axis=1) / 2), "“LOD”"),
    "a mean in another language": (with_row(PLAIN, 10, "Mittel", X.mean(axis=1)), "“Mittel”"),
    "decoys": (with_row(PLAIN, 3, "REV__P1", X[:, 0] + 1), "“REV__P1”"),
    "the wrong way round": (pd.DataFrame({"name": IDS} | family("{}", X, "abcdef")), "proteins"),
}


@pytest.mark.parametrize("name", UNKNOWN)
def test_an_unknown_tool_is_warned_of_and_mended(load, name):
    frame, named = UNKNOWN[name]
    data = load(tsv(frame))
    assert named in " ".join(data.choices.doubts)
    assert set(data.choices.doubts) <= set(data.notes)
    fixed = load(tsv(frame), fix=True)
    assert_allclose(fixed.X, X)
    assert not [note for note in fixed.notes if note.startswith("Warning")]
    again = read((File("table.csv", tsv(frame).encode()),), fixed.reading)  # as a recipe does
    assert again.digest == fixed.digest


def test_the_same_names_under_a_row_of_measures(load):
    above = ["", "Normalized abundance", *[""] * 5, "Raw abundance", *[""] * 5]
    body = [[gene, *x, *x * 2] for gene, x in zip(GENES, X.T, strict=True)]
    text = lines([above, ["gene", *SAMPLES * 2], *body])
    assert "“block 1” and “block 2”" in load(text).choices.doubts[0]
    assert_allclose(load(text, fix=True).X, X)
    above = ["", *["Normalized abundance"] * 6, *["Raw abundance"] * 6]
    text = lines([above, ["gene", *SAMPLES * 2], *body])
    assert_allclose(load(text, measure="Raw abundance").X, X * 2)


def test_a_row_of_numbers_above_the_header(load):
    above = [["", "", "Class", *assays.GROUPS], ["", "", "Injection order", *range(1, 7)]]
    body = [[peak, "x", 30.5, *x] for peak, x in zip(IDS, X.T, strict=True)]
    text = lines([*above, ["Metabolite name", "Adduct", "S/N", *SAMPLES], *body])
    assert "looks like the header" in load(text).choices.doubts[0]
    assert_allclose(load(text, fix=True).X, X)


def test_another_measure_of_an_unknown_tool(load):
    data = load(tsv(UNKNOWN["families"][0]), measure="tpm")
    assert_allclose(data.X, X / 9)
    assert data.sample_names == SAMPLES


TOOLS = {
    "MaxQuant": (tsv(assays.maxquant()[:-1]), X),
    "FragPipe": (tsv(assays.fragpipe()), X),
    "DIA-NN": (tsv(assays.diann()), X),
    "DIA-NN, long": (tsv(assays.diann_report()), X),
    "Spectronaut": (tsv(assays.spectronaut()), X),
    "Spectronaut, long": (tsv(assays.spectronaut_long()[:-2]), X),
    "Proteome Discoverer": (tsv(assays.proteome_discoverer()), None),
    "Olink": (tsv(assays.olink()[:-2]), assays.NPX),
    "Olink, wide": (lines(assays.olink_wide()), None),
    "SomaScan": (lines(assays.somascan()), None),
    "qPCR": (lines(assays.qpcr()), None),
    "MetaPhlAn": (lines(assays.metaphlan()), assays.SHARES),
    "MetaboAnalyst": (lines(assays.metaboanalyst()), X),
}


@pytest.mark.parametrize("name", TOOLS)
def test_without_its_tool_a_table_is_refused_or_warned_of(load, name):
    text, mended = TOOLS[name]
    try:
        assert load(text, plain=True).choices.doubts
    except vpos.DataError:
        assert mended is None or "long" in name
    if mended is not None:
        assert_allclose(load(text, plain=True, fix=True).X, mended)


def sound_tables():
    random = np.random.default_rng(1)
    designs = ["WT_1 WT_2 KO_1 KO_2", "Norm_1 Norm_2 Tumor_1 Tumor_2", "B T NK RT", "a b a_x b_x"]
    designs += ["liver_ctrl_a liver_ctrl_b brain_ctrl_a brain_ctrl_b", "Total_1 Total_2 IP_1 IP_2"]
    for design in designs:
        for template in ("{}", "Intensity {}", "{} ratio", "{}.count"):
            yield genes(**family(template, X[:4], design.split()))
    for mean in (0.3, 3, 300):
        counts = random.poisson(random.lognormal(0, 2, (5000, 1)) * mean, (5000, 3))
        yield pd.DataFrame(counts, columns=list("abc")).rename_axis("gene").reset_index()
    yield PLAIN.assign(gene=[*GENES[:-1], "MAX"])
    visits = {"patient": np.repeat(list("abcdefghij"), 6), "visit": list("uvwxyz") * 10}
    yield pd.DataFrame(visits | {name: random.random(60) for name in "klmno"})
    yield datasets.load_breast_cancer(as_frame=True).frame
    yield datasets.load_wine(as_frame=True).frame


def test_sound_tables_get_no_warning(load):
    for frame in sound_tables():
        assert not load(tsv(frame)).choices.doubts, list(frame)


def test_a_column_that_the_user_keeps_is_not_doubted(load):
    assert not load(tsv(UNKNOWN["a score"][0]), keep=["Mascot Score"]).choices.doubts


@pytest.mark.parametrize(
    "columns",
    [
        "baseMean log2FoldChange lfcSE stat pvalue padj",
        "logFC AveExpr t P.Value adj.P.Val B",
        "logFC logCPM F PValue FDR",
        "p_val avg_log2FC pct.1 pct.2 p_val_adj",
        "value_1 value_2 log2(fold_change) test_stat p_value q_value",
    ],
)
def test_fold_changes_and_p_values_are_not_samples(load, columns):
    names = columns.split()
    results = family("{}", 1 / COUNTS[: len(names)], names)
    with pytest.raises(vpos.DataError, match="These are test results, not samples"):
        load(tsv(genes(**results)))
    assert_allclose(load(tsv(PLAIN.assign(**results)), fix=True).X, X)
