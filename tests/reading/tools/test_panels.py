"""The instruments in whose files a designed panel's results come back."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import vpos
from tests.reading.tools.assays import COUNTS, GENES, GROUPS, SAMPLES, X, check

FEW = COUNTS // 12
PLACES = np.arange(12).reshape(6, 2) + 0.5
LONG_IDS = [str(3865613400020100045 + i) for i in range(6)]


def merscope(title, ids):
    return pd.DataFrame(FEW, pd.Index(ids, name=title), GENES).assign(
        **{"Blank-0": 1, "Blank-1": 0}
    )


@pytest.mark.parametrize(("title", "ids"), [("cell", LONG_IDS), ("", list("012345"))])
def test_merscope_with_the_metadata_beside_it(tmp_path, title, ids):
    merscope(title, ids).to_csv(path := tmp_path / "cell_by_gene.csv")
    about = {"fov": [1, 2] * 3, "volume": X[:, 0] / 7, "center_x": PLACES[:, 0]}
    cells = pd.DataFrame(
        about | {"center_y": PLACES[:, 1]}, pd.Index(ids, name=title and "EntityID")
    )
    cells[::-1].to_csv(tmp_path / "cell_metadata.csv.gz")
    pd.DataFrame(np.ones((99, 9))).to_csv(tmp_path / "detected_transcripts.csv")
    for data in map(vpos.load, (path, tmp_path)):
        check(data, "MERSCOPE", FEW, ids)
        assert_array_equal(data.embedding.points, PLACES)
        assert (data.labels, data.kind, data.sample_noun) == (None, "counts", "cell")
    assert_array_equal(vpos.load(path, leave_out=ids[:1]).embedding.points, PLACES[1:])
    assert vpos.load(path, keep=["Blank-0"]).feature_names == [*GENES, "Blank-0"]


@pytest.mark.parametrize("named", [False, True])
def test_cosmx_numbers_its_cells_in_each_field_of_view(tmp_path, named):
    ids = pd.DataFrame({"fov": [1, 1, 1, 2, 2, 2], "cell_ID": [1, 2, 3] * 2})
    names = ["1_1", "1_2", "1_3", "2_1", "2_2", "2_3"]
    if named:
        ids["cell"] = [f"c_1_{name}" for name in names]
    counts = ids.join(pd.DataFrame(FEW, columns=GENES)).assign(
        NegPrb1=1, Negative7=0, SystemControl2=0
    )
    pd.concat([counts[:1].assign(cell_ID=0, TP53=900), counts]).to_csv(
        path := tmp_path / "S1_exprMat_file.csv", index=False
    )
    cells = ids.assign(CenterX_global_px=PLACES[:, 0], CenterY_global_px=PLACES[:, 1])
    cells = cells.assign(Area=range(50, 56), cell_type=GROUPS)
    cells[::-1].to_csv(described := tmp_path / "S1_metadata_file.csv", index=False)
    data = vpos.load(path)
    check(data, "CosMx", FEW, names)
    assert_array_equal(data.embedding.points, PLACES)
    assert data.labels.tolist() == GROUPS
    assert vpos.load(described).tool == ""
    described.unlink()
    header, rest = path.read_text().split("\n", 1)
    path.write_text(f"{header.lower()}\n{re.sub('[^,]+', 'count', header)}\n{rest}")
    check(data := vpos.load(path), "CosMx", FEW, names, [gene.lower() for gene in GENES])
    assert data.labels is None


def test_blank_samples_and_negative_items_are_no_probes(load):
    peaks = pd.DataFrame(X.T, columns=[*SAMPLES[:4], "Blank-1", "Blank-2"])
    assert load(peaks.to_csv(), features_in="rows").sample_names == list(peaks)
    items = pd.DataFrame(
        COUNTS[:, :4], SAMPLES, ["Positive1", "Positive2", "Negative1", "Negative2"]
    )
    assert load(items.to_csv()).feature_names == list(items)


def rcc(probes):
    controls = [
        ("Positive", "POS_A(128)", 9000),
        ("Negative", "NEG_1", 3),
        ("Ligation", "LIG_A", 7),
    ]
    rows = "".join(f"{kind},{name},NM_1.1,{n:.0f}\r\n" for kind, name, n in [*controls, *probes])
    return (
        "<Header>\r\nFileVersion,1.7\r\n</Header>\r\n\r\n<Sample_Attributes>\r\nID,a\r\nOwner,\r\n"
        "</Sample_Attributes>\r\n\r\n<Code_Summary>\r\nCodeClass,Name,Accession,Count\r\n"
        f"{rows}</Code_Summary>\r\n\r\n<Messages>\r\n</Messages>\r\n"
    )


def test_ncounter(tmp_path):
    classes = ["Endogenous1"] * 8 + ["Housekeeping"] * 2
    for sample, counts in zip(SAMPLES, COUNTS, strict=True):
        text = rcc(zip(classes, [f"{gene}|0.014" for gene in GENES], counts, strict=True))
        (tmp_path / f"{sample}.RCC").write_text(text)
    check(vpos.load(tmp_path), "nCounter", COUNTS)
    (tmp_path / "drug_3.RCC").write_text(text[:-50])
    assert "drug_3.RCC is cut off" in vpos.load(tmp_path).notes[0]


def test_plex_set_has_several_samples_in_a_lane(tmp_path):
    rng = np.random.default_rng(0)
    for lane, counts in zip("ab", (COUNTS[:3], COUNTS[3:]), strict=True):
        cells = [(i, j) for i in range(3) for j in rng.permutation(len(GENES))]
        text = rcc((f"Endogenous{i + 1}s", GENES[j], counts[i, j]) for i, j in cells)
        (tmp_path / f"{lane}.RCC").write_text(text)
    samples = [f"{lane} set {n}" for lane in "ab" for n in (1, 2, 3)]
    check(vpos.load(tmp_path), "nCounter", COUNTS[:, np.argsort(GENES)], samples, sorted(GENES))


def test_controls_leave_a_table_that_was_merged_elsewhere(load):
    frame = pd.DataFrame(np.vstack([COUNTS.T, COUNTS.T[:2] + 1]), columns=SAMPLES)
    frame.insert(0, "Name", [*GENES, "POS_A", "NEG_A"])
    frame.insert(0, "Code Class", ["Endogenous"] * 10 + ["Positive", "Negative"])
    check(load(frame.to_csv(index=False)), "", COUNTS)


def test_antisense_probes_are_controls_only_beside_other_controls(load):
    frame = pd.DataFrame(COUNTS, columns=[*GENES[:8], "antisense_TP53", "Intergenic_Region_7"])
    assert load(frame.to_csv(index=False)).feature_names == list(frame)
    frame = frame.assign(NegControlProbe_00002=0)
    assert load(frame.to_csv(index=False)).feature_names == GENES[:8]
