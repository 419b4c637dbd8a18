"""`sweep`, and how many frames its file can hold."""

import dataclasses
import html
import itertools
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from viz.errors import ExportError, InputError, choose, notices
from viz.export.embedding import notebook_output, still_picture
from viz.figures.registry import FIGURES, usual_figure
from viz.figures.subject import Subject, subjects
from viz.files import write_file
from viz.messages import Message, Remedy
from viz.soil.units import STRESS_UNITS
from viz.study.study import Study
from viz.style import take_style
from viz.style.meta import meta_of
from viz.sweeps.controls import SUCTION, TURN, Control, chosen, offered
from viz.sweeps.frames import Stage
from viz.sweeps.gif import captioned, to_gif
from viz.sweeps.player import packed, to_player
from viz.sweeps.show import Show, show_of_figure, show_of_study
from viz.typeset.reading.source import get
from viz.typeset.sheet import Sheet

FORMATS = ("html", "gif")
MOST_FRAMES, MOST_BYTES = 1000, 5_000_000
# Unasked, a sweep has at most this many frames, and aims at this share of the file.
_USUAL_FRAMES, _AIM = 600, 0.85
# The most values that a control is given unasked.
_MOST_VALUES, _FEWEST_VALUES = 41, 3
_GIF_VALUES, _GIF_TURNS = 25, 72


class Sweep:
    """A figure with its controls. `save` writes it as HTML or GIF, and a notebook shows it.

    Parameters
    ----------
    show, asked
        What is drawn, and each control's ends. `viz.sweep` makes both.
    """

    def __init__(self, show: Show, asked: Mapping[str, Any]) -> None:
        self.controls = chosen(show, asked)
        self._show = with_room_for_cut(show, self.controls)
        meta = meta_of(show.panels[0].draw({}))
        self._unit = meta.get("unit", "kPa")
        self._title = get(show.panels[0].options, "title") or getattr(show.panels[0].kind, "title", "Figure")
        # With nothing else to move the moment of failure, the wetting ends exactly there.
        if "wetting" in meta and not any(control.is_parameter for control in self.controls):
            self.controls = [_to_failure(control, meta["wetting"][0]) for control in self.controls]
        fewest = [control.steps or _FEWEST_VALUES for control in self.controls if control.name != TURN]
        if math.prod(fewest) > MOST_FRAMES:
            raise InputError(
                f"{' × '.join(map(str, fewest))} steps make {math.prod(fewest):,} frames, and a sweep holds up to "
                f"{MOST_FRAMES:,}. Give fewer steps, or leave their number out."
            )
        for control in self.controls:
            if (control.steps or 0) > MOST_FRAMES:  # A page turns its own frames, but a GIF has one for each step.
                raise InputError(
                    f"The slider {control.name} has {control.steps:,} steps, and a sweep holds up to {MOST_FRAMES:,} "
                    "frames. Give fewer steps, or leave their number out."
                )
            if (control.steps or 0) > _MOST_VALUES and control.name != TURN:
                notices.warning(
                    f"The slider {control.name} takes {control.steps} values from {control.low:g} to {control.high:g}. "
                    "Its third number is how many, and not a step or a value."
                )

    def __repr__(self) -> str:
        ranges = ", ".join(f"{control.name} {control.low:g} to {control.high:g}" for control in self.controls)
        return f"<Sweep of {ranges}>"

    def _repr_html_(self) -> str:
        page, first = self._player(self._show)
        look = 'title="A figure with sliders" style="width:100%;height:620px;border:0"'
        live = f'<iframe srcdoc="{html.escape(page.decode())}" {look}></iframe>'
        return notebook_output(still_picture(first), live, gain="get its sliders")

    def _stage(self, show: Show, controls: Sequence[Control], counts: Sequence[int]) -> Stage:
        per_kpa = 1 / STRESS_UNITS[self._unit]
        values = [
            control.values(count, per_kpa if control.unit == "kPa" else 1)
            for control, count in zip(controls, counts, strict=True)
        ]
        return Stage(show, controls, values)

    def _player(self, show: Show) -> tuple[bytes, Sheet]:
        """The HTML page, and the frame that it opens on.

        If the frames prove too heavy for the file, those steps that were left to us are made coarser.
        """
        room, framed = float(_USUAL_FRAMES), [control for control in self.controls if control.name != TURN]
        if len(framed) > 1:
            trial = self._stage(show, framed, _counts(framed, room))
            room = min(room, _AIM * MOST_BYTES / len(packed(list(trial.frames([trial.start]).values()))))
        while True:
            counts = _counts(framed, room)
            stage = self._stage(show, framed, counts)
            frames = stage.frames(list(itertools.product(*stage.values)))
            page = to_player(self.controls, stage, frames, self._unit, self._title)
            if len(page) < MOST_BYTES:
                _tell(stage)
                return page, captioned(stage, stage.start, frames[stage.start], self._unit)
            room = min(room, len(frames)) * _AIM * MOST_BYTES / len(page)
            if _counts(framed, room) == counts:
                raise ExportError(
                    f"These {len(frames):,} frames come to {len(page) / 1e6:.1f} MB, and the file holds up to "
                    f"{MOST_BYTES / 1e6:g} MB. Give about {room:.0f} frames in all, or hide some layers",
                    Remedy(hide=...),
                    ".",
                )
            notices.warning(f"{len(frames)} frames are too heavy for one file, so the sliders get fewer steps.")

    def frames_to_bytes(self, file_format: str, **options: Any) -> bytes:
        """The `options` are those of `viz.save`."""
        file_format = {"htm": "html"}.get(file_format.lower(), file_format.lower())
        if file_format not in FORMATS:
            raise ExportError("A figure with sliders is HTML or GIF. End the file's name in .html or .gif.")
        style = self._show.style.under(take_style(options))
        show = dataclasses.replace(self._show, style=style, export=dataclasses.replace(self._show.export, **options))
        if file_format == "html":
            return self._player(show)[0]
        if show.beside and not (show.export.preset or show.export.width_mm):  # Two charts would get smaller type.
            show = dataclasses.replace(show, export=dataclasses.replace(show.export, preset="slide"))
        usual = {TURN: _GIF_TURNS, SUCTION: _MOST_VALUES}
        counts = [control.steps or usual.get(control.name, _GIF_VALUES) for control in self.controls]
        stage = self._stage(show, self.controls, counts)
        picture = to_gif(stage, self._unit)
        _tell(stage)
        return picture

    to_bytes = frames_to_bytes

    def save(self, path: str | os.PathLike[str], **options: Any) -> Path:
        """Write it as HTML or GIF, by the path's ending. The `options` are those of `viz.save`."""
        return write_file(path, self.to_bytes(Path(path).suffix.lstrip("."), **options))


