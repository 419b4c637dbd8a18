"""What a sweep draws: one figure or several panels, each of which can be drawn again with other values."""

import dataclasses
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from viz.errors import InputError, notices
from viz.export.save import Export
from viz.figures.against_suction.retention import as_retention
from viz.figures.registry import FigureKind, Recipe
from viz.figures.subject import Subject, subjects
from viz.figures.surfaces.wetting import choose_example
from viz.fitting.retention import RetentionFit, as_curve, fit_retention
from viz.soil.parameters import Parametric
from viz.soil.retention import RetentionCurve
from viz.study.drawing import FilledPanel, of_results, swept_figure_of
from viz.study.panels import Panel
from viz.study.study import Study
from viz.style import Style, styled
from viz.typeset.reading.source import figure_dict, get, is_3d
from viz.typeset.sheet import Spec

# What holds the parameters that move: a soil, or in the figure of a retention curve, that curve.
Moving = Subject | RetentionFit | RetentionCurve


def _with_values(moving: Moving, values: Mapping[str, float]) -> Moving:
    """Every value is held, so that the figure says that it is no fit, and gives the tests' distances from it."""
    if isinstance(moving, RetentionFit):
        return fit_retention(moving.data, moving.curve.name, hold=moving.curve.with_values(values).typed)
    return moving.with_values(values)


@dataclass(frozen=True, eq=False)
class SweptFigure:
    """`build` draws it for what is `moving`, with more `options`. A figure that is not one of ours has no `kind`."""

    build: Callable[[Any, dict[str, Any]], Spec]
    kind: FigureKind | None = None
    moving: Moving | None = None
    options: dict[str, Any] = field(default_factory=dict)
    is_3d: bool = False

    @property
    def model(self) -> Parametric | None:
        return self.moving.model if isinstance(self.moving, Subject) else as_curve(self.moving)

    @property
    def figure_values(self) -> dict[str, float]:
        """The values of the figure's own parameters, each named FIGURE.NAME."""
        if self.kind is None:
            return {}
        specs = self.kind.parameters
        return {f"{self.kind.name}.{name}": self.options.get(name, spec.typical) for name, spec in specs.items()}

    def followed(self, values: Mapping[str, float], starts: Mapping[str, float]) -> dict[str, float]:
        """Those of the sliders' `values` that move its own parameters: each that starts where the figure stands."""
        own = self.figure_values
        return {name: value for name, value in values.items() if name in own and own[name] == starts[name]}

    def with_figure_values(self, values: Mapping[str, float]) -> "SweptFigure":
        changed = {name.partition(".")[2]: value for name, value in values.items()}
        return dataclasses.replace(self, options=self.options | changed)

    def takes(self, option: str) -> bool:
        return self.kind is not None and option in self.kind.options

    @property
    def suction_option(self) -> str | None:
        """The option that a control of suction moves: the cut, or with no tests, the suction of the circles."""
        if not isinstance(self.moving, Subject) or self.moving.is_saturated:
            return None
        if self.takes("cut_suction"):
            return "cut_suction"
        return "suctions" if self.takes("suctions") and self.moving.tests is None else None

    @property
    def has_ideal_paths(self) -> bool:
        return any(self.takes(name) and self.options.get(name) is not None for name in ("path", "skempton"))

    def with_options(self, options: Mapping[str, Any]) -> "SweptFigure":
        """Those that it takes, and that the user has not set."""
        own = {name: value for name, value in options.items() if self.takes(name) and self.options.get(name) is None}
        return dataclasses.replace(self, options=self.options | own)

    def draw(self, values: Mapping[str, float], suction: float | None = None, sheared: float | None = None) -> Spec:
        options = dict(self.options)
        if sheared is not None and self.has_ideal_paths:
            options["sheared"] = sheared
        if suction is not None and self.suction_option:
            # Circles are read against others that stay: the user's own, or else the saturated ones.
            circles = sorted({*np.ravel(0 if options.get("suctions") is None else options["suctions"]), suction})
            options[self.suction_option] = suction if self.suction_option == "cut_suction" else circles
        return self.build(_with_values(self.moving, values) if values and self.moving else self.moving, options)


@dataclass(frozen=True, eq=False)
class Show:
    """`join` makes one figure of the panels' own. `beside` is a figure that goes with it, on a sheet of its own."""

    panels: Sequence[SweptFigure]
    join: Callable[[list[Spec]], Spec] | None = None
    beside: SweptFigure | None = None
    style: Style = field(default_factory=Style)
    export: Export = field(default_factory=Export)

    @property
    def moving(self) -> Moving | None:
        """The first panel's. Any other panel with the same model follows it."""
        return next((panel.moving for panel in self.panels if panel.moving), None)

    @property
    def model(self) -> Parametric | None:
        return next((panel.model for panel in self.panels if panel.model), None)

    @property
    def figure_values(self) -> dict[str, float]:
        """The first panel's of each figure. Another panel follows a slider if it starts from the same value."""
        values: dict[str, float] = {}
        for panel in self.panels:
            values |= {name: value for name, value in panel.figure_values.items() if name not in values}
        return values


