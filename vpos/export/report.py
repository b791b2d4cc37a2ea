"""One HTML file, with its figures, that opens offline."""

from collections.abc import Callable
from datetime import date
from importlib import resources
from itertools import chain

import plotly.graph_objects as go
import plotly.io
from jinja2 import Environment
from plotly.offline import get_plotlyjs

import vpos
from vpos.data.naming import counted
from vpos.export.evidence import second_sections, sections
from vpos.export.tables import panel_table
from vpos.figures.film import outside_streamlit
from vpos.panel.panel import Panel
from vpos.panel.second import SecondSet
from vpos.reading.sources.builtin import title_of
from vpos.text.findings import gain_sentence
from vpos.text.goals import headline
from vpos.text.methods import methods_paragraph
from vpos.text.remarks import remarks


def report(
    panel: Panel,
    program: str,
    largest: int | None = None,
    *,
    second: SecondSet | None = None,
    steering: str = "",
    progress: Callable[[str], object] = lambda answered: None,
) -> str:
    """`largest` bounds the panel sizes that are tried. `steering` qualifies the second's score."""
    data, found = panel.data, []
    of_second = second_sections(second, steering) if second else ()
    for section in chain(of_second, sections(panel, largest)):
        found.append(section)
        progress(section.question)
    template = resources.files("vpos.export").joinpath("report.html").read_text("utf-8")
    table = panel_table(panel, most_followers=3)
    table = table.loc[:, (table != "").any()]
    return (
        Environment(autoescape=True)
        .from_string(template)
        .render(
            title=f"A panel of {counted(len(panel.picks), data.noun)} from {title_of(data)}",
            made=f"{date.today()}, with VPOS Explorer {vpos.__version__}",
            outcome=headline(panel),
            remarks=list(filter(None, [gain_sentence(panel), *remarks(panel)])),
            table=table.map(lambda v: f"{v:.1%}" if isinstance(v, float) else v),
            samples=counted(panel.study.n_samples, data.sample_noun),
            sections=found,
            drawn=_drawn,
            methods=methods_paragraph(panel),
            notes=data.notes,
            program=program,
            plotly=get_plotlyjs(),
        )
    )


def _drawn(figure: go.Figure) -> str:
    return plotly.io.to_html(
        outside_streamlit(figure),
        {"displaylogo": False, "modeBarButtons": [["toImage"]]},
        include_plotlyjs=False,
        full_html=False,
        validate=False,
    )
