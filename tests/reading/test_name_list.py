import gzip
import io
import json

import numpy as np
import pandas as pd
import pytest

import vpos
from vpos.data.columns import find_columns
from vpos.data.dataset import Dataset
from vpos.data.lists import match_list, match_names, require_all
from vpos.reading.name_list import names_in
from vpos.reading.sources.file import File

SYMBOLS = ["CD3D", "MS4A1", "NKG7"]
IDS = ["ENSG00000167286", "ENSG00000156738", "ENSG00000105374"]


def dataset(names, **fields):
    return Dataset(np.zeros((2, len(names))), names, ["a", "b"], **fields)


def xenium_panel():
    kinds = [
        {"descriptor": "gene", "data": {"id": gene_id, "name": name}}
        for gene_id, name in zip(IDS, SYMBOLS, strict=True)
    ]
    kinds.insert(1, {"descriptor": "negative_control", "data": {"name": "antisense_PROKR2"}})
    return json.dumps({"payload": {"targets": [{"type": kind} for kind in kinds]}}, indent=2)


def rows(pattern):
    pairs = zip(SYMBOLS, IDS, strict=True)
    return "".join(pattern.format(name=name, id=gene_id) + "\n" for name, gene_id in pairs)


TABLES = {
    "10x": "Gene,Ensembl ID,Num_Probesets,Annotation\n" + rows('{name},{id},8,"T cells, LYZ"'),
    "id first": "gene_id\tgene_name\n" + rows("{id}\t{name}"),
    "titled": "Brain panel;;\n;;\nNo;Gene Symbol(s);Ensembl\n" + rows("1;{name};{id}"),
    "codebook": "# v2\nname,id,V1\n" + rows("{name},{id},1") + "Blank-1,-1,0\n",
    "xenium": xenium_panel(),
}
LISTS = {
    "lines": rows("{name}") + "NegControlProbe_00042\n",
    "side by side": "Gene,Type,Gene,Type\nCD3D,T,NKG7,NK\nMS4A1,B,,\n",
    "commas": ", ".join(SYMBOLS),
    "headed": "My panel\nGene symbol\n" + rows("{name}"),
}


@pytest.mark.parametrize("kind", [*TABLES, *LISTS])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_names_are_read_with_or_without_the_data(kind, encoding):
    content = (TABLES | LISTS)[kind].replace("\n", "\r\n").encode(encoding)
    for file in (File("panel", content), File("panel.gz", gzip.compress(content))):
        assert names_in(file) == names_in(file, dataset(["LYZ", "NKG7"])) == SYMBOLS


@pytest.mark.parametrize("kind", TABLES)
def test_an_id_stands_in_for_a_symbol_that_the_data_lacks(kind):
    data = dataset([IDS[2] + ".4", "other", IDS[0]])
    names = names_in(File("panel", TABLES[kind].encode()), data)
    assert match_names(data, names) == ((2, 0), ["MS4A1"])


@pytest.mark.parametrize(
    "text", ["CD3D MS4A1\nMarkers\nNKG7", "type,markers\nlymphoid,CD3D,MS4A1\nkiller,NKG7"]
)
def test_no_name_is_lost_to_a_heading(text):
    assert match_list(dataset(SYMBOLS), text).columns == (0, 1, 2)


def test_a_workbook():
    table = pd.DataFrame({"Cell\ntype": ["T", "B", "NK"], "Gene": SYMBOLS})
    table.to_excel(book := io.BytesIO(), index=False, startrow=2, engine="xlsxwriter")
    assert names_in(File("panel.xlsx", book.getvalue())) == SYMBOLS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"a": 1}', "not Xenium's"),
        (b'{"payload": {"tar', "cut off"),
        (b",,\n", "no names"),
        (b'{"payload": {"targets": []}}', "no names"),
    ],
)
def test_what_holds_no_names_is_refused(content, cause):
    with pytest.raises(vpos.DataError, match=cause):
        names_in(File("panel", content))


@pytest.mark.parametrize("separator", ["\n", ",", " "])
def test_twenty_thousand_names(separator):
    names = [f"GENE{j}" for j in range(20_000)]
    found = match_list(dataset(names[::2]), separator.join(names[::-1]).lower())
    assert found.columns == tuple(range(10_000))[::-1]
    assert list(found.unknown) == [name.lower() for name in names[::-2]]


def test_a_ban_takes_all_copies_of_a_name(tmp_path):
    (path := tmp_path / "a.csv").write_text("id,u,v,u,u\na,1,2,3,9\nb,4,5,7,8\nc,2,2,1,0\n")
    data = vpos.load(path)
    assert (require_all(data, ["u"]), require_all(data, ["U"], copies=True)) == ((0,), (0, 2, 3))
    assert require_all(data, ["u_2"], copies=True) == (2,)
    genes = dataset(["TBCE", "dl", "TBCE-1", "Dl", "TBCE-7", "x"], genes=True)
    assert match_names(genes, ["TBCE", "dl"], copies=True)[0] == (0, 2, 1)
    named = dataset(["MATR3", "ENSG1"], symbols=["MATR3", "MATR3"])
    assert match_names(named, ["MATR3"], copies=True)[0] == (0, 1)
    assert match_names(dataset(["dose", "dose_2", "dose-1"]), ["dose"], copies=True)[0] == (0,)


def test_all_absent_names_are_named():
    with pytest.raises(vpos.DataError, match=r"“CD3”, “ZZZ” and “YYY” are not.*CD3D for “CD3”"):
        require_all(dataset(SYMBOLS), ["CD3,NKG7,ZZZ", "YYY"])
    with pytest.raises(vpos.DataError, match="'ZZZ' and 'YYY', which are not"):
        find_columns(["ZZZ", "NKG7", "YYY"], 3, SYMBOLS, "include")
