"""A sweep's frames, as sheets that lie exactly on one another."""

import dataclasses
import functools
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.export.letters import font_notices
from viz.progress import counted
from viz.style import Style, styled
from viz.style.meta import meta_of, with_meta
from viz.sweeps.controls import SHEARED, SUCTION, TURN, Control
from viz.sweeps.show import Show, SweptFigure
from viz.sweeps.steady import hold_axes, in_motion, steady_options
from viz.typeset.arranging.drawing import enclosing
from viz.typeset.layout import typeset
from viz.typeset.overlay import SteadyPlan
from viz.typeset.presets import Page, for_screen
from viz.typeset.reading.source import get
from viz.typeset.sheet import Sheet, Spec, bounds, moved
from viz.typeset.space.views import View

# A value for each control, in their order.
State = tuple[float, ...]
_BESIDE_SHARE = 0.62
_MARGIN = 3.0
_PROBED_TURNS = 8


@dataclass(frozen=True, eq=False)
class Frame:
    """The figure's sheet, and that of any figure beside it. `failed_at` is the suction of its failure, if any."""

    sheets: Sequence[Sheet]
    failed_at: float | None

    @property
    def has_failed(self) -> bool:
        return self.failed_at is not None


def _page(show: Show) -> Page:
    export = show.export
    page = export.page()
    if show.beside and export.preset == "slide" and not export.width_mm:  # The two share the slide.
        return dataclasses.replace(page, width_mm=page.width_mm / (1 + _BESIDE_SHARE), height_mm=None)
    if export.preset or export.width_mm:
        return page
    return dataclasses.replace(for_screen(page, bool(show.join)), is_asked_for=True)


def _with_lines_of(spec: Spec, others: Iterable[Spec]) -> Spec:
    """A figure with the lines of other frames too, so that its key finds a place that is clear in all."""
    if panels := meta_of(spec).get("panels"):
        every = zip(*(meta_of(other)["panels"] for other in others), strict=True)
        joined = [_with_lines_of(panel, own) for panel, own in zip(panels, every, strict=True)]
        return with_meta(spec, {"panels": joined})
    if meta_of(spec).get("motion") == "turning":  # All that it may cover is kept clear anyway.
        return spec
    lines = [trace for other in others for trace in other["data"] if trace.get("mode") == "lines"]
    return spec | {"data": [*spec["data"], *(trace | {"showlegend": False} for trace in lines)]}


def _key_length(spec: Spec) -> int:
    panels = meta_of(spec).get("panels") or [spec]
    return sum(len(note.get("text", "")) for panel in panels for note in panel["layout"].get("annotations", ()))


def _set_steadily(
    specs: Mapping[State, Spec], probes: Sequence[State], lay_out: Callable[..., Sheet], is_turning: bool = False
) -> dict[State, Sheet]:
    """Labels keep the places that they have in the first probe to show them. Keys stand clear of every probe."""
    probed = [specs[state] for state in probes]
    whole = lay_out(_with_lines_of(max(probed, key=_key_length), probed))
    blocks = {handle.name for handle in whole.overlay.handles if handle.is_block}
    places = {name: move for name, move in whole.plan.places.items() if name in blocks}
    for spec in probed:
        sheet = lay_out(spec)
        labels = {handle.name for handle in sheet.overlay.handles if not handle.is_block}
        places = {name: move for name, move in sheet.plan.places.items() if name in labels} | places
    if is_turning:  # An axis goes to another edge as the box turns, and its title must go with it.
        places = {name: move for name, move in places.items() if not name.endswith("-axis")}
    plan = SteadyPlan(whole.plan.zoom, places)
    extents = [lay_out(spec, plan).overlay.extents for spec in probed]
    names = {name for each in extents for name in each}
    held = {name: enclosing([each[name] for each in extents if name in each]) for name in names}
    plan = dataclasses.replace(plan, extents=held)
    sheets = {state: lay_out(specs[state], plan) for state in counted(list(specs), "Typesetting frames")}
    low, high = enclosing([bounds(sheet.items) for sheet in sheets.values()]) + np.array([[-_MARGIN], [_MARGIN]])
    width, height = (high - low).tolist()
    return {
        state: Sheet(width, height, moved(each.items, -low), each.background, overlay=each.overlay.shifted(-low))
        for state, each in sheets.items()
    }


