"""A figure that is drawn again for its sliders' values. The sliders and their ends are those of a sweep."""

import copy
import functools
from collections.abc import Mapping
from typing import Any

from dash_app.component.stored import from_text
from dash_app.views.widgets import number_text
from viz import InputError
from viz.figures.canvas import Spec
from viz.figures.registry import Recipe
from viz.figures.subject import Subject
from viz.soil.units import STRESS_UNITS
from viz.style.meta import meta_of
from viz.sweeps.controls import SHEARED, SUCTION, TURN, Control, chosen, offered
from viz.sweeps.show import Show, show_of_figure
from viz.sweeps.steady import hold_axes, steady_options
from viz.sweeps.sweep import with_room_for_cut
from viz.typed_numbers import parse_number

_MOST_STOPS = 101


def _usual_sliders(show: Show) -> list[str]:
    """Each parameter that moves the figure, and the suction of a wetting path."""
    panel = show.panels[0]

    def is_usual(control: Control) -> bool:
        if control.is_of_model and panel.kind and isinstance(panel.moving, Subject):
            return panel.kind.is_moved_by(panel.moving, control.name, panel.options)
        return control.is_parameter or control.falls or control.rises

    return [control.name for control in offered(show) if is_usual(control)]


class SlidingFigure:
    """`asked` gives each slider's ends, or None for a slider whose ends are left to us."""

    def __init__(self, recipe: Recipe, asked: Mapping[str, Any] | None) -> None:
        self.figure = recipe.kind.draw(*recipe.arguments, **recipe.options, **recipe.layout, style=recipe.style)
        show = show_of_figure(self.figure)
        asked = dict.fromkeys(_usual_sliders(show)) if asked is None else asked
        if TURN in asked:
            raise InputError("In Dash a 3D figure is turned by dragging it. Leave out the slider turn.")
        # One at a time, as a sweep takes only three. Ends that cannot go together give a message when they meet.
        controls = [chosen(show, {name: ends})[0] for name, ends in asked.items()]
        self.controls = {control.name: control for control in controls}
        self._panel = with_room_for_cut(show, controls).panels[0]
        self._unmoved = self._panel.draw({})
        self._unit = meta_of(self._unmoved).get("unit", "kPa")
        self.stops = {name: self._stops(control) for name, control in self.controls.items()}

    def _per_unit(self, control: Control) -> float:
        return 1 / STRESS_UNITS[self._unit] if control.unit == "kPa" else 1

    def _stops(self, control: Control) -> list[float]:
        stops = control.values(control.steps or _MOST_STOPS, self._per_unit(control))
        return stops if control.steps else sorted({*stops, control.start})

    def unit_of(self, name: str) -> str:
        unit = self.controls[name].unit
        return self._unit if unit == "kPa" else unit

    def text_of(self, name: str, value: float) -> str:
        return number_text(value * self._per_unit(self.controls[name]))

    def value_of(self, name: str, text: str | None) -> float:
        """A box shows four digits, so the text of the starting value stands for the whole of it."""
        control = self.controls[name]
        if text == self.text_of(name, control.start):
            return control.start
        return parse_number(text or "", control.term) / self._per_unit(control)

    def place_of(self, name: str, value: float) -> int:
        """The slider's nearest stop."""
        stops = self.stops[name]
        return min(range(len(stops)), key=lambda place: abs(stops[place] - value))

    @property
    def is_of_fit(self) -> bool:
        moving = self._panel.moving
        fit = moving.fit if isinstance(moving, Subject) else moving
        return hasattr(fit, "solution") and not getattr(fit, "is_typed", False)

    @property
    def model_values(self) -> dict[str, float]:
        return self._panel.model.values if self._panel.model else {}

    def changes_to_model(self, values: Mapping[str, float]) -> dict[str, float]:
        own = self.model_values
        return {name: value for name, value in values.items() if name in own and value != own[name]}

    def draw(self, values: Mapping[str, float]) -> Spec:
        """Its axes are never shorter than at the start, so that a change can be seen."""
        panel = self._panel.with_figure_values(self._panel.followed(values, self._panel.figure_values))
        changes = self.changes_to_model(values)
        at = changes, values.get(SUCTION), values.get(SHEARED)
        spec = panel.draw(*at)
        if not changes and all(value == self.controls[name].start for name, value in values.items()):
            return spec
        options = steady_options([self._unmoved, spec]) | steady_options([self._unmoved])
        if not changes:
            del options["per_level"]
        spec = panel.with_options(options).draw(*at)
        hold_axes([copy.deepcopy(self._unmoved), spec])
        return spec


@functools.lru_cache(maxsize=32)
def sliding_figure(stored: str) -> SlidingFigure:
    """The cache only saves fitting again: each request carries the whole text."""
    return SlidingFigure(*from_text(stored))
