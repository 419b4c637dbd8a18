"""The figures by name, so that the command, the page and the report need no list of their own."""

import functools
import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, ParamSpec

import numpy as np

from viz.errors import InputError, notices
from viz.figures.canvas import Spec
from viz.figures.docstrings import LAYOUT_KEYWORDS, documented
from viz.figures.subject import Subject, retention_of
from viz.fitting.retention import as_curve
from viz.messages import Message, Remedy, Term
from viz.soil.parameters import Parameter
from viz.soil.strength_kinds import StrengthKind
from viz.soil.tests import Tests
from viz.style import Style, styled, take_style
from viz.style.meta import meta_of
from viz.user_code import LOAD, is_ours

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

P = ParamSpec("P")


@dataclass(frozen=True)
class FigureKind:
    """`build` returns a figure's plain dict, which is many times quicker to make than a checked Plotly figure."""

    name: str
    title: str
    caption: str
    build: Callable[..., Spec]
    suits: Callable[[Subject], Any]
    overlays: bool = False
    is_3d: bool = False
    needs_fit: bool = True
    # It is of a retention curve, and needs no strength tests or model.
    of_retention: bool = False
    # It is of a whole site, so it overlays the chosen sets unasked.
    of_every_set: bool = False
    # It is the one in which a report sets ranked models side by side.
    compares_models: bool = False
    # It is one of the main figures: `plot` takes its options when none is named, and the page has it before a fit.
    is_main: bool = False
    # It shows a state or a cut of the user's choosing, so a report has it only where this option is given.
    on_request: str | None = None
    # The name of a chart that stands beside it in the page and in a sweep.
    companion: str | None = None
    # How many of the ranked models it has room for, unless it can show them all.
    most_models: int | None = None
    # What it takes from the set's model: all of it, or c′ and φ′ alone, or nothing that a slider could set.
    # Where that varies with its options, it is drawn to find out.
    takes: Literal["model", "saturated envelope", "nothing", "varies"] = "model"
    # Its title and caption where water content or saturation is the third axis, whose name fills the braces.
    in_total_stress: tuple[str, str] | None = None
    # What it is given: a fit or a typed model, or the tests if there are any, or nothing but its own parameters.
    drawn_from: Literal["subject", "tests", "nothing"] = "subject"
    # Its own parameters, and the titles of its own layers.
    parameters: Mapping[str, Parameter] = field(default_factory=dict, compare=False)
    layers: Mapping[str, str] = field(default_factory=dict, compare=False)
    # What the user wrote, if the figure is theirs.
    user_function: Callable[..., Any] | None = None
    # False for a figure that a study names, and that this Python has not loaded.
    is_defined: bool = True

    @property
    def is_built_in(self) -> bool:
        return self.is_defined and self.user_function is None

    @property
    def needs_subject(self) -> bool:
        return self.drawn_from == "subject"

    def worded_for(self, kind: StrengthKind) -> "FigureKind":
        """With the title and caption that it has for this kind of strength."""
        if kind.is_against_suction or not self.in_total_stress:
            return self
        title, caption = (text.format(kind.third_axis.name) for text in self.in_total_stress)
        return replace(self, title=title, caption=caption)

    def unknown_parameter(self, name: str) -> InputError:
        if not self.is_defined:
            return undefined_figure(self.name)
        known = f"It has: {', '.join(self.parameters)}." if self.parameters else "It has none."
        return InputError("The figure ", self.term(), f" has no parameter {name!r}. {known}")

    def parameter(self, name: str) -> Parameter:
        if name not in self.parameters:
            raise self.unknown_parameter(name)
        return self.parameters[name]

    def values(self, given: Mapping[str, Any]) -> dict[str, float]:
        """Each of its own parameters: as it is given, and checked, or else as it was declared."""
        checked = {name: self.parameter(name).check(name, value) for name, value in given.items()}
        return {name: float(spec.typical) for name, spec in self.parameters.items()} | checked

    @functools.cached_property
    def options(self) -> frozenset[str]:
        parameters = inspect.signature(self.build).parameters.values()
        return frozenset(p.name for p in parameters if p.kind is p.KEYWORD_ONLY)

    def term(self) -> Term:
        """For a message: its name, which the page shows as its title."""
        return Term.titled(self.name, Message("“", self.title, "”"))

    def draw(self, *args: Any, **keywords: Any) -> "Figure":
        """The Plotly figure. Keywords that are not its options are those of Plotly's layout, or of a style."""
        options = {key: keywords.pop(key) for key in self.options & keywords.keys()}
        layout = {key: value for key in LAYOUT_KEYWORDS if (value := keywords.pop(key, None)) is not None}
        style = take_style(keywords)
        options = self.reach_in(style) | options
        drawn = to_figure(styled(self.build(*args, **options, **keywords), style))
        _set_layout(drawn, layout)
        held = drawn.layout.to_plotly_json() if layout else {}
        drawn._drawn_from = Recipe(self, args, options | keywords, style, {key: held[key] for key in layout})
        return drawn

    def reach_in(self, style: Style) -> dict[str, Any]:
        """A style that lengthens the suction axis lengthens the figure, so that what is untested is shown as such.

        One that steps the axis, or starts it below zero, keeps it linear.
        """
        axis = style.axes.get("suction", {}) | style.axes.get(f"{self.name}/suction", {})
        options: dict[str, Any] = {}
        if axis.get("high", 0) > 0 and "max_suction" in self.options:
            options["max_suction"] = axis["high"]
        if ("step" in axis or axis.get("low", 0) < 0) and "log" in self.options and self.default("log") is None:
            options["log"] = False
        return options

    def companion_for(self, options: Collection[str]) -> "FigureKind | None":
        """The chart to stand beside it. One that shows a cut does so only once the cut is given."""
        chart = FIGURES.get(self.companion or "")
        is_wanted = chart and (chart.on_request == self.on_request or chart.on_request in options)
        return chart if is_wanted else None

    @property
    def always_has_companion(self) -> bool:
        """Whether it is written with its chart even by the command, since the two are one result."""
        return bool(self.companion) and self.on_request not in self.options and self.on_request is not None

    def is_moved_by(self, subject: Subject, parameter: str, options: Mapping[str, Any]) -> bool:
        """Whether a slider for one of the model's parameters would change the figure."""
        model = subject.model
        if self.of_retention or not self.needs_fit or self.takes == "nothing":
            return False
        if self.takes == "model" or parameter not in model.values:
            return self.takes == "model"
        change = {parameter: 1.01 * model.values[parameter] + 1e-3}
        if self.takes == "varies":
            try:
                before, after = (self.build(subject.with_values(each), **options)["data"] for each in ({}, change))
            except InputError:
                return True
            return repr(before) != repr(after)
        nudged = model.with_values(change, check=False)
        return not np.allclose([nudged.cohesion, nudged.phi], [model.cohesion, model.phi], rtol=0, atol=1e-7)

    def is_moved_by_curve(self, subject: Subject, options: Mapping[str, Any]) -> bool:
        """The same, for the parameters of the soil's retention curve."""
        if self.of_retention or self.takes == "saturated envelope":
            return True
        model, curve = subject.model, as_curve(retention_of(subject))
        stands_on_it = any(model.optional(name) == value for name, value in model.supplied(curve).items())
        if self.takes == "varies":
            stands_on_it = stands_on_it and any(self.is_moved_by(subject, name, options) for name in model.values)
        shows_it = options.get("with_retention") or options.get("against") == "saturation"
        return self.needs_fit and bool(stands_on_it or shows_it or subject.inference)

    def default(self, option: str) -> Any:
        return inspect.signature(self.build).parameters[option].default


