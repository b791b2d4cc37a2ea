"""Downloads, and the recipe that brings a panel back."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from vpos.data.dataset import Dataset
from vpos.export.order_list import order_list
from vpos.export.recipe import Recipe
from vpos.export.report import report
from vpos.export.snippet import snippet
from vpos.export.spreadsheets import to_csv, to_excel
from vpos.export.tables import panel_table, value_table
from vpos.panel.panel import Panel
from vpos.reading.sources.builtin import BUILTIN
from vpos.reading.sources.named import is_named
from vpos.text.methods import methods_paragraph
from vpos.ui import state
from vpos.ui.panel import gene_sheet
from vpos.ui.panel.restoring import restore
from vpos.ui.text import plain
from vpos.ui.widgets import bound, download, take_uploads
from vpos.ui.workspace import Workspace

QUICK_REPORT = 2.5e9  # samples x features x picks


def draw(workspace: Workspace, panel: Panel) -> None:
    data = workspace.data
    program = snippet(panel, *_paths(workspace))
    left, right = st.columns(2, gap="large")
    with left, st.container(gap="xsmall"):
        _lists(data, panel)
        _evidence(workspace, panel, program)
    with right, st.container(gap="xsmall"):
        _recipe(workspace, panel)
        if not data.image_shape:
            gene_sheet.show(workspace)
    with st.expander("The same panel in Python"):
        st.code(program, wrap_lines=True)


def _lists(data: Dataset, panel: Panel) -> None:
    def table() -> pd.DataFrame:
        return panel_table(panel)

    def workbook() -> bytes:
        methods = pd.DataFrame({"Methods": [methods_paragraph(panel)]})
        return to_excel({"Panel": table(), "Methods": methods})

    order = order_list(data, panel.picks) if data.genes else None
    st.markdown("**Order it**" if order else "**List it**")
    with st.container(horizontal=True, gap="xsmall"):
        download("Panel (Excel)", workbook, "vpos_panel.xlsx", type="primary")
        download("Panel (CSV)", lambda: to_csv(table()), "vpos_panel.csv")
        if order:
            download(
                "Order list (CSV)",
                partial(to_csv, order.table),
                "vpos_order_list.csv",
                help="One row a gene, with its symbol and Ensembl id, for a probe design tool. "
                "Check the column titles against your vendor's template.",
            )
    if order:
        dates = "For Excel, take the Excel file: opening a CSV turns SEPT2 into a date."
        st.caption(plain(" ".join([dates, *order.notes])))


def _evidence(workspace: Workspace, panel: Panel, program: str) -> None:
    data = workspace.data
    st.markdown("**Show it**")
    with st.container(horizontal=True, gap="xsmall"):
        _report(workspace, panel, program)
        download(
            "Reduced data (CSV)",
            lambda: to_csv(value_table(data, panel.picks)),
            "vpos_reduced_data.csv",
            help=f"Each {data.sample_noun}'s values for the panel, as they were read.",
        )
    st.caption("The report has this page's evidence and a methods paragraph, and opens offline.")
    st.segmented_control(
        "The camera on each figure saves it as",
        ("PNG", "SVG"),
        required=True,
        **bound(
            "image_choice",
            st.session_state.get("image_format", "PNG"),
            lambda kind: st.session_state.update(image_format=kind),
        ),
    )


def _report(workspace: Workspace, panel: Panel, program: str) -> None:
    """A download gives up after three minutes, so a slow report is made before it is offered."""
    second = workspace.second_set(panel)
    steering = workspace.steering(second) if second else ""
    make = partial(report, panel, program, second=second, steering=steering)
    size = len(panel.settings.base) + len(panel.picks)
    if panel.study.n_samples * len(panel.prepared.kept) * max(size, 16) <= QUICK_REPORT:
        return download("Report (HTML)", make, "vpos_report.html")
    slot, key = st.empty(), (panel.data, panel.study, panel.settings, panel.tuned, second, steering)
    made_for, page = workspace.page_state.get("report", (None, ""))
    if made_for != key:
        if not slot.button("Make the report", help="At this size it takes minutes."):
            return None
        with slot.status("Making the report…", expanded=True) as status:
            page = make(progress=lambda question: status.caption(f"Done: {plain(question)}"))
        workspace.page_state["report"] = key, page
    with slot:
        return download("Report (HTML)", lambda: page, "vpos_report.html")


def _recipe(workspace: Workspace, panel: Panel) -> None:
    def uploaded(upload: Any) -> None:
        state.later("Opening the recipe…", lambda _: restore(upload.getvalue()))

    data = workspace.data
    recipe = Recipe.of(panel)
    st.markdown("**Come back to it**")
    download("Recipe (JSON)", recipe.to_json, "vpos_recipe.json")
    if data.name in BUILTIN:
        st.caption("For built-in data, this page's address restores the panel too.")
    take_uploads("Open a recipe", "recipe", uploaded)


def _paths(workspace: Workspace) -> tuple[str, str | None]:
    """What the snippet calls the data and the sample sheet. Never a path on the server."""
    source, sheet = workspace.source, workspace.sample_sheet
    name = str(source) if is_named(source) else workspace.data.name.removesuffix(" (file)")
    if isinstance(source, tuple) and len(source) > 1:
        name = "folder with the uploaded files"
    return name, sheet.name if sheet else None
