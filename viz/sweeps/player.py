"""A sweep as one HTML file. Its script swaps the typeset frames, and the viewer turns them: it holds no equation."""

import html
import itertools
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from viz.export import no_scripts
from viz.export.letters import printable
from viz.export.svg import elements
from viz.export.viewer import standalone
from viz.export.viewer.data import viewer_data
from viz.sweeps.controls import TURN, Control
from viz.sweeps.frames import Frame, Stage, State
from viz.sweeps.readings import reading

_PATH = re.compile(r' d="M([^"a-y]*z?(?:M[^"a-y]*z?)*)"')
# The lists of a scene, most of whose members are the same in the next frame.
_SHARED = ("meshes", "shapes", "labels", "axes", "probes")
_TURNS = 180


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
    """Each element and each part of a scene is kept once, since most of a frame is as it was in the last."""
    known: dict[str, int] = {}

    def places(texts: Any) -> list[int]:
        return [known.setdefault(text, len(known)) for text in texts]

    def shared(data: dict[str, Any]) -> dict[str, Any]:
        lists = {
            key: places(json.dumps(part, separators=(",", ":")) for part in data[key]) for key in _SHARED if key in data
        }
        return data | lists | ({"scenes": list(map(shared, data["scenes"]))} if "scenes" in data else {})

    listed = [[places(elements(printable(sheet), movable=True)) for sheet in frame.sheets] for frame in frames]
    viewed = [[shared(viewer_data(sheet)) for sheet in frame.sheets] for frame in frames]
    texts = [_PATH.sub(_relative, text) if text.startswith("<") else text for text in known]
    return standalone.packed({"elements": texts, "frames": listed, "viewed": viewed})


def _slider(control: Control, values: Sequence[float], start: float, stage: Stage, unit: str) -> str:
    texts = [reading(control, value, unit, stage.has_commas) for value in values]
    way = "round" if control.is_full_turn else "to-and-fro"
    if control.falls or control.rises:
        way = "down" if control.falls else "up"
    name = html.escape(f"{control.label} {re.sub('<[^>]+>', '', control.symbol)}".strip())
    symbol, turns = control.symbol, ""
    if control.name == TURN:
        symbol, turns = standalone.wording("turn", stage.buttons), f' data-turns="{json.dumps(list(values))}"'
    place, play = list(values).index(start), standalone.wording("play", stage.buttons)
    return (
        f'<div class="control" data-way="{way}" data-texts="{html.escape(json.dumps(texts))}"{turns}>'
        f'<button type="button" class="play" aria-pressed="false" aria-label="{play} {name}" disabled></button>'
        f'<label for="{control.name}" title="{name}">{symbol}</label>'
        f'<input type="range" id="{control.name}" aria-label="{name}" min="0" max="{len(values) - 1}" '
        f'value="{place}" autocomplete="off" disabled><output for="{control.name}">{texts[place]}</output></div>'
    )


def _sliders(controls: Sequence[Control], stage: Stage, unit: str) -> str:
    """A turn has a slider like the rest, and no frames."""
    rows = []
    for control in controls:
        if control.name == TURN:
            values = control.values(control.steps or _TURNS)
            start = min(values, key=lambda value: abs(value - control.start))
        else:
            values, start = (
                list(stage.values[stage.names.index(control.name)]),
                stage.start[stage.names.index(control.name)],
            )
        rows.append(_slider(control, values, start, stage, unit))
    return "".join(rows)


def to_player(controls: Sequence[Control], stage: Stage, frames: Mapping[State, Frame], unit: str, title: str) -> bytes:
    ordered = [frames[state] for state in itertools.product(*stage.values)]
    falling = next((control for control in stage.controls if control.falls), None)
    # Each frame of a failure, with the suction that it shows.
    failed = {
        place: reading(falling, frame.failed_at, unit, stage.has_commas) if falling else ""
        for place, frame in enumerate(ordered)
        if frame.failed_at is not None
    }
    own = {suffix: Path(__file__).with_suffix(f".{suffix}").read_text("utf-8") for suffix in ("css", "js", "html")}
    first = frames[stage.start].sheets
    parts = {
        "title": html.escape(title),
        "style": standalone.style_rules(printable(sheet) for frame in ordered for sheet in frame.sheets) + own["css"],
        "panes": "".join(map(standalone.pane, map(printable, first), (title, "Factor of safety"))),
        "views": standalone.view_buttons(first[0], stage.buttons),
        "sliders": _sliders(controls, stage, unit),
        "failed": html.escape(json.dumps(failed, separators=(",", ":"))),
        "no_scripts": no_scripts.notice("the sliders do not move"),
        "frames": packed(ordered),
        "script": standalone.script(own["js"]),
    }
    words = {name: standalone.wording(name, stage.buttons) for name in ("play", "pause", "reset", "failure")}
    return own["html"].format(**parts, **words).encode()
