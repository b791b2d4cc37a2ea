import numpy as np
import pytest

from vpos.data.dataset import Dataset
from vpos.data.preparation import Steps
from vpos.panel.panel import Panel
from vpos.settings import Settings
from vpos.study.study import Study

REFINED, MARKERS = Settings(method="vpos_refined"), Settings(method="markers")


def panel_of(data, settings, k, d=None, steps=Steps()):  # noqa: B008
    """`data` may be a bare matrix."""
    if not isinstance(data, Dataset):
        data = Dataset(data, [f"f{j}" for j in range(data.shape[1])], [""] * len(data))
    return Panel(data, Study.of(data, steps), settings.sized(k, d))


def planted(seed=0, size=40):
    """Counts in groups a to d. Column 0 marks a, 1 marks b and c, 2 is off in d, 3 hints at c."""
    random = np.random.default_rng(seed)
    groups = np.repeat(np.arange(4), size)
    means = np.full((4, 24), 1.0)
    means[:, :4] = [[12, 0.3, 9, 1], [0.3, 9, 9, 1], [0.3, 9, 9, 3], [0.3, 0.3, 0.2, 1]]
    X = random.poisson(means[groups]).astype(float)
    names, samples = [f"g{j}" for j in range(24)], [f"s{i}" for i in range(len(X))]
    return Dataset(X, names, samples, np.array(list("abcd"))[groups], genes=True)


@pytest.fixture
def data():
    return planted()
