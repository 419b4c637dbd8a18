"""A style, its checks and its file."""

import dataclasses
import json
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from viz.errors import InputError, choose
from viz.files import protect, with_home, write_file
from viz.style.colours import hex_colour
from viz.style.notation import to_markup

FORMAT = "unsatviz-style"
FORMAT_VERSION = 1
DECIMAL_MARKS = ("point", "comma")
_AXIS_SETTINGS = ("low", "high", "step")
_NOTE_SETTINGS = ("text", "at", "arrow", "panel", "figure")


def _number(value: Any, what: str, low: float = -1e12, high: float = 1e12) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{what} must be a number, not {value!r}.")
    if not low <= float(value) <= high:
        raise InputError(f"{what} must be from {low:g} to {high:g}, not {float(value):g}.")
    return float(value)


def _table(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
        raise InputError(f"A style's {what} is a dict of names and values, not {value!r}.")
    return dict(value)


def _wording(text: Any) -> str:
    if not isinstance(text, str):
        raise InputError(f"A text must be written in quotes, not as {text!r}. An empty one hides it.")
    to_markup(text)
    return text


def _axis(name: str, settings: Any) -> dict[str, float]:
    found = {
        choose(key, _AXIS_SETTINGS, "axis setting"): _number(value, f"The {name} axis's {key}")
        for key, value in _table(settings, "axis").items()
    }
    if found.get("low", -math.inf) >= found.get("high", math.inf):
        raise InputError(f"The {name} axis must end above where it starts. Raise its end, or lower its start.")
    if found.get("step", 1) <= 0:
        raise InputError(f"The step between the {name} axis's ticks must be over zero.")
    return found


def _move(name: str, place: Any) -> list[float]:
    if not isinstance(place, Sequence) or len(place) not in (2, 3):
        raise InputError(f"The move of {name} is two or three numbers, not {place!r}.")
    return [_number(value, f"The move of {name}", -200, 200) for value in place]


def _note(note: Any) -> dict[str, Any]:
    for key in _table(note, "note"):
        choose(key, _NOTE_SETTINGS, "note setting")
    at = {axis: _number(value, f"A note's {axis}") for axis, value in _table(note.get("at"), "note's at").items()}
    if len(at) < 2:
        raise InputError('A note needs a value on each axis, such as "at": {"stress": 100, "shear": 50}.')
    text = _wording(note.get("text", ""))
    panel = {"panel": choose(note["panel"], tuple(ascii_lowercase), "panel")} if note.get("panel") else {}
    figure = {"figure": str(note["figure"])} if note.get("figure") else {}
    return {"text": text, "at": at, "arrow": bool(note.get("arrow", not text))} | panel | figure


@dataclass(frozen=True)
class Style:
    """Changes to a figure's look. Whatever is left out stays as it is.

    Parameters
    ----------
    text : dict of str, optional
        New words for a text, by its ID, such as "shear-axis". Empty words hide it.
    font : str, optional
        The name of an installed font.
    font_size : float, optional
        The size of type on paper, in points.
    decimal_mark : {"point", "comma"}, optional
    height_mm : float, optional
        The figure's height on paper, in mm.
    colours : dict of str, optional
        Colours for "surface", "points", "level-1", "series-1" and so on.
    line_weights : dict of float, optional
        A factor on the width of the lines of a layer, of the "axes", or of "all".
    axes : dict of dict, optional
        For an axis such as "stress": its "low" and "high" ends and the "step" between ticks. Stresses are kPa.
        "surface/stress" is for one figure alone, and "b.stress" for one panel.
    moves : dict of list, optional
        Where labels were dragged to, by "FIGURE/ID".
    notes : list of dict, optional
        Each has its "text", its value "at" each axis, and whether it has an "arrow". It may name its "figure" or
        "panel".

    Examples
    --------
    >>> Style(text={"shear-axis": "Tensão de corte, τ (kPa)"}, font_size=9, decimal_mark="comma").font_size
    9.0
    """

    text: dict[str, str] = field(default_factory=dict)
    font: str | None = None
    font_size: float | None = None
    decimal_mark: str | None = None
    height_mm: float | None = None
    colours: dict[str, str] = field(default_factory=dict)
    line_weights: dict[str, float] = field(default_factory=dict)
    axes: dict[str, dict[str, float]] = field(default_factory=dict)
    moves: dict[str, list[float]] = field(default_factory=dict)
    notes: Sequence[dict[str, Any]] = ()

    def __post_init__(self) -> None:
        if self.font is not None and not (isinstance(self.font, str) and self.font.strip()):
            raise InputError(f"A font is given by its name, such as Times New Roman, not as {self.font!r}.")
        if self.decimal_mark is not None:
            choose(self.decimal_mark, DECIMAL_MARKS, "decimal mark")
        if not isinstance(self.notes, list | tuple):
            raise InputError(f"A style's notes are a list, not {self.notes!r}.")
        checked = {
            "text": {name: _wording(text) for name, text in _table(self.text, "text").items()},
            "colours": {name: hex_colour(colour) for name, colour in _table(self.colours, "colours").items()},
            "line_weights": {
                name: _number(factor, "A line weight", 0.1, 10)
                for name, factor in _table(self.line_weights, "line_weights").items()
            },
            "axes": {name: _axis(name, settings) for name, settings in _table(self.axes, "axes").items()},
            "moves": {name: _move(name, place) for name, place in _table(self.moves, "moves").items()},
            "notes": tuple(_note(note) for note in self.notes),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.font_size is not None:
            object.__setattr__(self, "font_size", _number(self.font_size, "The type size in points", 4, 72))
        if self.height_mm is not None:
            object.__setattr__(self, "height_mm", _number(self.height_mm, "The height in mm", 25, 1200))

    def replace(self, **changes: Any) -> "Style":
        """A copy with these fields changed."""
        return dataclasses.replace(self, **changes)

    def under(self, other: "Style") -> "Style":
        """This style with another laid over it."""
        changes = {}
        for name, value in other.changes().items():
            changes[name] = getattr(self, name) | value if isinstance(value, dict) else value
        return self.replace(**changes)

    def changes(self) -> dict[str, Any]:
        """The fields that are set, as the keywords that make this style again."""
        fields = dataclasses.asdict(self) | {"notes": [dict(note) for note in self.notes]}
        return {name: value for name, value in fields.items() if value}

    @classmethod
    def from_dict(cls, fields: Any) -> "Style":
        for name in _table(fields, "content"):
            choose(name, [each.name for each in dataclasses.fields(cls)], "style setting")
        return cls(**fields)

    def to_json(self) -> bytes:
        stored = {"format": FORMAT, "version": FORMAT_VERSION} | self.changes()
        return (json.dumps(stored, indent=1, ensure_ascii=False) + "\n").encode(errors="replace")

    @classmethod
    def from_json(cls, data: bytes, name: str = "The style") -> "Style":
        """A style file, or the style of a saved study."""
        try:
            stored = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{name} is not a whole style file ({error}). Correct it, or save it again.") from None
        try:
            stored = _table(stored, "content")
            if stored.get("format") == "unsatviz-study":
                return cls.from_dict(stored.get("style") or {})
            if stored.pop("format", FORMAT) != FORMAT or stored.pop("version", FORMAT_VERSION) != FORMAT_VERSION:
                raise InputError("It is no style, or is from a newer unsatviz. Upgrade unsatviz to open it.")
            return cls.from_dict(stored)
        except InputError as error:
            raise InputError(f"{name}: ", error) from None

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the style as JSON to `path`, and return where it went."""
        return write_file(path, self.to_json(), may_update=True)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> "Style":
        """Read the style file, or the style of the saved study, at `path`."""
        try:
            data = with_home(path).read_bytes()
            protect(path, is_our_own=True)
        except OSError as error:
            raise InputError(f"{path} cannot be opened: {error.strerror}. Check the name and folder.") from None
        protect(path, is_our_own=True)
        return cls.from_json(data, Path(path).name)


KEYWORDS = tuple(each.name for each in dataclasses.fields(Style))


def style_of(style: Any = None, **keywords: Any) -> Style:
    """A style, its file or its dict, with any of its fields as `keywords` laid over it."""
    if isinstance(style, str | os.PathLike):
        style = Style.open(style)
    elif not isinstance(style, Style):
        style = Style.from_dict({} if style is None else style)
    given = {name: value for name, value in keywords.items() if value is not None}
    return style.under(Style.from_dict(given)) if given else style


def take_style(options: dict[str, Any]) -> Style:
    """The style that a function's keywords add up to. They are taken out of `options`."""
    return style_of(options.pop("style", None), **{name: options.pop(name) for name in KEYWORDS if name in options})
