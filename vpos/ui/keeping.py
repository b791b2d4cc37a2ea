"""An upload outlives a reload, for the browser that sent it. docs/serving.md has the terms.

Each tab keeps snapshots under a random token of its own, and leaves that token in a cookie. The
next tab to open, which after a reload is the same one, starts from a copy.
"""

import json
import logging
import math
import os
import secrets
from dataclasses import dataclass, field
from importlib import resources

import streamlit as st

from vpos.data.naming import counted
from vpos.ui import state
from vpos.ui.expiring_store import ExpiringStore
from vpos.ui.snapshot import Snapshot
from vpos.ui.workspace import Workspace

MINUTES = 120
MEGABYTES = 2000
_SCRIPT = (resources.files("vpos.ui") / "assets" / "cookie.html").read_text("utf-8")


@dataclass
class _Claim:
    """Shared by the tabs that have one upload open, so that any of them can end it for all."""

    forgotten: bool = False


@dataclass(frozen=True)
class _Kept:
    claim: _Claim
    snapshots: dict[str, Snapshot]  # as in Session.workspaces
    active: str
    address: dict[str, str] | None


@dataclass
class _Tab:
    token: str = field(default_factory=lambda: secrets.token_urlsafe(32))
    claim: _Claim = field(default_factory=_Claim)
    source: object = None  # of the upload that the claim is for
    kept: bool = False
    cookie: str | None = None  # what the browser is to hold; None leaves it alone


@st.cache_resource(show_spinner=False)
def upload_store() -> ExpiringStore[_Kept]:
    minutes, megabytes = _limit("VPOS_KEEP_MINUTES", MINUTES), _limit("VPOS_KEEP_MB", MEGABYTES)
    return ExpiringStore(60 * minutes, 1e6 * megabytes)


def resume() -> None:
    """Start a new session from what its browser left, and follow another tab's "Forget"."""
    if "tab" not in st.session_state:
        kept = upload_store().get(_cookie())
        try:
            st.session_state["tab"] = _restored(kept) if kept else _Tab()
        except Exception:  # do not try again at each run
            st.session_state["tab"] = _Tab()
            raise
    if _tab().claim.forgotten:
        _close("Your file was forgotten in another tab of this browser.", cookie=None)


def keep() -> None:
    session, tab = state.session(), _tab()
    personal = {name: w for name, w in session.workspaces.items() if _is_personal(name, w)}
    if not personal:
        if tab.kept:
            upload_store().remove(tab.token)
            tab.kept = False
        return
    source = personal[state.OWN].source if state.OWN in personal else None
    if source is not tab.source:
        tab.claim, tab.source = _Claim(), source
    snapshots = {name: Snapshot.of(workspace) for name, workspace in personal.items()}
    parts = {key: size for each in snapshots.values() for key, size in each.parts().items()}
    kept = _Kept(tab.claim, snapshots, session.active, st.session_state.get("published"))
    tab.kept = upload_store().put(tab.token, kept, parts)
    tab.cookie = tab.token  # even if it is too large: a reload must not bring an older file back
    if tab.claim.forgotten:  # by another tab, during this run
        upload_store().remove(tab.token)


def cookie_script() -> str | None:
    """HTML that hands the token to the browser, or takes it back."""
    if (cookie := _tab().cookie) is None:
        return None
    return _SCRIPT.replace("COOKIE", json.dumps({"name": _cookie_name(), "token": cookie}))


def control() -> None:
    """For the sidebar: what is kept, and the button that ends it. Nothing without an upload."""
    if not any(workspace.has_uploads for workspace in state.session().workspaces.values()):
        return
    store = upload_store()
    if _tab().kept:
        terms = f"Kept for this browser until {_duration(store.seconds)} after you last use it."
    elif store.seconds and store.most_bytes:
        terms = f"Too large to keep (over {store.most_bytes / 1e6:,g} MB): a reload loses it."
    else:
        terms = "This server keeps no uploads: a reload loses it."
    with st.container(gap="xxsmall"):
        st.button("Forget my file", icon=":material/delete:", on_click=_forget)
        st.caption(terms)


def _forget() -> None:
    claim = _tab().claim
    claim.forgotten = True
    upload_store().discard(lambda kept: kept.claim is claim)
    _close("Your file is forgotten, with its settings, pins and bans.", cookie="")


def _close(message: str, cookie: str | None) -> None:
    session = state.session()
    session.workspaces = {
        name: w for name, w in session.workspaces.items() if not _is_personal(name, w)
    }
    if session.active not in session.workspaces:
        session.active = ""
        st.query_params.clear()
    session.pending.clear()
    session.notices.messages.append(message)
    st.session_state["tab"] = _Tab(cookie=cookie)


def _restored(kept: _Kept) -> _Tab:
    session = state.session()
    session.workspaces |= {name: each.workspace() for name, each in kept.snapshots.items()}
    if kept.active in kept.snapshots:
        session.active = kept.active
        # The same address asks for nothing new. Applying it again would let go of a held panel.
        st.session_state["published"] = kept.address
    own = session.workspaces.get(state.OWN)
    return _Tab(claim=kept.claim, source=own.source if own else None)


def _is_personal(name: str, workspace: Workspace) -> bool:
    """Whether the address alone would not bring it back."""
    return name == state.OWN or workspace.has_uploads


def _tab() -> _Tab:
    return st.session_state.get("tab") or _Tab()


def _cookie_name() -> str:
    """Browsers share cookies between the ports of a host, and two dashboards may run on one."""
    return f"vpos_{st.get_option('server.port')}"


def _cookie() -> str:
    return st.context.cookies.get(_cookie_name(), "")


def _limit(variable: str, usual: float) -> float:
    """One that cannot be understood keeps nothing, since it was probably meant to keep less."""
    text = os.environ.get(variable) or str(usual)
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    logging.getLogger("vpos").warning(
        "%s is %r, and must be a number from 0 up. No uploads are kept.", variable, text
    )
    return 0


def _duration(seconds: float) -> str:
    for size, unit in ((3600, "hour"), (60, "minute")):
        if seconds % size == 0:
            return counted(int(seconds // size), unit)
    return counted(math.ceil(seconds), "second")
