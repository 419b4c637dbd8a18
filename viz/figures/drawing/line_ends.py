"""The names at the ends of lines, as Plotly's own view shows them. On paper the typesetter finds their places."""

from typing import Any

import numpy as np

from viz.style.meta import FigureMeta

# In pixels: a line of text, the length of a name, and the least height and width that Plotly's axes usually have.
_LINE, _NAME, _HEIGHT, _WIDTH = 15, 52, 300, 400


def _leaves_at(line: list[list[float]], top: float) -> float:
    x, y = np.array(line).T
    past = int(np.argmax(y > top))
    return float(np.interp(top, y[past - 1 : past + 1], x[past - 1 : past + 1])) if past else float(x[0])


def keep_names_readable(layout: dict[str, Any], meta: FigureMeta, number: str) -> None:
    """Plotly drops a name whose line leaves by the top, and lets two overlap.

    So it stands over the place where its line leaves, or if those places are close, in a stack beside the axes.
    """
    x, y = layout[f"xaxis{number}"], layout[f"yaxis{number}"]
    (left, right), (low, high) = x["range"], y["range"]
    names = [
        note
        for note in layout["annotations"]
        if note.get("xref") == f"x{number}"
        and note["name"] in meta["label_paths"]
        and (note["xanchor"], note["yanchor"]) == ("left", "middle")
        and np.isclose((note["x"] - left) / (right - left), 1)
        and note["y"] >= low
    ]
    over = [note for note in names if note["y"] > high]
    if over:
        meta.setdefault("line_ends", []).extend(note["name"] for note in over)
    if "log" not in (x.get("type"), y.get("type")):
        exits = [_leaves_at(meta["label_paths"][note["name"]], high) for note in over]
        if (np.diff(sorted(exits)) / (right - left) * _WIDTH * np.ptp(x["domain"]) > _NAME).all():
            for note, place in zip(over, exits, strict=True):
                note |= {"x": place, "y": high, "xshift": -_NAME // 2, "yshift": _LINE * 2 // 3}
                meta["labels"][note["name"]] = [note["xshift"], note["yshift"]]
                names.remove(note)
    pixels = _HEIGHT * np.ptp(y["domain"]) / (high - low)
    ceiling = np.inf
    for note in sorted(names, key=lambda note: -note["y"]):
        note["y"] = min(note["y"], high)
        own = note["y"] * pixels
        place = min(own, ceiling)
        note["yshift"] = meta["labels"][note["name"]][1] = round(place - own)
        ceiling = place - _LINE