def _tell(stage: Stage) -> None:
    for note in dict.fromkeys(stage.notes):
        notices.warning(note)
    for name in stage.idle_controls():
        notices.warning(f"The slider {name} changes nothing in this figure. Choose another parameter or figure.")


def with_room_for_cut(show: Show, controls: Sequence[Control]) -> Show:
    """With suction axes that hold the cut, wherever its slider takes it."""
    far = max((control.high for control in controls if control.name == SUCTION and not control.falls), default=0)
    panels = []
    for panel in show.panels:
        if panel.suction_option == "cut_suction" and isinstance(panel.moving, Subject):
            if far > (end := panel.options.get("max_suction") or math.inf):
                raise InputError(
                    f"The suction slider goes to {far:g} kPa, past the end of its axis at {end:g}. End it there, or "
                    "draw more",
                    Remedy(max_suction=...),
                    ".",
                )
            if far > panel.moving.usual_suction():
                panel = panel.with_options({"max_suction": far})
        panels.append(panel)
    return dataclasses.replace(show, panels=panels)


def _to_failure(control: Control, failure: float) -> Control:
    if control.name == SUCTION and failure >= control.high:
        notices.warning(
            Message("The soil has failed before wetting, so nothing moves. Give a lighter load", Remedy(state=...), ".")
        )
    if control.name == SUCTION and control.low < failure < control.high:
        return dataclasses.replace(control, low=failure)
    return control


def _counts(controls: Sequence[Control], room: float) -> list[int]:
    """How many values each control gets. Those whose steps were not given share the `room` for frames alike."""
    counts = {control.name: control.steps for control in controls if control.steps}
    for done, control in enumerate(rest := [control for control in controls if control.name not in counts]):
        share = (room / math.prod(counts.values())) ** (1 / (len(rest) - done))
        counts[control.name] = min(max(int(share + 1e-9), _FEWEST_VALUES), _MOST_VALUES)
    return [counts[control.name] for control in controls]


def controls_offered(study: Study) -> list[Control]:
    """Those that move the figure."""
    show = show_of_study(study)
    if not isinstance(show.moving, Subject):
        return offered(show)
    subject, figures = show.moving, [(panel.kind, panel.options) for panel in show.panels if panel.kind]
    return [
        control
        for control in offered(show)
        if not control.is_of_model or any(kind.is_moved_by(subject, control.name, options) for kind, options in figures)
    ]


def sweep_of(study: Study) -> Sweep:
    return Sweep(show_of_study(study), study.sliders)


def ends_asked(given: Sequence[Any]) -> dict[str, Any]:
    """Each control's ends, from names, lists of names and dicts. False leaves one out."""
    asked: dict[str, Any] = {}
    for each in given:
        names = [each] if isinstance(each, str) else each
        asked |= each if isinstance(each, Mapping) else dict.fromkeys(names)
    return {name: ends for name, ends in asked.items() if ends is not False}


def sweep(subject: Any, *controls: Any, figure: str | None = None, sliders: Any = (), **ends: Any) -> Sweep:
    """A figure that plays: up to three sliders, each for a parameter (the model's or its own), `suction` or `turn`.

    Parameters
    ----------
    subject : Figure, Study, Fit, StrengthModel or Tests
        What to draw.
    *controls : str
        The names of sliders that take their usual ends.
    figure : str, optional
        The name of the figure to draw of a study, a fit, a model or tests.
    sliders : list or dict
        More controls, or their ends by name.
    **ends
        A control's two ends, in kPa or degrees, and perhaps its number of steps.

    Returns
    -------
    Sweep
        Save it with `viz.save`, as HTML or GIF.

    Examples
    --------
    >>> import viz
    >>> viz.sweep(viz.failure_surface(viz.Linear(14, 20, 12.4)), "turn", phi_b=(0, 20))
    <Sweep of turn 0 to 360, phi_b 0 to 20>
    """
    asked = ends_asked([*controls, sliders, ends])
    if figure is not None:
        choose(figure, FIGURES, "figure")
    if isinstance(subject, Study):
        study = subject.replace(figure=figure, compose=()) if figure else subject
        return Sweep(show_of_study(study), asked or study.sliders)
    if hasattr(subject, "to_plotly_json") or (isinstance(subject, Mapping) and "data" in subject):
        return Sweep(show_of_figure(subject), asked)
    name = figure or usual_figure(None, not subjects(subject)[0].is_saturated).name
    return Sweep(show_of_figure(FIGURES[name].draw(subject)), asked)
