"""The groups of correlated features by name, also those that the animation folds away."""

import pandas as pd
import streamlit as st

from vpos.data.naming import counted, display_name, listed
from vpos.evaluation.coverage import Coverage
from vpos.evaluation.modules import ALONE, CUT
from vpos.methods.table import METHODS
from vpos.teaching.portraits import NOWHERE, homes, portrait
from vpos.ui.workspace import Workspace

MOST_LISTED = 50


def table(workspace: Workspace, covers: dict[str, Coverage]) -> None:
    data, groups, prepared = workspace.data, workspace.modules, workspace.study.whole()
    where, count = homes(workspace.study), len(groups.leaders)
    alone = int((groups.of[prepared.kept] == ALONE).sum())
    st.markdown(
        f"A group is two or more {data.noun}s whose correlations average {CUT} or more, in "
        f"either direction. Here: {counted(count, 'group')}, and {counted(alone, data.noun)} in "
        "none." + (f" The largest {MOST_LISTED} are listed." if count > MOST_LISTED else "")
    )
    rows = []
    for group in range(min(count, MOST_LISTED)):
        own = portrait(prepared, groups, group, where)
        row = {"Group": listed([display_name(data, j) for j in own.leading], 3, own.size)}
        row["Highest in"] = "" if own.home == NOWHERE else where.names[own.home]
        for method, found in covers.items():
            inside = [display_name(data, j) for j in found.picks if groups.of[j] == group]
            row[f"{METHODS[method].title} picks"] = listed(inside, 2) or "none"
        rows.append(row)
    if rows:
        listing = pd.DataFrame(rows)
        st.dataframe(listing.loc[:, (listing != "").any()], hide_index=True)
