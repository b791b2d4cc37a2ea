import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from vpos.data.dataset import Dataset, Embedding
from vpos.data.preparation import Steps
from vpos.panel.judging import judge, size_curve
from vpos.panel.panel import build_panel
from vpos.panel.sample_embedding import panel_map, whole_map
from vpos.panel.wishes import GROUPS, VARIATION, Wishes
from vpos.study.study import Study


@pytest.mark.parametrize("goal", [GROUPS, VARIATION])
def test_each_point_of_the_curve_is_the_headline_of_that_size(data, goal):
    study, wishes = Study(data.X, Steps(), data.labels), Wishes(goal=goal, pins=(5, 6))
    curve = size_curve(study, build_panel(study, wishes, 4, 4, study.grouping), 8)
    assert (curve.sizes[0], curve.sizes[-1]) == (2, 8)
    for k in (3, 6):
        score = judge(data, study, build_panel(study, wishes, k, 4, study.grouping)).score
        assert curve.curve[curve.sizes.index(k)] == pytest.approx(score.value)


def test_a_held_panel_of_noise_is_shown_up():
    X = np.random.default_rng(0).normal(size=(60, 3000))
    data = Dataset(X, [f"f{j}" for j in range(3000)], [""] * 60, np.repeat(["a", "b"], 30))
    study, wishes = Study(X, Steps(), data.labels), Wishes(goal=GROUPS)
    fresh = build_panel(study, wishes, 15, 15, study.grouping)
    fair = judge(data, study, fresh)
    held = judge(data, study, build_panel(study, wishes.hold(fresh.picks), 15, 15, study.grouping))
    assert fair.score.value < 0.68 < 0.85 < held.score.value
    assert "no better than random" in fair.warnings[0]
    assert "optimistic" in held.warnings[-1]
    assert held.warnings[-1].endswith(f"reaches {fair.score.value:.0%}.")

    one_more = wishes.pin([7]).hold([*fresh.picks, 7])
    added = judge(data, study, build_panel(study, one_more, 16, 16, study.grouping))
    assert added.score.value < 0.68
    assert int(re.search(r"This very list scores (\d+)%", added.warnings[-1])[1]) > 85


def test_a_d_that_validation_chose_is_chosen_again_in_each_fold(data):
    panel = build_panel(Study(data.X, Steps()), Wishes(), 3, 5)
    assert (panel.scored_as.d, replace(panel, tuned=True).scored_as.d) == (5, None)


def test_the_files_own_map_is_used_and_only_turns_the_panels(data):
    points = np.random.default_rng(0).normal(size=(160, 2))
    study = Study(data.X, Steps(scale=False), data.labels)
    whole = whole_map(replace(data, embedding=Embedding("UMAP", points)), study)
    assert (whole.method, whole.points.tolist()) == ("the file's UMAP", points.tolist())
    own = panel_map(study, np.array([1, 0]), whole)
    assert pdist(own.points) == pytest.approx(pdist(data.X[:, :2]), abs=1e-9)
