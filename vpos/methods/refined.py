"""VPOS followed by swap refinement."""

from vpos.core.arrays import Indices
from vpos.core.covariance import Covariance
from vpos.core.elimination import explained
from vpos.core.exchange import refine
from vpos.methods.interface import Task
from vpos.methods.pivoting import vpos


def vpos_refined(covariance: Covariance, task: Task) -> Indices:
    """Swap under a ridge of k/N times the mean variance that the VPOS picks leave unexplained.

    That is about how much least squares on k picks overfits N rows. It vanishes on a tall table,
    and on a short one it stops swaps that only fit noise.
    """
    start = vpos(covariance, task)
    columns = covariance.powers(start)[0].T  # which the swaps need too
    unexplained = covariance.variances - explained(covariance, start, columns).sum(axis=0)
    ridge = len(start) / covariance.n * max(float(unexplained.mean()), 0)
    return refine(covariance, start, ridge, task.include, task.allowed)
