"""What a Plotly figure holds."""

import numpy as np


def layer(figure, name, kind=None):
    """The points of a layer, without the gaps between its lines."""
    traces = [t for t in figure.data if t.meta["layer"] == name and kind in (None, t.type)]
    points = np.vstack([np.array([t[axis] for axis in "xyz" if axis in t], float).T for t in traces])
    return points[np.isfinite(points).all(axis=1)]


def words(figure):
    return " ".join(note.text for note in (*figure.layout.annotations, *figure.layout.scene.annotations))
