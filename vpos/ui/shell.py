"""What surrounds every page: navigation, the sidebar and the address."""

from importlib import resources
from pathlib import Path

import streamlit as st

from vpos.data.dataset import Dataset
from vpos.data.naming import counted, size_of
from vpos.ui import keeping, sidebar, state, url
from vpos.ui.data import doubts
from vpos.ui.problems import explain, explained
from vpos.ui.text import plain

PAGES = {
    "explore": "Explore",
    "trap": "The clustering trap",
    "panel": "Build a panel",
    "compare": "Compare methods",
    "data": "Data",
}
_CSS, _JS, _ICON = (
    (resources.files("vpos.ui") / "assets" / name).read_text("utf-8")
    for name in ("shell.css", "shell.js", "icon.svg")
)
_STYLE = f'<style>{_CSS}</style><span id="shell-style"></span><script>{_JS}</script>'


def run(folder: Path) -> None:
    # Our own icon, because the browser would fetch a Material one for its tab from another host.
    st.set_page_config("VPOS Explorer", _ICON, layout="wide")
    pages = {
        name: st.Page(folder / f"{name}.py", title=title, default=name == "explore")
        for name, title in PAGES.items()
    }
    st.session_state.update(pages=pages, shell_ran=True)
    page = st.navigation(list(pages.values()), position="top")
    st.html(_STYLE, unsafe_allow_javascript=True)
    with explained():
        if page is not pages["trap"]:  # the lesson has its own data and its own address
            _shared_controls(page is pages["data"], page is pages["panel"])
        page.run()
        keeping.keep()


def enter(page_file: str) -> None:
    """Every page calls this first.

    On a freshly started server, a deep link runs the page's file without app.py.
    """
    if not st.session_state.pop("shell_ran", False):
        run(Path(page_file).parent)
        st.stop()


def style(name: str) -> None:
    """Apply one page's own style sheet."""
    st.html(f"<style>{(resources.files('vpos.ui') / 'assets' / name).read_text('utf-8')}</style>")


def link(name: str, label: str) -> None:
    """A link to another page, which keeps the visitor's session."""
    page = st.session_state["pages"][name]
    st.page_link(page, label=label, icon=":material/arrow_forward:")


def _shared_controls(on_data_page: bool, on_panel_page: bool) -> None:
    """One slot holds all progress and messages, so that the page below keeps its place."""
    session, cookie, slot = state.session(), st.empty(), st.empty()

    def progress(text: str) -> None:
        slot.info(plain(text), icon="spinner")

    with slot, st.spinner("Opening the data…", show_time=True):
        try:
            keeping.resume()
        except Exception as problem:
            session.notices.problems.append(problem)
        url.read(on_panel_page)
    while session.pending:
        message, action = session.pending.pop(0)
        try:
            with slot, st.spinner(message, show_time=True):
                action(progress)
        except Exception as problem:
            session.notices.problems.append(problem)
    with slot.container(gap="xsmall"):
        for failure in session.notices.problems:
            explain(failure)
        for message in session.notices.messages:
            st.warning(plain(message), icon=":material/info:")
        if session.notices.just_read and not on_data_page:
            _acknowledge(state.current().data)
        doubts.banner(state.current(), dismissible=not on_data_page)
    session.shown, session.notices = session.notices, state.Notices()
    keeping.keep()  # now as well, because a reload may come before a slow page is done
    if script := keeping.cookie_script():
        cookie.html(script, unsafe_allow_javascript=True)
    sidebar.draw(on_panel_page)
    with st.sidebar:
        keeping.control()
    url.publish(on_panel_page)
    _settings_line(on_panel_page)


def _settings_line(on_panel_page: bool) -> None:
    """Only a narrow screen shows it."""
    workspace = state.current()
    with st.container(key="settings_line"):
        k = workspace.panel_size if on_panel_page else workspace.k
        text = f"{workspace.title}, k = {k}, d = {workspace.d}"
        st.caption(f"{plain(text)}. The menu (») has more.")


def _acknowledge(data: Dataset) -> None:
    """Say at once that the file was understood, and what in it needs a look."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.success(plain(f"Read {size_of(data)} from {data.name}."), icon=":material/check:")
        link("data", f"See how it was read ({counted(len(data.notes), 'note')})")
    for note in data.notes:
        if note.startswith("Warning: ") and note not in data.choices.doubts:
            st.warning(plain(note), icon=":material/warning:")
