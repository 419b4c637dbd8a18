"""A sweep as a GIF, for slides. Each control plays in turn, with the others at their start."""

import io
from collections.abc import Iterator

import numpy as np

from viz.export import mpl
from viz.export.formats import check_pixels
from viz.progress import counted
from viz.sweeps.frames import Frame, Stage, State
from viz.sweeps.readings import reading
from viz.typeset.reading.colours import parse_colour
from viz.typeset.sheet import Item, Sheet, Stroke, Text, moved, rectangle
from viz.typeset.text import Run, parse_markup

_PIXELS_HIGH, _NEAR_WHITE = 760, 248
# Milliseconds: for a frame, before wetting starts, and at its end.
_STEP, _BEFORE, _AT_THE_END = 100, 800, 2500
_FAILED = parse_colour("#d55e00")


def _run(stage: Stage, place: int) -> list[State]:
    control, values = stage.controls[place], list(stage.values[place])
    at = values.index(stage.start[place])
    if control.falls:
        order = values[::-1]
    elif control.is_full_turn or control.rises:
        order = values
    else:  # Out to each end, and home.
        order = [*values[at:], *values[-2:0:-1], *values[:at]]
    return [stage.with_value(place, value) for value in order]


def _timed(stage: Stage, frames: dict[State, Frame]) -> Iterator[tuple[State, int]]:
    for place, control in enumerate(stage.controls):
        run = _run(stage, place)
        if not (control.falls or control.rises):
            yield from ((state, _STEP) for state in run)
            continue
        last = next((at for at, state in enumerate(run) if frames[state].has_failed), len(run) - 1)
        yield from ((state, _STEP if at else _BEFORE) for at, state in enumerate(run[:last]))
        yield run[last], _AT_THE_END


def _caption(stage: Stage, state: State, unit: str, like: Run) -> list[Run]:
    pairs = zip(stage.controls, state, strict=True)
    texts = [f"{c.symbol} = {reading(c, value, unit, stage.has_commas)}" for c, value in pairs if c.symbol]
    return [run for line in parse_markup("     ".join(texts), like) for run in line]


def captioned(stage: Stage, state: State, frame: Frame, unit: str) -> Sheet:
    """The frame's sheets side by side, over the controls' present values."""
    runs = (item.line[0] for item in frame.sheets[0].items if isinstance(item, Text))
    plain = next(runs, Run("", 9, (0, 0, 0, 1)))
    like = Run("", 1.3 * plain.size, _FAILED if frame.has_failed else plain.colour, plain.family)
    caption = _caption(stage, stage.shown(state, frame), unit, like)
    margin = plain.size / 2
    foot = margin + (2 * like.size if caption else 0)
    tallest, left, items = max(sheet.height for sheet in frame.sheets), margin, list[Item]()
    for sheet in frame.sheets:
        items += moved(sheet.items, [left, foot + (tallest - sheet.height) / 2])
        left += sheet.width
    width, height = left + margin, foot + tallest + margin
    if caption:
        items.append(Text(tuple(caption), np.array([4 * like.size, margin + 0.5 * like.size])))
    if frame.has_failed:
        border = rectangle(0, 0, width, height)
        items.append(Stroke([np.vstack([border, border[:2]])], _FAILED, 1.4 * margin))
    return Sheet(width, height, items, frame.sheets[0].background)


def to_gif(stage: Stage, unit: str) -> bytes:
    from PIL import Image

    states = list(dict.fromkeys(state for place in range(len(stage.controls)) for state in _run(stage, place)))
    frames = stage.frames(states)
    timed = list(_timed(stage, frames))
    pictures = {}
    for state in counted(list(dict(timed)), "Painting frames"):
        sheet = captioned(stage, state, frames[state], unit)
        dpi = stage.show.export.dpi or 72 * _PIXELS_HIGH / sheet.height
        check_pixels(sheet.width, sheet.height * len(states) ** 0.5, dpi)
        pictures[state] = Image.open(io.BytesIO(mpl.render(sheet, "png", dpi))).convert("RGB")
    # One palette for all, from a few frames and the last, so that no colour flickers.
    every = list(pictures.values())
    sample = np.vstack([np.asarray(picture)[::2, ::2] for picture in (*every[:: len(every) // 6 + 1], every[-1])])
    palette = Image.fromarray(sample).quantize(255, Image.Quantize.MEDIANCUT)
    # Pillow matches colours coarsely, and would give the paper a near white.
    colours = np.reshape(palette.getpalette() or [], (-1, 3))
    colours[colours.min(axis=1) >= _NEAR_WHITE] = 255
    palette.putpalette(colours.ravel().tolist())
    indexed = {
        state: picture.quantize(palette=palette, dither=Image.Dither.NONE) for state, picture in pictures.items()
    }
    first, *rest = (indexed[state] for state, _ in timed)
    output = io.BytesIO()
    first.save(output, "GIF", save_all=True, append_images=rest, duration=[time for _, time in timed], loop=0)
    return output.getvalue()
