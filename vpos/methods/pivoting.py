"""VPOS, and the same greedy loop on two other matrices."""

from vpos.core.arrays import Indices
from vpos.core.covariance import Covariance
from vpos.core.deflation import deflate, deflate_components
from vpos.core.elimination import greedy
from vpos.methods.interface import Task


def vpos(covariance: Covariance, task: Task) -> Indices:
    return deflate_components(covariance, task.d, task.k, task.include, task.allowed).picks


def cssp_v(covariance: Covariance, task: Task) -> Indices:
    vectors = covariance.spectrum(task.d).vectors
    return deflate(vectors, task.k, task.include, task.allowed).picks


def cssp_x(covariance: Covariance, task: Task) -> Indices:
    return greedy(covariance, lambda state: state.left, task.k, task.include, task.allowed)
