"""A sweep or a study as a page."""

from __future__ import annotations

from asmdsl.report.account import title_of
from asmdsl.report.experiments import Experiment
from asmdsl.report.markup import tag
from asmdsl.report.page import frame
from asmdsl.report.page.frame import Section


def render_page(experiment: Experiment) -> str:
    title = title_of(experiment.product)
    head = [
        tag("p", tag("b", title), class_="product"),
        tag("h1", experiment.headline),
        *(tag("p", frame.prose(remark), class_="remark") for remark in experiment.remarks),
    ]
    sections = [
        Section("plots", "Plots", "Plots", "", frame.plots(experiment.plots)),
        Section(
            "figures", "Figures", "Figures", "", frame.table(experiment.table, note=frame.prose)
        ),
    ]
    return frame.document(f"{title}: {experiment.headline}", head, sections)
