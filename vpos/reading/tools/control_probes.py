"""The control probes of designed panels, in whichever layout or format they come."""

import re

from vpos.data.dataset import Reading
from vpos.data.naming import counted, listed
from vpos.reading.measurements import Measurements
from vpos.reading.tables.vocabulary import spelt

# CosMx's, Xenium's and nCounter's.
_CONTROL = re.compile(
    r"(Neg(ative)?[_. ]?(Prb|Probe)|System ?Control|False ?Code)[-_. ]?\d+"
    r"|(NegControl(Probe|Codeword)|(Unassigned|Deprecated)Codeword)[-_.].+"
    r"|(POS|NEG)_[A-H]\([\d.]+\)",
    re.I,
)
# MERSCOPE's and CosMx's. Beside anything but genes, these may be a questionnaire's items.
_CONTROL_AMONG_GENES = re.compile(r"(blank|negative)[-_. ]?\d+", re.I)
# Xenium's. Without its other controls, these may be what is studied.
_CONTROL_AMONG_CONTROLS = re.compile(r"antisense_.+|Intergenic_Region_\d+")
_CONTROL_CLASS = re.compile(
    r"positive|negative|ligation|spike ?in|binding|purification|reserved|message|restriction.*"
    r"|.*_(pos|neg|ctl)",
    re.I,
)


def without_control_probes(found: Measurements, reading: Reading) -> Measurements:
    names, described = found.features.names or [], found.features.annotations
    gone = {j for j, name in enumerate(names) if _CONTROL.fullmatch(name)}
    for title in (title for title in described if spelt(title) in ("codeclass", "classname")):
        gone |= {j for j, kind in enumerate(described[title]) if _CONTROL_CLASS.fullmatch(kind)}
    if gone:
        gone |= {j for j, name in enumerate(names) if _CONTROL_AMONG_CONTROLS.fullmatch(name)}
    if gone or found.genes:
        gone |= {j for j, name in enumerate(names) if _CONTROL_AMONG_GENES.fullmatch(name)}
    gone = {j for j in gone if names[j] not in reading.keep}
    if len(gone) in (0, len(names)):
        return found
    kept = found.with_features([j for j in range(len(names)) if j not in gone])
    shown = listed([names[j] for j in sorted(gone)], 4)
    return kept.noted_last([f"Left out {counted(len(gone), 'control probe')}: {shown}."])
