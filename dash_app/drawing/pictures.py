"""The figures on screen, as Plotly's plain dicts with no style yet."""

from dataclasses import dataclass, field
from typing import Any, Literal

from dash_app.session import Session
from viz import InputError
from viz.figures.canvas import LAYERS, Spec
from viz.figures.registry import FIGURES
from viz.style import styled
from viz.style.meta import FigureMeta, meta_of, trace_meta

_MEASURED_LAYERS = ("circles", "points", "paths")


@dataclass(frozen=True)
class Pictures:
    main: Spec | None = None
    side: Spec | None = None
    meta: FigureMeta = field(default_factory=FigureMeta)
    message: str = ""

    @property
    def panels(self) -> list[Spec]:
        """The main figure, or its panels if it is composed."""
        return self.meta.get("panels") or ([self.main] if self.main else [])

    @property
    def side_of_suction(self) -> str | None:
        return next(filter(None, (meta_of(panel).get("side") for panel in self.panels)), None)

    def gathered(self, key: Literal["palette", "axes"]) -> dict[str, Any]:
        """One of the panels' tables, such as their palettes, for all of them."""
        return {name: item for panel in self.panels for name, item in meta_of(panel)[key].items()}


def plain_spec(session: Session, **options: Any) -> Spec:
    if not session.subject:
        raise InputError(session.obstacle)
    if session.study.compose:
        return session.study.plain_composed()
    return session.study.plain_spec(session.figure, session.tests, session.subject, **options)


def main_spec(session: Session) -> Spec:
    """The figure to export, with any chart that stands beside it."""
    study, spec = session.study, plain_spec(session)
    if not study.compose:
        spec = study.with_companion(session.figure, session.tests, spec, session.subject)
    return styled(spec, study.style)


def _tests_alone(session: Session, **options: Any) -> Spec:
    hide = [layer for layer in LAYERS if layer not in _MEASURED_LAYERS]
    alone = session.study.replace(other_models=(), all_sets=False, options={})
    spec = alone.plain_spec(session.figure, session.tests, session.stand_in, hide=hide, **options)
    # A drop line would point at a surface that is not there.
    spec["data"] = [t for t in spec["data"] if trace_meta(t)["layer"] != "points" or t["mode"] == "markers"]
    return spec


def _beside(session: Session) -> Spec | None:
    """The figure that is linked to the main one."""
    study = session.study
    chart = FIGURES[session.figure].companion_for(study.options)
    if study.compose or not session.subject or not chart:
        return None
    return study.plain_spec(chart.name, session.tests, session.subject, title=None, hide=("key",))


def pictures(session: Session) -> Pictures:
    options: Spec = {"highlight": session.highlight} if "highlight" in FIGURES[session.figure].options else {}
    if not session.stand_in:
        return Pictures(message=session.obstacle)
    try:
        main = plain_spec(session, **options) if session.subject else _tests_alone(session, **options)
        side = _beside(session)
    except InputError as error:
        return Pictures(message=error.message)
    meta = meta_of(side or main) | meta_of(main)
    return Pictures(main, side, meta, "" if session.subject else "There is no fit yet, so only the tests are drawn.")


def for_plotly(session: Session, drawn: Pictures) -> dict[str, Any]:
    """The figures for a program that draws them itself."""
    return {
        name: spec and styled(spec, session.study.style) for name, spec in (("main", drawn.main), ("side", drawn.side))
    }
