import numpy as np
import pytest

import vpos
from tests import oracles
from tests.panel.conftest import REFINED, panel_of
from vpos.data.dataset import Dataset
from vpos.data.preparation import Steps
from vpos.figures.panel.gene_map import gene_map
from vpos.figures.samples import sample_map
from vpos.panel.feature_embedding import feature_embedding
from vpos.panel.samples import projection
from vpos.study.study import Study


@pytest.mark.parametrize("top", [None, 25])
def test_the_map_leaves_out_constants_unless_they_are_pinned(top):
    X = np.hstack([oracles.correlated(0, 30, 20), np.zeros((30, 40))])
    data = Dataset(X, [f"g{j}" for j in range(60)], [f"s{i}" for i in range(30)])
    panel = panel_of(data, REFINED.pin([59]), 3, 3, Steps(top=top))
    places = feature_embedding(panel.study, panel.prepared)
    assert sorted(np.concatenate(gene_map(panel, places).columns)) == [*range(20), 59]
    assert np.ptp(places[:20], axis=0).tolist() == [1, 1]


def test_no_two_labels_share_a_colour():
    data = vpos.load("pbmc")
    drawn = sample_map(data, projection(Study(data.X, Steps())), "")
    assert len({trace.marker.color for trace in drawn.data if trace.name}) == len(set(data.labels))
