"""A file of names: a list, a table or a workbook with a column of them, or a Xenium panel."""

import json

from vpos.data.dataset import Dataset
from vpos.data.lists import split_list
from vpos.errors import DataError
from vpos.reading.formats import excel
from vpos.reading.sources.archives import unpack
from vpos.reading.sources.decoding import decoded, opening
from vpos.reading.sources.file import File, reading_as
from vpos.reading.tables.table import as_text

MOST_BYTES = 5_000_000
MOST_JSON_BYTES = 50_000_000  # a Xenium panel spends many lines on each gene


def names_in(file: File, data: Dataset | None = None) -> list[str]:
    """Without negative controls. Given the data, an id stands in for a symbol that it lacks."""
    if not (names := split_list(text_of(file), data)[0]):
        raise DataError(f"{file.name} holds no names. Give a list with one name on each line.")
    return names


def text_of(file: File) -> str:
    if len(inside := unpack([file])) != 1:
        raise DataError(f"{file.name} holds {len(inside)} files. Give the list by itself.")
    file = inside[0]
    is_json = opening(file).startswith("{")
    if file.size > (most := MOST_JSON_BYTES if is_json else MOST_BYTES):
        raise DataError(
            f"{file.name} is too large for a list of names: the limit is {most / 1e6:g} MB. "
            "A table of values goes in the sidebar."
        )
    with reading_as(file, "a list of names"):
        if is_json:
            return _as_lines(_xenium_genes(file))
        if excel.recognise(file):
            return _as_lines(excel.first_sheet(file).rows)
        return decoded(file).content.decode()


def _xenium_genes(file: File) -> list[list[str]]:
    """gene_panel.json lists its negative controls as targets too, under another descriptor."""
    panel = json.loads(file.read())
    try:
        kinds = [target["type"] for target in panel["payload"]["targets"]]
        genes = [kind["data"] for kind in kinds if as_text(kind["descriptor"]).lower() == "gene"]
        rows = [[as_text(gene["name"]), as_text(gene.get("id"))] for gene in genes]
    except (KeyError, TypeError):
        raise DataError(
            f"{file.name} is JSON, but not Xenium's gene_panel.json. Give that file, or a list "
            "with one name on each line."
        ) from None
    return [["Gene", "Ensembl ID"], *rows]


def _as_lines(rows: list[list[str]]) -> str:
    return "\n".join("\t".join(" ".join(cell.split()) for cell in row) for row in rows)
