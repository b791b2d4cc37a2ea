"""A place on a plane for every feature, such that related ones lie together."""

import numpy as np

from vpos.core.arrays import Floats
from vpos.study.study import Prepared, Study, cached

COMPONENTS = 20
LANDMARKS = 800  # t-SNE places this many; the others settle beside their nearest landmarks


def feature_embedding(study: Study, prepared: Prepared) -> Floats:
    """Coordinates between 0 and 1 for each feature of `prepared`. Pins do not move the others.

    Constant features are related to none, and all lie at the origin.
    """
    usual, places = study.whole(), _usual_embedding(study)
    if prepared is usual:
        return places
    known = prepared.positions(usual.kept)
    extra = np.setdiff1d(np.arange(len(prepared.kept)), known)
    result = np.empty((len(prepared.kept), 2))
    result[known] = places
    directions, varying = _directions(prepared), prepared.covariance.scaling.varying
    known = known[varying[known]]
    result[extra] = _settle(directions[extra], directions[known], result[known])
    result[~varying] = 0
    return result.clip(0, 1)


@cached
def _usual_embedding(study: Study) -> Floats:
    prepared = study.whole()
    directions, varying = _directions(prepared), np.flatnonzero(prepared.covariance.scaling.varying)
    order = np.random.default_rng(0).permutation(varying)
    landmarks, rest = order[:LANDMARKS], order[LANDMARKS:]
    places = np.zeros((len(directions), 2))
    places[landmarks] = _embed(directions[landmarks])
    places[rest] = _settle(directions[rest], directions[landmarks], places[landmarks])
    places[varying] = _unit_square(places[varying])
    return places


def _directions(prepared: Prepared) -> Floats:
    """Unit loadings: |cosine| between two is their correlation with the noise left out."""
    loadings = prepared.covariance.spectrum(COMPONENTS).loadings
    lengths = np.linalg.norm(loadings, axis=1, keepdims=True)
    return loadings / np.where(lengths > 0, lengths, 1)


def _embed(directions: Floats) -> Floats:
    from sklearn.manifold import TSNE

    count = len(directions)
    if count < 5:
        return np.column_stack([np.arange(count), np.arange(count) % 2]).astype(float)
    distances = np.sqrt(np.maximum(1 - np.abs(directions @ directions.T), 1e-4))
    np.fill_diagonal(distances, 0)
    perplexity = min(30, (count - 1) / 3)
    options = {"metric": "precomputed", "init": "random", "max_iter": 450, "angle": 0.7}
    return _unit_square(
        TSNE(perplexity=perplexity, random_state=0, **options).fit_transform(distances)
    )


def _settle(directions: Floats, landmarks: Floats, places: Floats) -> Floats:
    """Start at the nearest landmark and lean towards the next few, never far enough to leave it."""
    spacing = 1 / np.sqrt(len(places))
    result = np.empty((len(directions), 2))
    for start in range(0, len(directions), 2048):
        closeness = np.abs(directions[start : start + 2048] @ landmarks.T)
        count = min(5, len(places))
        near = np.argpartition(-closeness, count - 1, axis=1)[:, :count]
        home = places[closeness.argmax(axis=1)]
        pulls = places[near] - home[:, None]
        pulls /= np.maximum(1, np.linalg.norm(pulls, axis=2, keepdims=True) / (2 * spacing))
        result[start : start + 2048] = home + pulls.mean(axis=1)
    return result + np.random.default_rng(0).normal(0, spacing / 4, result.shape)


def _unit_square(places: Floats) -> Floats:
    extent = np.ptp(places, axis=0)
    return (places - places.min(axis=0)) / np.where(extent > 0, extent, 1)
