"""Proteins by the names of their genes, which is how people know them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from vpos.data.gene_ids import SEVERAL
from vpos.data.naming import counted, listed
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.tables.numbers import is_missing
from vpos.reading.tables.vocabulary import FEATURE_IDS, spelt

_GENES = ("Gene names", "Genes", "Gene", "Gene Symbol", "PG.Genes", "EntrezGeneSymbol", "Assay")
_ABOUT = (
    *("First.Protein.Description", "Protein names", "PG.ProteinDescriptions", "TargetFullName"),
    *("Description", "Protein Description", "Fasta headers", "PG.FastaHeaders"),
)
_ACCESSIONS = ("UniProt", "Uniprot ID")
_RESIDUES = ("Residue", "Amino acid")
_POSITIONS = ("Site", "Position", "Positions within proteins")
_CONTAMINANT = re.compile(r"(cont|crap)[_-]", re.I)
_IN_FASTA = re.compile(r"\bGN=(\S+)")


def named_by_gene(found: Measurements, noun: str, id_title: str) -> Measurements:
    """`found` has ids for names. A peptide keeps its own, with its gene beside it."""
    ids, described = found.features.names or [], found.features.annotations
    columns = {spelt(title): cells for title, cells in reversed(described.items())}

    def first_of(titles: Sequence[str]) -> list[str]:
        offered = [columns[name] for name in map(spelt, titles) if name in columns]
        rows = zip(*offered, strict=True) if offered else [()] * len(ids)
        return [next((cell for cell in row if not is_missing(cell)), "") for row in rows]

    about, fasta = first_of(_ABOUT), first_of(_ABOUT[::-1])
    groups = [
        _parts(genes) or _IN_FASTA.findall(text)[:1]
        for genes, text in zip(first_of(_GENES), fasta, strict=True)
    ]
    about = [_description(text, genes) for text, genes in zip(about, groups, strict=True)]
    if noun == "site":
        places = zip(first_of(_RESIDUES), first_of(_POSITIONS), about, strict=True)
        about = [f"{residue}{at.partition(';')[0]} {text}".strip() for residue, at, text in places]
    note = f"{noun.capitalize()}s are named by “{id_title}”."
    if noun != "protein" or not any(groups):
        features = Axis(ids, {"symbol": list(map(SEVERAL.join, groups)), "description": about})
    else:
        known = zip(ids, first_of(_ACCESSIONS), strict=True)
        others = [SEVERAL.join(_parts(own) + _parts(more.replace(" ", ";"))) for own, more in known]
        features = Axis(_names(ids, groups), {FEATURE_IDS: others, "description": about})
        note = f"Proteins are named by their first gene, and answer to “{id_title}” as well."
    notes = [note]
    if marked := [own for own in ids if _CONTAMINANT.match(own)]:
        count = counted(len(marked), noun)
        notes.append(f"Kept {count} whose id marks a contaminant: {listed(marked, 3)}.")
    genes = any(groups) or found.genes
    return replace(found, features=features, genes=genes, feature_noun=noun).noted(notes)


def _names(ids: Sequence[str], groups: Sequence[list[str]]) -> list[str]:
    """A gene's second protein is told apart by its id."""
    names, taken = [], set()
    for own, genes in zip(ids, groups, strict=True):
        first = (_parts(own) or [""])[0]
        names.append(f"{genes[0]} ({first})" if genes and genes[0] in taken else [*genes, first][0])
        taken.update(genes[:1])
    return names


def _description(text: str, genes: Sequence[str]) -> str:
    name = re.sub(r"^>?(sp|tr)\|\S+ | OS=.*", "", text)
    return f"{name} (a group of {', '.join(genes)})".strip() if len(genes) > 1 else name


def _parts(cell: str) -> list[str]:
    return list(dict.fromkeys(part for piece in cell.split(";") if (part := piece.strip())))
