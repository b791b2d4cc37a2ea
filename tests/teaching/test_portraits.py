import numpy as np

import vpos
from vpos.data.preparation import Steps
from vpos.evaluation.modules import find_modules
from vpos.study.study import Study
from vpos.teaching.portraits import NOWHERE, homes, portrait


def test_pbmcs_groups_are_named_as_an_immunologist_would_expect():
    data = vpos.load("pbmc")
    study = Study(data.X, Steps(), data.labels)
    groups, where = find_modules(study), homes(study)
    for gene, cell_type in (("NKG7", "CD56+ NK"), ("MS4A1", "CD19+ B"), ("LST1", "CD14+ Monocyte")):
        group = groups.of[data.feature_names.index(gene)]
        own = portrait(study.whole(), groups, group, where)
        assert where.names[own.home] == cell_type
        assert gene in [data.feature_names[j] for j in own.leading]


def test_labels_that_mean_nothing_seldom_give_a_name():
    random = np.random.default_rng(0)
    where = homes(Study(random.normal(size=(30, 1000)), Steps(), np.arange(30) % 5))
    assert np.mean([where.of([j]) != NOWHERE for j in range(1000)]) < 0.005
