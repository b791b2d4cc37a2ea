"""Markers as docs/methods.md states it, with every matrix written out."""

from itertools import combinations

import numpy as np
from scipy import stats


def grouped(seed, n, width, groups, batches=1):
    """Correlated noise about group means, in groups of unequal size, shifted by batch."""
    rng = np.random.default_rng(seed)
    y = np.append(np.arange(2 * groups) % groups, rng.geometric(0.4, n - 2 * groups) % groups)
    batch = rng.integers(batches, size=n)
    X = rng.normal(size=(n, 4)) @ rng.normal(size=(4, width)) + rng.normal(size=(n, width))
    X += rng.normal(size=(groups, width))[y] + 2 * rng.normal(size=(batches, width))[batch]
    return X * rng.uniform(0.5, 2, width), y, batch


def many_types(seed, types, cells, noise):
    """Logged counts. Columns 2t and 2t + 1 mark type t, and the last `noise` mark none."""
    rng = np.random.default_rng(seed)
    y = np.repeat(np.arange(types), cells)
    marking = np.where(y[:, None] == np.arange(2 * types) // 2, 15, 0.12)
    rates = np.hstack([marking, np.tile(rng.gamma(2, 0.6, noise), (len(y), 1))])
    return np.log2(1 + rng.poisson(rates)), y


def differing(M, W, y):
    """The F test of each feature, with the weighted variance within groups made unbiased."""
    sizes = np.unique(y[y >= 0], return_counts=True)[1]
    w = 1 / np.maximum(sizes, 30)
    variance = (W.diagonal() - W.diagonal().mean() / 2) * (w @ sizes) / (w @ (sizes - 1))
    F = sizes @ (M - np.average(M, axis=0, weights=sizes)) ** 2 / (len(M) - 1) / variance
    return stats.f.sf(F, len(M) - 1, sizes.sum() - len(M)) < 0.05 / len(W)


def matrices(X, y, scale=True, batch=None):
    """M, W and C. A label of -1 is none."""
    Z = (X - X.mean(axis=0)) / (X.std(axis=0) if scale else 1)
    known, groups, corrected = y >= 0, np.unique(y[y >= 0]), Z
    member = y[:, None] == groups
    if batch is not None:
        in_batch = batch[:, None] == np.unique(batch)
        fit = np.linalg.lstsq(np.hstack([member, in_batch])[known] * 1.0, Z[known])[0]
        effects = in_batch @ fit[len(groups) :]
        corrected = Z - (effects - effects[known].mean(axis=0))
    M = np.array([corrected[y == group].mean(axis=0) for group in groups])
    w = member @ (1 / np.maximum(member.sum(axis=0), 30))
    R = (Z - member @ M) * np.sqrt(w / w.sum())[:, None]
    W = R.T @ R + np.square(R).sum(axis=0).mean() * np.eye(X.shape[1])
    return M, W, np.cov(corrected.T)


def markers(X, y, k, structure=0.3, scale=True, batch=None, include=(), exclude=()):
    """The picks, and each pair's separation after each."""
    M, W, C = matrices(X, y, scale, batch)
    values, vectors = (part[..., -30:] for part in np.linalg.eigh(C))
    T, L = (vectors * values).T, values.sum()
    g = np.array([a - b for a, b in combinations(M, 2)])
    differs = differing(M, W, y)
    D, picks, history = np.zeros(len(g)), [], []
    for step in range(k):
        free = np.setdiff1d(np.arange(len(C)), [*picks, *exclude])
        free = np.array([include[step]]) if step < len(include) else free
        gains = g[:, free] ** 2 / W[free, free]
        f = 1 - (1 / (1 + (D[:, None] + gains) / 2)).sum(axis=0) / (1 / (1 + D / 2)).sum()
        e = np.square(T[:, free]).sum(axis=0) / C[free, free]
        score = (1 - structure) * f + structure * e / L
        if structure < 1 and (gains >= 2 + D[:, None])[D < 16][:, differs[free]].any():
            shared = structure > 0 and e > 2 * (C[free, free] + np.trace(C) / len(X))
            score[~(differs[free] | shared)] = -np.inf
        best = np.argmax(score)
        j, D, L = free[best], D + gains[:, best], L - e[best]
        g, W = (A - np.outer(A[:, j], W[j]) / W[j, j] for A in (g, W))
        T, C = (A - np.outer(A[:, j], C[j]) / C[j, j] for A in (T, C))
        picks.append(int(j))
        history.append(D)
    return picks, np.array(history)
