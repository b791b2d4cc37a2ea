"""Results as tables, the same on the page, in a spreadsheet and in the report."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from vpos.core.arrays import Indices
from vpos.data.dataset import Dataset
from vpos.data.naming import display_name, listed, unique
from vpos.evaluation.comparison import Scores
from vpos.evaluation.coverage import StandIn
from vpos.panel import separating
from vpos.panel.expression import profile
from vpos.panel.panel import Panel
from vpos.study.study import Study


def name_columns(data: Dataset, picks: Indices) -> dict[str, Any]:
    """Order and name, and whatever else the file knew about each pick."""
    known = {
        "Name": data.feature_names,
        "Symbol": data.symbols,
        "Id": data.ids,
        "Description": data.descriptions,
    }
    named = {title: [names[j] for j in picks] for title, names in known.items() if names}
    return {"Order": np.arange(1, len(picks) + 1), **named}


def stand_in_column(data: Dataset, followers: Sequence[StandIn], most: int = 12) -> list[str]:
    return [
        listed([display_name(data, j) for j in found.columns[:most]], most, len(found.columns))
        for found in followers
    ]


def panel_table(
    data: Dataset, study: Study, panel: Panel, most_followers: int = 12
) -> pd.DataFrame:
    """With groups, it says what each pick marks. Its loss is priced for the panel's goal."""
    columns = name_columns(data, panel.picks)
    if grouping := panel.settings.grouping:
        columns["Marks"] = profile(study, grouping, panel.picks).words(len(grouping.names))
    columns["Pinned"] = ["yes" if j in panel.settings.include else "" for j in panel.picks]
    if panel.for_groups:
        columns["Confusion added without it"] = separating.losses(panel).round(6)
    else:
        columns["Variance lost without it"] = panel.losses.round(6)
    columns["Stands for"] = stand_in_column(data, panel.followers, most_followers)
    return pd.DataFrame(columns)


def value_table(data: Dataset, columns: Indices, rows: slice = slice(None)) -> pd.DataFrame:
    """Samples with their labels and these columns, as read."""
    values: Any = data.X[rows][:, columns]
    table = pd.DataFrame(values.toarray() if sparse.issparse(values) else values)
    front = {"sample": data.sample_names[rows]}
    if data.labels is not None:
        front["label"] = data.labels[rows].astype(str).tolist()
    names = [data.feature_names[j] for j in columns]
    titles = unique([*names, *front])[0][len(names) :] + names
    return pd.concat([pd.DataFrame(front), table], axis=1).set_axis(titles, axis=1)


def fold_table(data: Dataset, k: int, scores: Mapping[str, Scores]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "method": method,
            "fold": fold + 1,
            "k": k,
            "d": own.d[fold],
            "nre": own.nre[fold],
            "accuracy": own.accuracy[fold],
            "variance_covered": own.variance_covered[fold],
            "seconds": own.seconds[fold],
            "picks": "; ".join(data.feature_names[j] for j in own.picks[fold]),
        }
        for method, own in scores.items()
        for fold in range(len(own.nre))
    ).astype({"d": "Int64"})
