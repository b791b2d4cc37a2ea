"""What all visitors share: the built-in sets, and the work done on them."""

from contextlib import AbstractContextManager, nullcontext

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from vpos.core.covariance import LARGEST_GRAM
from vpos.data.dataset import Dataset
from vpos.data.naming import size_of
from vpos.data.preparation import Steps
from vpos.reading.sources.builtin import BUILTIN
from vpos.study.study import Study
from vpos.ui import start

DEEPEST = 300  # the sliders' end, unless the rank comes first
DEEPEST_WITHOUT_GRAM = 100
SLOW = 10**7  # stored values


@st.cache_resource(show_spinner=False)
def built_in() -> dict[str, Dataset]:
    """Read once for all visitors."""
    return {}


def study_of(data: Dataset, steps: Steps) -> Study:
    """Visitors share the work on what all of them can open. An upload stays in its session."""
    shared = data.name in BUILTIN or (start.given is not None and data is start.given.data)
    study = _shared_study(data.name, steps, data) if shared else _new(data, steps)
    with _stage(data, f"Preparing {size_of(data)}, 1 of 2…"):
        covariance = study.whole().covariance
    with _stage(data, "Finding the main patterns, 2 of 2…"):
        covariance.spectrum(1)
    return study


def _stage(data: Dataset, text: str) -> AbstractContextManager[object]:
    """Only a large table is slow enough to need a word, and only a visitor can be told."""
    is_visitor = get_script_run_ctx(suppress_warning=True) is not None
    return st.spinner(text) if is_visitor and data.X.size > SLOW else nullcontext()


@st.cache_resource(max_entries=12, show_spinner=False)
def _shared_study(name: str, steps: Steps, _data: Dataset) -> Study:
    return _new(_data, steps)


def _new(data: Dataset, steps: Steps) -> Study:
    n, width = data.X.shape
    has_gram = min(n, width, steps.top or width) <= LARGEST_GRAM
    return Study.of(data, steps, depth=DEEPEST if has_gram else DEEPEST_WITHOUT_GRAM)