def _under_one_load(panel: SweptFigure) -> SweptFigure:
    """An example load that followed the soil would always fail at the same suction."""
    if not panel.takes("example_state") or not isinstance(panel.moving, Subject) or panel.options.get("state"):
        return panel
    return panel.with_options({"example_state": choose_example(panel.moving)})


def _show(panels: Sequence[SweptFigure], join: Any, beside: Callable[[FigureKind], SweptFigure], **more: Any) -> Show:
    panels = [_under_one_load(panel) for panel in panels]
    chart = panels[0].kind and panels[0].kind.companion_for(())
    if join or not chart:
        return Show(panels, join, **more)
    load = {name: panels[0].options.get(name) for name in ("state", "example_state", "unit")}
    options = {name: value for name, value in load.items() if value is not None} | {"title": None, "hide": ("key",)}
    return Show(panels, None, dataclasses.replace(beside(chart), options=options), **more)


def _study_panel(panel: FilledPanel) -> SweptFigure:
    kind, result = panel.kind, panel.result
    if panel.curves:
        return SweptFigure(lambda moving, own: kind.build(moving, **own), kind, result.retention, panel.options)
    subject = result.subject if kind.needs_subject and (kind.needs_fit or result.tests is None) else None
    return SweptFigure(lambda moving, own: panel.spec(moving, **own), kind, subject, panel.options, kind.is_3d)


def show_of_study(study: Study) -> Show:
    figure = swept_figure_of(study.contents)

    def beside(chart: FigureKind) -> SweptFigure:
        return _study_panel(of_results(study.contents.display, Panel(chart.name), [figure.panels[0].result]))

    panels = [_study_panel(panel) for panel in figure.panels]
    return _show(panels, figure.joined if figure.is_composed else None, beside, style=figure.style, export=study.export)


def _recipe_panel(recipe: Recipe, camera: Spec | None = None) -> SweptFigure:
    kind, options = recipe.kind, dict(recipe.options)
    given = dict(zip(("subject", "tests"), recipe.arguments, strict=False))
    given |= {name: options.pop(name) for name in ("subject", "tests") if name in options}
    moving: Any = None
    others: list[Subject] = []
    if kind.of_retention and not isinstance(given["subject"], list | tuple | Mapping):
        moving = as_retention(given["subject"])
    elif kind.needs_fit and not kind.of_retention:
        moving, *others = subjects(given["subject"], given.get("tests"))

    def build(now: Any, own: dict[str, Any]) -> Spec:
        drawn = {"subject": now} if now else given
        if others and isinstance(given["subject"], Mapping):
            drawn = {"subject": dict(zip(given["subject"], [now, *others], strict=True))}
        elif others:
            drawn = {"subject": [now, *others]}
        spec = kind.build(*drawn.values(), **own)
        if camera:
            spec["layout"]["scene"]["camera"] = camera
        spec = styled(spec, recipe.style)
        return spec | {"layout": spec["layout"] | recipe.layout}

    return SweptFigure(build, kind, moving, options, kind.is_3d)


def _figure_panel(figure: Any) -> SweptFigure:
    """A figure that was changed with Plotly's own methods cannot be made again, though it can still be turned."""
    spec, recipe = figure_dict(figure), getattr(figure, "_drawn_from", None)
    if recipe:
        from plotly.graph_objects import Figure

        panel = _recipe_panel(recipe, get(spec, "layout.scene.camera"))
        if json.loads(Figure(panel.draw({})).to_json()) == json.loads(figure.to_json()):
            return panel
        notices.warning(
            "This figure was edited with Plotly's methods, so a sweep can only turn it. To sweep its parameters, make "
            "the changes with a style (viz.Style)."
        )
    if not spec["data"]:
        raise InputError("There is nothing in this figure to sweep. Give a figure, a fit, a model or a study.")
    return SweptFigure(lambda *_: figure_dict(figure), is_3d=is_3d(spec))


def show_of_figure(figure: Any) -> Show:
    parts, join = getattr(figure, "_composed_of", ([figure], None))

    def beside(chart: FigureKind) -> SweptFigure:
        recipe = figure._drawn_from
        data = {name: value for name, value in recipe.options.items() if name in ("subject", "tests")}
        return _recipe_panel(dataclasses.replace(recipe, kind=chart, options=data))

    return _show([_figure_panel(part) for part in parts], join, beside)
