"""Cell Ranger's kinds of feature, in whichever format its matrix comes."""

import re
from collections import Counter
from dataclasses import replace

from scipy import sparse

from vpos.data.dataset import Reading
from vpos.data.naming import listed
from vpos.reading.measurements import Measurements, chosen_measure

_GENES = re.compile(r"gene[ _]expression|gex|rna", re.I)
_NOUNS = {"antibod|antigen|adt|prot": "protein", "crispr|guide": "guide", "peak|atac": "peak"}
ALL = "All kinds"


def one_kind(found: Measurements, reading: Reading) -> Measurements:
    """Antibody and guide counts are on another scale, and would swamp the genes."""
    kinds = found.features.annotations.get("feature type", [])
    counts = Counter(filter(None, kinds))
    genes = [kind for kind in counts if _GENES.fullmatch(kind)]
    if not genes or len(counts) < 2:  # atlases use the same column for protein_coding and so on
        nouns = {_noun(kind) for kind in counts} if len(counts) == 1 else {""}
        return replace(found, genes=False, feature_noun=noun) if (noun := nouns.pop()) else found
    offered = (genes[0], *(kind for kind in counts if kind != genes[0]), ALL)
    chosen = chosen_measure(reading, offered)
    found = replace(found, measure=chosen).offering(measures=offered)
    if chosen == ALL:
        return found.noted(["Genes and other features are read together, on their own scales."])
    if sparse.issparse(found.X) and found.X.format in ("csr", "csc"):
        found.X.check_format()
    found = found.with_features([j for j, kind in enumerate(kinds) if kind == chosen])
    others = listed([f"{n:,} {kind}" for kind, n in counts.items() if kind != chosen], 4)
    kept = "genes" if chosen == genes[0] else f"{chosen} features"
    found = replace(found, genes=chosen == genes[0], feature_noun=_noun(chosen))
    return found.noted([f"Only {kept} were kept. Left out: {others} features."])


def _noun(kind: str) -> str:
    if "coding" in kind:
        return ""
    return next((noun for words, noun in _NOUNS.items() if re.match(words, kind, re.I)), "")
