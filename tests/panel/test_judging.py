import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tests.panel.conftest import MARKERS, REFINED, panel_of
from vpos.data.dataset import Dataset, Embedding
from vpos.data.preparation import Steps
from vpos.panel.sample_embedding import panel_map, whole_map
from vpos.study.study import Study
from vpos.text.goals import headline


@pytest.mark.parametrize("settings", [MARKERS, REFINED])
def test_each_point_of_the_curve_is_the_headline_of_that_size(data, settings):
    curve = panel_of(data, settings.pin([5, 6]), 4, 4).size_curve(8)
    assert (curve.sizes[0], curve.sizes[-1]) == (2, 8)
    for k in (3, 6):
        score = panel_of(data, settings.pin([5, 6]), k, 4).score
        assert curve.curve[curve.sizes.index(k)] == pytest.approx(score.value)


def test_a_held_panel_of_noise_is_shown_up():
    X = np.random.default_rng(0).normal(size=(60, 3000))
    data = Dataset(X, [f"f{j}" for j in range(3000)], [""] * 60, np.repeat(["a", "b"], 30))
    fresh = panel_of(data, MARKERS, 15)
    held = replace(fresh, settings=MARKERS.fix(fresh.picks))
    assert fresh.score.value < 0.68 < 0.85 < held.score.value
    assert "no better than random" in headline(fresh).warnings[0]
    assert "optimistic" in headline(held).warnings[-1]
    assert headline(held).warnings[-1].endswith(f"reaches {fresh.score.value:.0%}.")

    added = replace(fresh, settings=MARKERS.pin([7]).fix([*fresh.picks, 7]))
    assert added.score.value < 0.68
    assert int(re.search(r"This very list scores (\d+)%", headline(added).warnings[-1])[1]) > 85


def test_a_d_that_validation_chose_is_chosen_again_in_each_fold(data):
    panel = panel_of(data, REFINED, 3, 5)
    assert (panel.scored_as.d, replace(panel, tuned=True).scored_as.d) == (5, None)


def test_the_files_own_map_is_used_and_only_turns_the_panels(data):
    points = np.random.default_rng(0).normal(size=(160, 2))
    study = Study(data.X, Steps(scale=False), data.labels)
    whole = whole_map(replace(data, embedding=Embedding("UMAP", points)), study)
    assert (whole.method, whole.points.tolist()) == ("the file's UMAP", points.tolist())
    own = panel_map(study, np.array([1, 0]), whole)
    assert pdist(own.points) == pytest.approx(pdist(data.X[:, :2]), abs=1e-9)
