"""CSS colours and Plotly colour scales as (red, green, blue, alpha), each from 0 to 1."""

import re
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import ImageColor

from viz.errors import ExportError

Colour = tuple[float, ...]
WHITE: Colour = (1.0, 1.0, 1.0, 1.0)
BLACK: Colour = (0.0, 0.0, 0.0, 1.0)
CLEAR: Colour = (0.0, 0.0, 0.0, 0.0)


@lru_cache(maxsize=4096)
def parse_colour(text: str, opacity: float = 1.0) -> Colour:
    """
    >>> parse_colour("rgba(255, 0, 0, 0.5)"), parse_colour("white", 0.2)
    ((1.0, 0.0, 0.0, 0.5), (1.0, 1.0, 1.0, 0.2))
    """
    plain = str(text).lower().replace(" ", "")
    try:
        if call := re.fullmatch(r"(rgb|hs[lv])a?\((.*)\)", plain):
            parts = call[2].split(",")
            alpha = float(parts[3]) if len(parts) > 3 else 1.0
            if call[1] == "rgb":
                channels = [float(p[:-1]) * 2.55 if p.endswith("%") else float(p) for p in parts[:3]]
            else:
                channels = list(ImageColor.getrgb(f"{call[1]}({','.join(parts[:3])})"))
        else:
            *channels, alpha = (*ImageColor.getrgb("#0000" if plain == "transparent" else plain), 255)[:4]
            alpha /= 255
    except ValueError:
        raise ExportError(f"The colour {text!r} cannot be read. Write it as #rrggbb or rgb(r, g, b).") from None
    return (*(channel / 255 for channel in channels), alpha * opacity)


def css(colour: Colour) -> str:
    red, green, blue = (round(255 * channel) for channel in colour[:3])
    return f"#{red:02x}{green:02x}{blue:02x}" if colour[3] >= 1 else f"rgba({red},{green},{blue},{colour[3]:.3g})"


def over(top: Colour, bottom: Colour) -> Colour:
    """`top` laid over `bottom`, which keeps its own alpha."""
    return (*(t * top[3] + b * (1 - top[3]) for t, b in zip(top[:3], bottom[:3], strict=True)), bottom[3])


def lightness(colour: Colour) -> float:
    return 0.299 * colour[0] + 0.587 * colour[1] + 0.114 * colour[2]


class ColourScale:
    """Maps numbers from `low` to `high` to colours. `bar` is its colour bar's spec, if that is shown."""

    def __init__(self, stops: Any, low: float, high: float, reverse: bool, bar: dict[str, Any] | None) -> None:
        if isinstance(stops, str):
            from plotly.colors import get_colorscale

            stops = get_colorscale(stops)
        self.places = np.array([float(place) for place, _ in stops])
        self.colours = np.array([parse_colour(colour) for _, colour in stops])
        self.low, self.high = (low, high) if high > low else (low - 0.5, low + 0.5)
        self.reverse, self.bar = reverse, bar

    def __call__(self, values: ArrayLike, opacity: float = 1.0) -> NDArray[Any]:
        share = (np.asarray(values, float) - self.low) / (self.high - self.low)
        share = np.nan_to_num(1 - share if self.reverse else share)
        found = np.stack([np.interp(share, self.places, channel) for channel in self.colours.T], axis=-1)
        return found * [1, 1, 1, opacity]