@dataclass(frozen=True)
class Recipe:
    """How a figure was made, so that a sweep can make it again with other values."""

    kind: FigureKind
    arguments: tuple[Any, ...]
    options: dict[str, Any]
    style: Style
    # Those of Plotly's width, height and template that were given, as Plotly holds them.
    layout: dict[str, Any] = field(default_factory=dict)


def undefined_figure(name: str) -> InputError:
    return InputError(
        f"The figure {name!r} is not defined here. It is one of a user's own, and a study holds no code. Load the "
        "Python file that defines it",
        LOAD,
        ". The study keeps its settings until then.",
    )


class _Figures(dict[str, FigureKind]):
    def __missing__(self, name: str) -> FigureKind:
        """A study may name a figure that is not loaded. It opens and saves as usual, and only the drawing fails."""

        def build(*_: Any, **__: Any) -> Spec:
            raise undefined_figure(name)

        return FigureKind(
            name, name, "", build, lambda _: True, needs_fit=False, drawn_from="nothing", is_defined=False
        )


FIGURES: dict[str, FigureKind] = _Figures()


def _set_layout(drawn: "Figure", layout: Mapping[str, Any]) -> None:
    for key, value in layout.items():
        try:
            drawn.layout[key] = value
        except ValueError:
            raise InputError(f"Plotly has no {key} {value!r}. {LAYOUT_KEYWORDS[key][1]}") from None


def to_figure(spec: Spec) -> "Figure":
    from viz.notebook_figure import Figure

    for note in meta_of(spec)["notes"]:
        notices.warning(note)
    return Figure(spec)


def figure(
    name: str,
    title: str,
    caption: str,
    suits: Callable[[Subject], Any],
    **traits: Any,
) -> Callable[[Callable[P, Spec]], Callable[P, "Figure"]]:
    """Register a builder, and give users a function that returns a Plotly figure and also takes a `style`.

    `suits` says when it is of use, and `overlays` whether it can hold several soils or models. Unless it
    `needs_fit`, it is drawn from the tests alone. The `traits` are the other fields of `FigureKind`.
    """

    def register(build: Callable[P, Spec]) -> Callable[P, "Figure"]:
        signature = inspect.signature(build)

        @functools.wraps(build)
        def named(*args: Any, **options: Any) -> Spec:
            # A builder lists **style for an editor's sake, and must not pass over a misspelt option for it.
            if unknown := options.keys() - signature.parameters.keys():
                raise TypeError(f"{build.__name__}() got an unexpected keyword argument {min(unknown)!r}")
            spec = build(*args, **options)
            meta_of(spec)["figure"] = name
            return spec

        user_function = None if is_ours(build) else build
        kind = FIGURES[name] = FigureKind(name, title, caption, named, suits, user_function=user_function, **traits)

        @functools.wraps(build, assigned=("__module__", "__name__", "__qualname__"))
        def draw(*args: Any, **keywords: Any) -> "Figure":
            return kind.draw(*args, **keywords)

        draw.__doc__ = documented(build)
        draw.__signature__ = signature.replace(return_annotation="plotly.graph_objects.Figure")  # type: ignore[attr-defined]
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


def against_suction(subject: Subject) -> bool:
    return unsaturated(subject) and subject.strength_kind.is_against_suction


def triaxial(subject: Subject) -> bool:
    return subject.tests is None or subject.tests.is_triaxial


def other_figure(name: str, function: str) -> Remedy:
    return Remedy(figure=name).in_python(f"viz.{function}")
