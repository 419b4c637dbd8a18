"""The figures on screen, as Plotly's plain dicts with no style yet."""

from dataclasses import dataclass, field
from typing import Any, Literal

from dash_app.panels import style_on_screen
from dash_app.session import Session
from viz import InputError
from viz.figures.canvas import LAYERS, Spec
from viz.figures.registry import FIGURES
from viz.study.drawing import FilledPanel
from viz.study.panels import Panel
from viz.style import styled
from viz.style.meta import FigureMeta, meta_of, trace_meta, with_meta

_MEASURED_LAYERS = ("circles", "points", "paths")


@dataclass(frozen=True)
class Pictures:
    main: Spec | None = None
    side: Spec | None = None
    meta: FigureMeta = field(default_factory=FigureMeta)
    message: str = ""

    @property
    def panels(self) -> list[Spec]:
        """The main figure and any chart beside it, or the panels of a composed figure."""
        return self.meta.get("panels") or [spec for spec in (self.main, self.side) if spec]

    @property
    def side_of_suction(self) -> str | None:
        return next(filter(None, (meta_of(panel).get("side") for panel in self.panels)), None)

    def gathered(self, key: Literal["palette", "axes"]) -> dict[str, Any]:
        """One of the panels' tables, such as their palettes, for all of them."""
        return {name: item for panel in self.panels for name, item in meta_of(panel)[key].items()}


def plain_spec(session: Session) -> Spec:
    return session.drawing.plain_spec()


def main_spec(session: Session) -> Spec:
    """The figure to export, with any chart that stands beside it."""
    return session.drawing.spec()


def checked(session: Session) -> Session:
    """A change that the figure cannot take is refused here, so that the figure never goes missing."""
    if session.has_drawing:
        main_spec(session)
    return session


def _tests_alone(session: Session, **options: Any) -> Spec:
    hide = [layer for layer in LAYERS if layer not in _MEASURED_LAYERS] if FIGURES[session.figure].needs_fit else []
    spec = FilledPanel(Panel(session.figure), {}, [session.result], session.study.camera).spec(
        session.stand_in, hide=hide, **options
    )
    # A drop line would point at a surface that is not there.
    spec["data"] = [t for t in spec["data"] if trace_meta(t)["layer"] != "points" or t["mode"] == "markers"]
    return spec


def _on_screen(session: Session, **options: Any) -> tuple[Spec, Spec | None]:
    """A figure and its chart each get a part of the window, unless they are shown as they will be printed."""
    figure = session.drawing
    if session.study.compose or (figure.is_composed and session.on_paper):
        return figure.plain_spec(), None
    if not figure.is_composed:
        return figure.panels[0].spec(**options), None
    main, chart = figure.panels
    return main.spec(title=figure.title, **options), with_meta(chart.spec(), {"scope": f"b:{chart.kind.name}"})


def pictures(session: Session) -> Pictures:
    if not (session.stand_in or session.has_drawing):
        return Pictures(message=session.obstacle)
    options: Spec = {"highlight": session.highlight} if "highlight" in FIGURES[session.figure].options else {}
    try:
        main, side = _on_screen(session, **options) if session.has_drawing else (_tests_alone(session, **options), None)
    except InputError as error:
        return Pictures(message=error.message)
    # The sliders of a cut are described by whichever of the two shows it.
    parts = [] if session.study.compose else [side] if side else meta_of(main).get("panels", [])
    meta = FigureMeta()
    for part in (*reversed(parts), main):
        meta |= meta_of(part)
    return Pictures(
        main, side, meta, "" if session.has_drawing else "There is no fit yet, so only the tests are drawn."
    )


def for_plotly(session: Session, drawn: Pictures) -> dict[str, Any]:
    """The figures for a program that draws them itself."""
    specs = {"main": drawn.main, "side": drawn.side}
    return {name: spec and styled(spec, style_on_screen(session)) for name, spec in specs.items()}
