"""The figures by name, so that the command, the page and the report need no list of their own."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from viz.errors import notices
from viz.figures.canvas import Spec
from viz.figures.subject import Subject
from viz.soil.tests import Tests
from viz.style import Style, styled, take_style

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True)
class FigureKind:
    """`build` returns a figure's plain dict, which is many times quicker to make than a checked Plotly figure."""

    name: str
    title: str
    caption: str
    build: Callable[..., Spec]
    suits: Callable[[Subject], Any]
    overlays: bool
    is_3d: bool
    needs_fit: bool = True
    # It is of a retention curve, and needs no strength tests or model.
    of_retention: bool = False
    # It is one of the main figures: `plot` takes its options when none is named, and the page has it before a fit.
    is_main: bool = False
    # It shows a state or a cut of the user's choosing, so a report has it only where this option is given.
    on_request: str | None = None
    # The name of a chart that stands beside it in the page and in a sweep.
    companion: str | None = None

    @functools.cached_property
    def options(self) -> frozenset[str]:
        parameters = inspect.signature(self.build).parameters.values()
        return frozenset(p.name for p in parameters if p.kind is p.KEYWORD_ONLY)

    def draw(self, *args: Any, **keywords: Any) -> "Figure":
        """The Plotly figure. Keywords that are not its options are those of a style."""
        options = {key: keywords.pop(key) for key in self.options & keywords.keys()}
        style = take_style(keywords)
        drawn = to_figure(styled(self.build(*args, **options, **keywords), style))
        drawn._drawn_from = Recipe(self, args, options | keywords, style)
        return drawn

    def companion_for(self, options: Mapping[str, Any]) -> "FigureKind | None":
        """The chart to stand beside it. One that shows a cut does so only once the cut is given."""
        chart = FIGURES.get(self.companion or "")
        is_wanted = chart and (chart.on_request == self.on_request or chart.on_request in options)
        return chart if is_wanted else None

    def default(self, option: str) -> Any:
        return inspect.signature(self.build).parameters[option].default


@dataclass(frozen=True)
class Recipe:
    """How a figure was made, so that a sweep can make it again with other values."""

    kind: FigureKind
    arguments: tuple[Any, ...]
    options: dict[str, Any]
    style: Style


FIGURES: dict[str, FigureKind] = {}


def to_figure(spec: Spec) -> "Figure":
    from plotly.graph_objects import Figure

    for note in spec["layout"]["meta"]["notes"]:
        notices.warning(note)
    return Figure(spec)


def figure(
    name: str,
    title: str,
    caption: str,
    suits: Callable[[Subject], Any],
    *,
    overlays: bool = False,
    is_3d: bool = False,
    needs_fit: bool = True,
    of_retention: bool = False,
    is_main: bool = False,
    on_request: str | None = None,
    companion: str | None = None,
) -> Callable[[Callable[..., Spec]], Callable[..., "Figure"]]:
    """Register a builder, and give users a function that returns a Plotly figure and also takes a `style`.

    `suits` says when it is of use, and `overlays` whether it can hold several soils or models. Unless it
    `needs_fit`, it is drawn from the tests alone. `FigureKind` explains the rest.
    """

    def register(build: Callable[..., Spec]) -> Callable[..., "Figure"]:
        @functools.wraps(build)
        def named(*args: Any, **options: Any) -> Spec:
            spec = build(*args, **options)
            spec["layout"]["meta"]["figure"] = name
            return spec

        kind = FIGURES[name] = FigureKind(
            name, title, caption, named, suits, overlays, is_3d, needs_fit, of_retention, is_main, on_request, companion
        )

        @functools.wraps(build, assigned=("__module__", "__name__", "__qualname__", "__doc__"))
        def draw(*args: Any, **keywords: Any) -> "Figure":
            return kind.draw(*args, **keywords)

        return draw

    return register


def usual_figure(tests: Tests | None, knows_suction: bool) -> FigureKind:
    """The figure to draw when none is named: the surface, unless nothing is known about suction."""
    if knows_suction:
        return FIGURES["surface"]
    # A pool's circles would hide each other, where its stress points show the trend.
    is_pool = tests is not None and tests.members and tests.is_triaxial and tests.strength_kind.has_friction
    return FIGURES["kf" if is_pool else "circles"]


def unsaturated(subject: Subject) -> bool:
    return not subject.is_saturated


def triaxial(subject: Subject) -> bool:
    return subject.tests is None or subject.tests.is_triaxial
