"""Every method, by the name that the command line and recipes use."""

from vpos.errors import DataError
from vpos.methods import (
    anova,
    laplacian,
    markers,
    mcfs,
    pfa,
    pivoting,
    pvs,
    ranking,
    refined,
    wilcoxon,
)
from vpos.methods.interface import Look, Method

# The colours are colour-blind-safe, and of middle lightness so that they suit both themes.
METHODS = {
    "vpos": Method(
        "VPOS",
        Look("#1F83C7", "circle"),
        "Picks the longest PCA loading, projects it out of the others, and repeats.",
        pivoting.vpos,
        uses_d=True,
    ),
    "vpos_refined": Method(
        "VPOS refined",
        Look("#AA4499", "star"),
        "Starts from VPOS and swaps picks for as long as that lowers the error.",
        refined.vpos_refined,
        uses_d=True,
    ),
    "pca": Method(
        "PCA ranking",
        Look("#D55E00", "triangle-down"),
        "Takes the k longest PCA loadings at once, with no deflation.",
        ranking.pca,
        uses_d=True,
    ),
    "pfa": Method(
        "PFA",
        Look("#009E73", "square"),
        "Clusters the loadings with k-means and takes the centre of each cluster.",
        pfa.pfa,
        uses_d=True,
        slow=True,
    ),
    "pvs": Method(
        "PVS",
        Look("#E69F00", "diamond"),
        "Picks the column that best explains the PCA scores, projects it out, and repeats.",
        pvs.pvs,
        uses_d=True,
    ),
    "variance": Method(
        "Variance",
        Look("#CC79A7", "triangle-up"),
        "Takes the k largest variances, before standardising.",
        ranking.variance,
    ),
    "laplacian": Method(
        "Laplacian Score",
        Look("#999933", "cross"),
        "Takes the k features that differ least between neighbouring samples.",
        laplacian.laplacian,
        grid=laplacian.NEIGHBOURS,
        slow=True,
    ),
    "mcfs": Method(
        "MCFS",
        Look("#A9714B", "x"),
        "Takes the features that a sparse regression needs to describe the samples' clusters.",
        mcfs.mcfs,
        grid=mcfs.PENALTIES,
        slow=True,
    ),
    "cssp_x": Method(
        "CSSP on X",
        Look("#56B4E9", "pentagon"),
        "The VPOS loop on the data's own columns, with no PCA to leave out noise.",
        pivoting.cssp_x,
    ),
    "cssp_v": Method(
        "CSSP on V",
        Look("#7B6FD0", "hexagram"),
        "The VPOS loop on eigenvectors that are not weighted by their variance.",
        pivoting.cssp_v,
        uses_d=True,
    ),
    "markers": Method(
        "Markers",
        Look("#C2185B", "star-diamond"),
        "Picks the feature that best separates the groups still confused, projects it out, and "
        "repeats.",
        markers.markers,
        uses_labels=True,
    ),
    "anova": Method(
        "ANOVA ranking",
        Look("#8A7A1E", "triangle-left"),
        "Takes the k features that differ most between the groups, by the F statistic.",
        anova.anova,
        uses_labels=True,
    ),
    "wilcoxon": Method(
        "Wilcoxon markers",
        Look("#2A9D9F", "hourglass"),
        "Takes each group's top features by the rank-sum test, one group after another.",
        wilcoxon.wilcoxon,
        uses_labels=True,
    ),
}


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise DataError(f"There is no method {name!r}. Choose from {', '.join(METHODS)}.")
    return METHODS[name]
