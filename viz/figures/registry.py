"""The figures by name, so that the command, the page and the report need no list of their own."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from viz.errors import notices
from viz.figures.canvas import Spec
from viz.figures.subject import Subject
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
) -> Callable[[Callable[..., Spec]], Callable[..., "Figure"]]:
    """Register a builder, and give users a function that returns a Plotly figure and also takes a `style`.

    `suits` says when it is of use, and `overlays` whether it can hold several soils or models. Unless it
    `needs_fit`, it is drawn from the tests alone.
    """

    def register(build: Callable[..., Spec]) -> Callable[..., "Figure"]:
        @functools.wraps(build)
        def named(*args: Any, **options: Any) -> Spec:
            spec = build(*args, **options)
            spec["layout"]["meta"]["figure"] = name
            return spec

        kind = FIGURES[name] = FigureKind(name, title, caption, named, suits, overlays, is_3d, needs_fit)

        @functools.wraps(build, assigned=("__module__", "__name__", "__qualname__", "__doc__"))
        def draw(*args: Any, **keywords: Any) -> "Figure":
            return kind.draw(*args, **keywords)

        return draw

    return register


def unsaturated(subject: Subject) -> bool:
    return not subject.is_saturated


def triaxial(subject: Subject) -> bool:
    return subject.tests is None or subject.tests.is_triaxial
