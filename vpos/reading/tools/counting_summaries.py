"""The reads that HTSeq and STAR gave to no gene, in whichever layout or format they come."""

import re
from dataclasses import replace

from vpos.data.naming import counted, listed
from vpos.reading.measurements import Measurements

# R puts an X before a name that starts with an underscore.
_SUMMARY = re.compile(
    r"X?_{0,2}(no_feature|too_low_aQual|not_aligned|alignment_not_unique)|X?__ambiguous"
    r"|N_(unmapped|multimapping|noFeature|ambiguous)"
)


def without_summaries(found: Measurements) -> Measurements:
    names = found.features.names or []
    if not (gone := list(filter(_SUMMARY.fullmatch, names))):
        return found
    if "ambiguous" in names:
        gone.append("ambiguous")
    kept = found.with_features([j for j, name in enumerate(names) if name not in gone])
    note = f"Left out {counted(len(gone), 'total')} of reads in no gene: {listed(gone, 6)}."
    return replace(kept, genes=True).noted_last([note])
