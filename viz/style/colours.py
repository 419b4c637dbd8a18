"""Swap a figure's colours for a style's.

A figure lists its own in `meta.palette`: for each name, a label and a colour; or a ramp, whose every shade follows.
"""

import re
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Any

import numpy as np
from PIL import ImageColor

from viz.errors import InputError
from viz.style.meta import trace_meta

Swap = Callable[[str], str]
_HEX = re.compile("#[0-9a-f]{6}")
_STEPS = np.linspace(0, 1, 511)
# How far a colour may be from a ramp, in steps of 255, and still be one of its shades.
_ROUNDING = 1.6


def hex_colour(colour: Any) -> str:
    """
    >>> hex_colour("Teal"), hex_colour("#F00")
    ('#008080', '#ff0000')
    """
    try:
        return "#" + bytes(ImageColor.getrgb(colour.strip())[:3]).hex()
    except (ValueError, AttributeError):
        raise InputError(f"{colour!r} is not a colour. Write it as #rrggbb, or by a name such as teal.") from None


@lru_cache(maxsize=64)
def _shades(stops: tuple[str, ...]) -> Any:
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    return np.column_stack([np.interp(_STEPS, np.linspace(0, 1, len(stops)), channel) for channel in channels])


def _along(old: tuple[str, ...], new: tuple[str, ...]) -> Swap:
    @cache
    def swap(colour: str) -> str:
        gaps = np.abs(_shades(old) - list(bytes.fromhex(colour[1:]))).max(axis=1)
        if gaps.min() > _ROUNDING:
            return colour
        return "#" + bytes(_shades(new)[np.argmin(gaps)].round().astype(int).tolist()).hex()

    return swap


def _swap(palette: Mapping[str, Any], colours: Mapping[str, str], layer: str | None) -> Swap:
    exact = {palette[name]["colour"]: colour for name, colour in colours.items() if name in palette}
    ramps = []
    for name, entry in palette.items():
        # A surface's outline and tints are its colour mixed with black or white.
        if name in colours and layer in entry.get("shaded in", ()):
            ramps.append(_along(("#000000", entry["colour"], "#ffffff"), ("#000000", colours[name], "#ffffff")))
        if "ramp" in entry and colours.keys() & set(entry["ends"]):
            ends = tuple(colours.get(end, palette[end]["colour"]) for end in entry["ends"])
            ramps.append(_along(tuple(entry["ramp"]), ends))

    def swap(colour: str) -> str:
        if colour in exact:
            return exact[colour]
        return next((new for ramp in ramps if (new := ramp(colour)) != colour), colour)

    return swap


def _swapped(value: Any, swap: Swap, is_colour: bool = False) -> Any:
    if isinstance(value, dict):
        return {key: _swapped(item, swap, "color" in key) for key, item in value.items()}
    if is_colour and isinstance(value, list | tuple | np.ndarray):
        return [_swapped(item, swap, True) for item in value]
    return swap(value) if is_colour and isinstance(value, str) and _HEX.fullmatch(value) else value


def recoloured(part: dict[str, Any], palette: Mapping[str, Any], colours: Mapping[str, str]) -> dict[str, Any]:
    """A trace or an annotation."""
    # A label's name starts with its layer's.
    layer = trace_meta(part).get("layer") or str(part.get("name")).partition("-")[0]
    return _swapped(part, _swap(palette, colours, layer))