class Stage:
    """Draws a show at any of its controls' `values`. `notes` gathers what its figures have to tell."""

    def __init__(self, show: Show, controls: Sequence[Control], values: Sequence[Sequence[float]]) -> None:
        self.show, self.controls, self.values = show, controls, values
        self.notes: list[str] = []
        self.names = [control.name for control in controls]
        self.start: State = tuple(
            min(own, key=lambda value: abs(value - control.start))
            for control, own in zip(controls, values, strict=True)
        )

    @functools.cached_property
    def _first(self) -> Spec:
        return styled(self.show.panels[0].draw({}), self.show.style)

    @property
    def has_commas(self) -> bool:
        return bool(get(self._first, "layout.separators", "").startswith(","))

    @property
    def buttons(self) -> dict[str, str]:
        """Those that the style rewords."""
        return meta_of(self._first).get("style", {}).get("buttons", {})

    def _probes(self, states: Sequence[State]) -> list[State]:
        """Those of the states that stand for the rest: the start, the ends of the ranges, and a few turns."""
        ends = [[own[0], own[-1]] for own in self.values]
        turns = []
        if TURN in self.names:
            place = self.names.index(TURN)
            ends[place] = [self.start[place]]
            spread = self.values[place][:: max(len(self.values[place]) // _PROBED_TURNS, 1)]
            turns = [self.with_value(place, turn) for turn in spread]
        edges = [self.with_value(place, end) for place, own in enumerate(ends) for end in own]
        is_wanted = set(states)
        found = dict.fromkeys([self.start, *itertools.product(*ends), *edges, *turns])
        return [state for state in found if state in is_wanted]

    def with_value(self, place: int, value: float) -> State:
        """The start, with one control moved."""
        return (*self.start[:place], value, *self.start[place + 1 :])

    def _drawn(self, panel: SweptFigure, state: State) -> Spec:
        at, model = dict(zip(self.names, state, strict=True)), self.show.model
        values = {control.name: at[control.name] for control in self.controls if control.is_of_model}
        panel = panel.with_figure_values(panel.followed(at, self.show.figure_values))
        # At its own values, a fit is drawn as a fit.
        if model is None or panel.model != model or all(model.values[name] == value for name, value in values.items()):
            values = {}
        try:
            return panel.draw(values, at.get(SUCTION), at.get(SHEARED))
        except InputError as error:
            where = ", ".join(f"{name} = {value:g}" for name, value in at.items())
            raise InputError(f"At {where}: ", error) from None

    def _panel_specs(self, panel: SweptFigure, states: Sequence[State], probes: Sequence[State]) -> dict[State, Spec]:
        def unturned(state: State) -> State:
            return tuple(0.0 if name == TURN else value for name, value in zip(self.names, state, strict=True))

        def turn_of(state: State) -> float | None:
            return state[self.names.index(TURN)] if TURN in self.names else None

        panel = panel.with_options(steady_options([self._drawn(panel, unturned(state)) for state in probes]))
        distinct = list(dict.fromkeys(map(unturned, [self.start, *states])))
        drawn = {state: self._drawn(panel, state) for state in counted(distinct, "Working out frames")}
        hold_axes(list(drawn.values()))
        self.notes += meta_of(drawn[unturned(self.start)]).get("notes", ())
        return {state: in_motion(drawn[unturned(state)], turn_of(state)) for state in states}

    def frames(self, states: Sequence[State]) -> dict[State, Frame]:
        show, page, probes = self.show, _page(self.show), self._probes(states)
        is_turned = TURN in self.names or show.export.view != "textbook"
        view = View("camera" if is_turned else "textbook", show.export.depth_angle, show.export.depth_scale)
        panels = [self._panel_specs(panel, states, probes) for panel in show.panels]
        main = panels[0]
        if show.join:
            main = {state: show.join([_own_layout(specs[state]) for specs in panels]) for state in states}

        def on(paper: Page, style: Style) -> Callable[..., Sheet]:
            return lambda spec, plan=None: typeset(spec, paper, view, style, plan)

        panes = [_set_steadily(main, probes, on(page, show.style), TURN in self.names)]
        if show.beside:
            narrow = dataclasses.replace(page, width_mm=_BESIDE_SHARE * page.width_mm, height_mm=None)
            specs = self._panel_specs(show.beside, states, probes)
            panes.append(_set_steadily(specs, probes, on(narrow, show.style.replace(height_mm=None))))
        self.notes += font_notices(panes[0][self.start])
        return {
            state: Frame([pane[state] for pane in panes], _failed_at([specs[state] for specs in panels]))
            for state in states
        }

    def idle_controls(self) -> list[str]:
        """The parameters whose two ends give the same drawing in every panel."""
        panels = [*self.show.panels, *filter(None, [self.show.beside])]

        def drawing(place: int, end: int) -> str:
            state = self.with_value(place, self.values[place][end])
            return repr([self._drawn(panel, state)["data"] for panel in panels])

        swept = [(place, control.name) for place, control in enumerate(self.controls) if control.is_parameter]
        return [name for place, name in swept if drawing(place, 0) == drawing(place, -1)]

    def shown(self, state: State, frame: Frame) -> State:
        """The values that a frame is of. Past failure, its suction is no longer the slider's."""
        if frame.failed_at is None or SUCTION not in self.names:
            return state
        place = self.names.index(SUCTION)
        return (*state[:place], frame.failed_at, *state[place + 1 :])


def _failed_at(specs: Sequence[Spec]) -> float | None:
    return next((meta_of(spec)["moment"] for spec in specs if meta_of(spec).get("has_failed")), None)


def _own_layout(spec: Spec) -> Spec:
    return spec | {"layout": dict(spec["layout"])}
