"""Whether names look like those of genes, of other features or of samples."""

import re
from collections.abc import Sequence

_GENE_ID = re.compile(
    r"ENS[A-Z]*[GTP]\d{6,}|FB(gn|tr)\d+|WBGene\d+|AT[1-5CM]G\d{5}|Y[A-P][LR]\d{3}[WC]|[NX][MR]_\d+"
    r"|.+_[as]t$|ILMN_\d+|A_\d\d_P\d+|cg\d{8}|Hsa\.\d+|IMAGE[_:]\d+|(hsa|mmu)-(mir|let)"
    r"|gene[ _-]?\d+$",
    re.I,
)
# Large families, which make up a tenth or more of any genome-wide list, and well-known genes.
_GENE_SYMBOL = re.compile(
    r"RP[LS]\d+[ALXY]?\d?|MRP[LS]\d+|MT-\w+|HLA-\w+|CD\d+[A-Z]\d?|C\d+orf\d+|\w+\dRik|LINC\d{5}"
    r"|LOC\d{5,}|SLC\d+A\d+|COL\d+A\d|CYP\d+[A-Z]\d+|OR\d+[A-Z]\d+|S100[ABP]\d*|MS4A\d+|IL\d+R?[AB]"
    r"|(ZNF|ZFP|TMEM|CCDC|FAM|KRT|MMP|CXC[LR]|CC[LR]|PSM[ABCDE]|NDUF[ABS]|EIF|DDX|ABC[ABC]|ADAM"
    r"|HOX[ABCD]|FOX[ACOP]|SOX|WNT|FGF|CDK|MAPK|HSP[AB]|IFIT?|TNFRSF|ITG[AB]|GATA|KLF)\d+[A-Z]?\d?"
    r"|TP53|EGFR|MYC|BRCA[12]|GAPDH|ACTB|KRAS|PTEN|ESR1|ERBB2|VEGFA|TNF|IL6|IFNG|LYZ|NKG7|CST3"
    r"|GNLY|PPBP|CD4|CD14|CD19|CD34|B2M|MALAT1|XIST|MKI67|VIM|A1BG|A2M|A1CF|AKT1|BRAF|APOE|STAT\d",
    re.I,
)
_SAMPLE_ID = re.compile(
    r"GSM\d+|[SED]R[RXS]\d{5,}|TCGA[-.]|GTEX[-.]|(.*[_:-])?(?-i:[ACGT]{12,})|.*\.(bam|cel|fastq)\b"
    r"|(.*[ _.-])?(sample|cell|patient|subject|donor|mouse|rep|replicate|ctrl|control|wt|ko|"
    r"(un)?treated|tumou?r|normal)s?([ _.-]?\d+|[ _.-][a-z])([ _.-].*)?$",
    re.I,
)
_BARCODE = re.compile(r"(.*[_:.-])?[ACGT]{12,}([_:.-].*)?")
# Each with the share of the names that must match.
_OTHER_FEATURES = {
    "protein": (
        r"((sp|tr)\|)?([OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d([A-Z][A-Z\d]{2}\d){1,2})([-;|_].*)?",
        0.5,
    ),
    "microbe": (r"(?i)[dkpcofgs]__\w.*|(z?otu|asv)[ _-]?\d+", 0.5),
    "metabolite": (
        r"(?i)\d+\.\d+(__|[/@_])\d+(\.\d+)?|M\d+T\d+(_\d+)?|HMDB\d+|.*\d(m/z|mz)|bin\.\d.*"
        r"|.*(ic[ _.]acid|carnitine|choline|[a-z]{3}(ol|ose|amine|osine)|glycine|alanine|leucine"
        r"|(yr|ct|tr|in|ar|am|et|uv|al|ur|ph|on)ate|valine|serine|proline|taurine|betaine)"
        r"|(lyso|l)?(pc|pe|sm|tg|dg|cer)[ _.(]+(a[ae]?[ _.])?[cd]?\d\d[:._]\d.*",
        0.4,
    ),
}


def look_like_genes(names: Sequence[str]) -> bool:
    some = _some(names)
    symbols = sum(bool(_GENE_SYMBOL.fullmatch(name)) for name in some)
    ids = sum(bool(_GENE_ID.match(name)) for name in some)
    return ids > len(some) / 2 or symbols >= max(2, len(some) / 25)


def look_like_samples(names: Sequence[str]) -> bool:
    some = _some(names)
    return sum(bool(_SAMPLE_ID.match(name)) for name in some) >= max(2, len(some) / 2)


def look_like_barcodes(names: Sequence[str]) -> bool:
    some = _some(names)
    return sum(bool(_BARCODE.fullmatch(name)) for name in some) > len(some) / 2


def other_than_genes(names: Sequence[str]) -> str:
    """The noun for names that look like those of proteins, microbes or metabolites."""
    some = _some(names)[::5] if len(names) > 500 else _some(names)
    for noun, (pattern, share) in _OTHER_FEATURES.items():
        matches = [name for name in some if re.fullmatch(pattern, name)]
        if len(matches) >= max(5, share * len(some)):
            return noun
    return ""


def are_numbered(names: Sequence[str]) -> bool:
    """Whether they differ only in their digits."""
    return len({re.sub(r"\d+", "", name) for name in _some(names)}) == 1


def _some(names: Sequence[str]) -> list[str]:
    return [name[:200] for name in names[:: max(1, len(names) // 500)]]
