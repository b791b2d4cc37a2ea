import pandas as pd
import pytest

import vpos
from tests.reading.tables.test_guess import SYMBOLS, table


@pytest.mark.parametrize(
    ("sheet", "labels", "note"),
    [
        ("id,condition\nko2,b\nwt1,a\nko1,b\nwt2,a\n", "aabb", "describes 4 of the 4"),
        ("ko2\tb\nwt1\ta\nko1\tb\nwt2\ta\n", "aabb", "describes 4 of the 4"),
        ("group,file\nb,KO2.bam\na,WT1.bam\nb,KO1.bam\na,WT2.bam\n", "aabb", "wt1 with WT1.bam"),
        ("id,condition\nwt1,a\nwt2,a\nko1,b\nko9,b\n", ["a", "a", "b", ""], "no sample: ko9"),
        ("4 2 1\n# a b\n0 0 1 1\n", "aabb", "in order"),
    ],
)
def test_sample_sheets(load, tmp_path, sheet, labels, note):
    (tmp_path / "sheet").write_text(sheet)
    data = load(table(SYMBOLS[:3], ["wt1", "wt2", "ko1", "ko2"]), sample_sheet=tmp_path / "sheet")
    assert data.labels.tolist() == list(labels)
    assert note in " ".join(data.notes)


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [("id,x\np1,a\np2,b\n", "spelt as in"), ("2 2 1\n# a b\n0 1\n", "has 2 labels")],
)
def test_a_sample_sheet_for_other_samples_is_refused(load, tmp_path, sheet, cause):
    (tmp_path / "sheet").write_text(sheet)
    with pytest.raises(vpos.DataError, match=cause):
        load(table(SYMBOLS[:3], ["s1", "s2", "s3"]), sample_sheet=tmp_path / "sheet")


ROWS = "ko2,b,x\nwt1,a,y\nko1,b,y\nwt2,a,x\n"
TWO = "ko2,b\nwt1,a\nko1,b\nwt2,a\n"


@pytest.mark.parametrize(
    "sheet",
    [
        "condition,batch\n" + ROWS,
        "condition,batch,\n" + ROWS,
        '"condition" "batch"\n' + ROWS.replace(",", " "),
        "id,condition,batch\n" + ROWS.replace("b,y", "b"),
        "condition\n" + TWO,
        ",condition\n" + TWO,
        "Our samples\n\nid,condition,batch\n" + ROWS,
        "Our samples,,\n,,\nid,condition,batch\n" + ROWS,
        "# made, by, us\nid,condition,batch\n" + ROWS,
        "# a note\n#SampleID,condition,batch\nother,a,x\n" + ROWS,
        "[Header]\nDate,today\n[Data]\nSample_ID,condition,batch,lane,well\n"
        + ROWS.replace("\n", ",1,\n"),
        "id,ko2,wt1,ko1,wt2\ncondition,b,a,b,a\nbatch,x,y,y,x\n",
    ],
)
def test_a_sheet_is_read_however_a_table_may_be_written(load, tmp_path, sheet):
    (tmp_path / "sheet").write_text(sheet)
    data = load(table(SYMBOLS[:3], ["wt1", "wt2", "ko1", "ko2"]), sample_sheet=tmp_path / "sheet")
    assert (data.reading.label, data.labels.tolist()) == ("condition", list("aabb"))


def test_a_workbook_that_leads_with_a_legend(load, tmp_path):
    with pd.ExcelWriter(tmp_path / "sheet.xlsx") as book:
        pd.DataFrame({"Legend": ["Our samples"]}).to_excel(book, sheet_name="About")
        pd.DataFrame({"group": list("ba")}, ["s2", "s1"]).to_excel(book, sheet_name="Samples")
    data = load(table(SYMBOLS[:3], ["s1", "s2"]), sample_sheet=tmp_path / "sheet.xlsx")
    assert data.labels.tolist() == list("ab")


@pytest.mark.parametrize(
    "sheet",
    [
        "",
        "id,x\n",
        'id,x\ns1,"a\ns2,b\ns3,c\n',
        "id,x\ns1,a\ns2,b,c\ns3,d\n",
        "g,s1,s2,s3\nA,1,2,3\nB,4,5,6\n",
    ],
)
def test_an_error_in_a_sheet_names_it(load, tmp_path, sheet):
    (tmp_path / "design.csv").write_text(sheet)
    with pytest.raises(vpos.DataError, match=r"design\.csv"):
        load(table(SYMBOLS[:3], ["s1", "s2", "s3"]), sample_sheet=tmp_path / "design.csv")


@pytest.mark.parametrize("mark", ",;\t")
@pytest.mark.parametrize("header", [["id", "time"], ["time"]])
def test_a_label_that_ends_in_a_number_stays_whole(load, tmp_path, mark, header):
    rows = [header, ["s1", "day 1"], ["s2", "day 7"], ["s3", "day 1"]]
    (tmp_path / "sheet").write_text("".join(mark.join(row) + "\n" for row in rows))
    data = load(table(SYMBOLS[:3], ["s1", "s2", "s3"]), sample_sheet=tmp_path / "sheet")
    assert (data.reading.label, data.labels.tolist()) == ("time", ["day 1", "day 7", "day 1"])
