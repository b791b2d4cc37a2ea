"""Visitors take turns at slow work, lest a class swamp the server."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition

import streamlit as st

_changed = Condition()
_queue: list[tuple[bool, object]] = []  # the first is at work


@contextmanager
def turn(can_wait: bool = False) -> Iterator[None]:
    """In the order of asking, but work that `can_wait` lets all other work go first."""
    ticket = can_wait, object()
    with _changed:
        _queue.append(ticket)
        _queue[1:] = sorted(_queue[1:], key=lambda each: each[0])
    try:
        while True:
            drop_if_overtaken()
            with _changed:
                if _changed.wait_for(lambda: _queue[0] is ticket, timeout=0.25):
                    break
        yield
    finally:
        with _changed:
            _queue.remove(ticket)
            _changed.notify_all()


def drop_if_overtaken() -> None:
    """Ends this run if its visitor has moved on. Streamlit checks at each look at the session."""
    st.session_state.get("session")
