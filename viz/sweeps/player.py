"""A sweep as one HTML file. Its script only swaps the typeset frames: it holds no equation."""

import base64
import gzip
import html
import itertools
import json
import re
from collections.abc import Mapping
from pathlib import Path

from viz.export.letters import letters_by_face, printable, runs_of
from viz.export.svg import elements, font_rules
from viz.sweeps.frames import Frame, Stage, State
from viz.sweeps.readings import reading
from viz.typeset.sheet import Sheet

_PATH = re.compile(r' d="M([^"a-y]*z?(?:M[^"a-y]*z?)*)"')


def _relative(found: re.Match[str]) -> str:
    """A path in steps of a twentieth of a point. Steps repeat where places do not, and so pack far smaller."""
    moves = []
    for part in found[1].split("M"):
        numbers = [round(float(number) * 20) for number in part.rstrip("z").split()]
        steps = [(now - before) / 20 for now, before in zip(numbers[2:], numbers, strict=False)]
        line = f"l{' '.join(f'{step:g}' for step in steps)}" if steps else ""
        moves.append(f"M{numbers[0] / 20:g} {numbers[1] / 20:g}{line}{'z' if part.endswith('z') else ''}")
    return f' d="{"".join(moves)}"'


def packed(frames: list[Frame]) -> str:
    """Each element is kept once, since most of a frame is as it was in the last."""
    known: dict[str, int] = {}
    listed = [
        [[known.setdefault(element, len(known)) for element in elements(printable(sheet))] for sheet in frame.sheets]
        for frame in frames
    ]
    data = {"elements": [_PATH.sub(_relative, element) for element in known], "frames": listed}
    text = json.dumps(data, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def _pane(sheet: Sheet, title: str) -> str:
    return (
        f'<svg viewBox="0 0 {sheet.width:.2f} {sheet.height:.2f}" role="img" aria-label="{html.escape(title)}" '
        f'stroke-linejoin="round" text-rendering="geometricPrecision">{"".join(elements(printable(sheet)))}</svg>'
    )


def _slider(stage: Stage, place: int, unit: str) -> str:
    control, values = stage.controls[place], stage.values[place]
    texts = [reading(control, value, unit, stage.has_commas) for value in values]
    start = values.index(stage.start[place])
    way = "round" if control.is_full_turn else "to-and-fro"
    if control.falls:
        way = "down"
    name = html.escape(f"{control.label} {re.sub('<[^>]+>', '', control.symbol)}".strip())
    return (
        f'<div class="control" data-way="{way}" data-texts="{html.escape(json.dumps(texts))}">'
        f'<button type="button" class="play" aria-pressed="false" aria-label="Play {name}" disabled></button>'
        f'<label for="{control.name}" title="{name}">{control.symbol or "Turn"}</label>'
        f'<input type="range" id="{control.name}" aria-label="{name}" min="0" max="{len(values) - 1}" '
        f'value="{start}" autocomplete="off" disabled><output for="{control.name}">{texts[start]}</output></div>'
    )


def to_player(stage: Stage, frames: Mapping[State, Frame], unit: str, title: str) -> bytes:
    ordered = [frames[state] for state in itertools.product(*stage.values)]
    fonts = letters_by_face({run for frame in ordered for sheet in frame.sheets for run in runs_of(printable(sheet))})
    falling = next((control for control in stage.controls if control.falls), None)
    # Each frame of a failure, with the suction that it shows.
    failed = {
        place: reading(falling, frame.failed_at, unit, stage.has_commas) if falling else ""
        for place, frame in enumerate(ordered)
        if frame.failed_at is not None
    }
    titles = title, "Factor of safety"
    parts = {
        "title": html.escape(title),
        "style": font_rules(fonts) + Path(__file__).with_suffix(".css").read_text("utf-8"),
        "panes": "".join(map(_pane, frames[stage.start].sheets, titles)),
        "sliders": "".join(_slider(stage, place, unit) for place in range(len(stage.controls))),
        "failed": html.escape(json.dumps(failed, separators=(",", ":"))),
        "frames": packed(ordered),
        "script": Path(__file__).with_suffix(".js").read_text("utf-8"),
    }
    return Path(__file__).with_suffix(".html").read_text("utf-8").format(**parts).encode()
