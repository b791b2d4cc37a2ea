"""Results as tables, the same on the page, in a spreadsheet and in the report."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from vpos.core.arrays import Indices
from vpos.data.dataset import Dataset
from vpos.data.naming import display_name, listed, unique
from vpos.evaluation.coverage import StandIn
from vpos.panel.expression import profile
from vpos.panel.panel import Panel
from vpos.text.goals import wording
from vpos.text.remarks import marks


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


def panel_table(panel: Panel, most_followers: int = 12) -> pd.DataFrame:
    """With groups, it says what each pick marks. Its loss is priced for the panel's goal."""
    columns = name_columns(panel.data, panel.picks)
    if grouping := panel.grouping:
        columns["Marks"] = marks(profile(panel.study, grouping, panel.picks), len(grouping.names))
    columns["Pinned"] = ["yes" if j in panel.settings.include else "" for j in panel.picks]
    columns[wording(panel).loss] = panel.prices.losses.round(6)
    columns["Backup"] = [
        display_name(panel.data, j) if j >= 0 else "" for j in panel.prices.backups
    ]
    columns["Stands for"] = stand_in_column(panel.data, panel.followers, most_followers)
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


def fold_table(data: Dataset, k: int, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """From each method's `cross_validate`."""
    rows = pd.concat(tables, names=["method", "fold"]).reset_index()
    picks = ["; ".join(data.feature_names[j] for j in own) for own in rows.pop("picks")]
    rows.insert(2, "k", k)
    return rows.assign(fold=rows.fold + 1, picks=picks)
