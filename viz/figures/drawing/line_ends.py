"""The names at the ends of lines, as Plotly's own view shows them. On paper the typesetter finds their places."""

from typing import Any

import numpy as np

from viz.style.meta import FigureMeta

# In pixels: a line of text, and the least height that Plotly's axes usually have.
_LINE, _HEIGHT = 15, 300


def keep_names_readable(layout: dict[str, Any], meta: FigureMeta, number: str) -> None:
    """Plotly drops a name whose line leaves by the top, and lets two overlap. So they are stacked beside the axes."""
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
    pixels = _HEIGHT * np.ptp(y["domain"]) / (high - low)
    ceiling = np.inf
    for note in sorted(names, key=lambda note: -note["y"]):
        if note["y"] > high:
            note["y"] = high
            meta.setdefault("line_ends", []).append(note["name"])
        own = note["y"] * pixels
        place = min(own, ceiling)
        note["yshift"] = meta["labels"][note["name"]][1] = round(place - own)
        ceiling = place - _LINE
