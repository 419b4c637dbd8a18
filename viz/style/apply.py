"""Lay a style over a Plotly figure.

What Plotly can show is changed in the figure, so it also reaches notebooks and HTML. What only a sheet can show, such
as a moved label or a size in points, waits in `meta.style`.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from viz.errors import InputError, notices
from viz.messages import Message
from viz.style.below_zero import run_back, waiting_axes
from viz.style.colours import recoloured
from viz.style.log_zero import LogZero
from viz.style.meta import AxisMeta, Spec, meta_of, trace_meta
from viz.style.notation import to_markup
from viz.style.style import Style
from viz.style.wording import BUTTONS, axes_of, panel_letter, part_at, reword

EVERY_LINE, AXIS_LINES = "all", "axes"
_NO_ENDS = ("low", -math.inf), ("high", math.inf)
_TEST_LAYERS = ("points", "tangents")
_NOTE_ARROW = {"showarrow": True, "arrowhead": 2, "ax": 45, "ay": -45}
_NOTE_BESIDE = {"showarrow": False, "xanchor": "center", "yanchor": "middle"}


def _copied(part: Spec) -> Spec:
    found = {key: _copied(item) if isinstance(item, dict) else item for key, item in part.items()}
    if "annotations" in part:
        found["annotations"] = [_copied(note) for note in part["annotations"]]
    return found


def _own_copy(spec: Spec) -> Spec:
    """A copy that can be changed. Traces' long arrays and the template are never changed, and are shared."""
    layout = dict(spec["layout"])
    meta = dict(meta_of(spec))
    layout.pop("meta", None)
    template = {"template": layout.pop("template")} if "template" in layout else {}
    return {"data": [_copied(t) for t in spec["data"]], "layout": _copied(layout) | template | {"meta": meta}}


def _annotation_lists(layout: Spec) -> Iterator[list[Spec]]:
    for owner in (layout, part_at(layout, "scene")):
        if "annotations" in owner:
            yield owner["annotations"]


def _recolour(spec: Spec, colours: Mapping[str, str]) -> None:
    palette = meta_of(spec).get("palette", {})
    spec["data"] = [recoloured(trace, palette, colours) for trace in spec["data"]]
    for notes in _annotation_lists(spec["layout"]):
        notes[:] = [recoloured(note, palette, colours) for note in notes]
    meta_of(spec)["palette"] = {
        name: entry | {"colour": colours.get(name, entry["colour"])} for name, entry in palette.items()
    }


def _weigh_lines(spec: Spec, weights: Mapping[str, float]) -> None:
    every = weights.get(EVERY_LINE, 1)
    for trace in spec["data"]:
        if "width" in part_at(trace, "line"):
            trace["line"]["width"] *= every * weights.get(trace_meta(trace).get("layer", ""), 1)
    for path in axes_of(spec):
        axis = _axis_at(spec["layout"], path)
        for key in ("linewidth", "tickwidth"):
            axis[key] = axis.get(key, 1) * every * weights.get(AXIS_LINES, 1)


def _axis_at(layout: Spec, path: str) -> Spec:
    for key in path.split("."):
        layout = layout.setdefault(key, {})
    return layout


def _on_axis(axis: Spec, value: float, name: str) -> float:
    """A value as Plotly's ranges and annotations take it."""
    if axis.get("type") != "log":
        return value
    if value <= 0:
        raise InputError(f"The {name} axis is logarithmic, and cannot hold {value:g}. Give a value over zero.")
    return math.log10(value)


def _drawn_at(about: AxisMeta, value: float) -> float:
    """A logarithmic axis that holds zero is linear from its start to its first decade."""
    first = about.get("linear_below")
    if first is None or not 0 <= value < first:
        return value
    return float(LogZero.of(about).places(value))


def _own_axes(spec: Spec, settings: Mapping[str, dict[str, float]]) -> dict[str, dict[str, float]]:
    """A name may be for one figure alone, as "surface/stress" is, or for one panel, as "b.stress" is."""
    names = [about["name"] for about in axes_of(spec).values()]
    prefixes = "", f"{meta_of(spec).get('figure')}/", f"{panel_letter(spec)}."
    return {name: {k: v for prefix in prefixes for k, v in settings.get(prefix + name, {}).items()} for name in names}


def _set_axes(spec: Spec, settings: Mapping[str, Mapping[str, float]]) -> None:
    for path, about in axes_of(spec).items():
        name, factor, axis = about["name"], about["factor"], _axis_at(spec["layout"], path)
        own = settings.get(name, {})
        if "step" in own and axis.get("type") != "log":
            axis |= {"dtick": own["step"] * factor, "tick0": 0}
        if not own.keys() & {"low", "high"}:
            continue
        before: list[Any] = list(axis.get("range") or [None, None])
        # An axis that runs backwards, as depth does, goes on doing so.
        way = -1 if None not in before and before[0] > before[1] else 1
        before = before[::way]
        after: list[Any] = [
            _on_axis(axis, _drawn_at(about, own[end] * factor), name) if end in own else old
            for end, old in zip(("low", "high"), before, strict=True)
        ]
        if None not in after and after[0] >= after[1]:
            raise InputError(f"The {name} axis would end before it starts. Give both of its ends.")
        axis["range"] = after[::way]
        # The normal and shear axes of a scene share one scale, so a shorter range is a shorter axis.
        shape = part_at(spec["layout"], "scene.aspectratio")
        if path in ("scene.xaxis", "scene.zaxis") and shape and None not in before:
            shape[path[len("scene.")]] *= (after[1] - after[0]) / (before[1] - before[0])


def hidden_tests(axis: str, count: int, axes: int = 1) -> str:
    tests = f"{count} test{'s' * (count > 1)}"
    if axes > 1:
        return f"The ranges of the {axis} axes leave out {tests}. Widen them to show all."
    return f"The range of the {axis} axis leaves out {tests}. Widen it to show all."


def _tell_hidden_tests(spec: Spec, settings: Mapping[str, Mapping[str, float]]) -> None:
    """A range that was chosen for one soil may cut off another's tests."""
    hidden: dict[str, set[tuple[Any, ...]]] = {}
    for path, about in axes_of(spec).items():
        own, letter = settings.get(about["name"], {}), path.removeprefix("scene.")[0]
        if not own.keys() & {"low", "high"}:
            continue
        low, high = (_drawn_at(about, own.get(end, limit) * about["factor"]) for end, limit in _NO_ENDS)
        for trace in spec["data"]:
            is_on_axis = path.startswith("scene") or trace.get(f"{letter}axis", letter) == path.replace("axis", "")
            if is_on_axis and trace.get("mode") == "markers" and trace_meta(trace).get("layer") in _TEST_LAYERS:
                places = zip(trace[letter], trace["x"], trace["y"], trace.get("z", trace["y"]), strict=True)
                if outside := {tuple(point) for at, *point in places if at is not None and (at < low or at > high)}:
                    hidden[about["name"]] = hidden.get(about["name"], set()) | outside
    if hidden:
        warning = hidden_tests(Message.joined(hidden, ", ", " and "), len(set().union(*hidden.values())), len(hidden))
        if warning not in meta_of(spec)["notes"]:
            notices.warning(warning)


def _panels(spec: Spec) -> list[list[str]]:
    """The axes of each panel."""
    paths = list(axes_of(spec))
    if "scene" in spec["layout"]:
        return [paths]
    return [[path, path.replace("x", "y", 1)] for path in paths if path.startswith("x")]


def _add_notes(spec: Spec, notes: Any) -> None:
    """A note is drawn in the first panel for whose every axis it has a value."""
    layout, axes = spec["layout"], axes_of(spec)
    for number, note in enumerate(notes, 1):
        paths = next((paths for paths in _panels(spec) if all(axes[p]["name"] in note["at"] for p in paths)), None)
        here = {"panel": panel_letter(spec), "figure": meta_of(spec).get("figure")}
        if paths is None or any(note.get(key, own) != own for key, own in here.items()):
            continue
        found: Spec = {"name": f"note-{number}", "text": to_markup(note["text"])}
        for letter, path in zip("xyz", paths, strict=False):
            name = axes[path]["name"]
            value = _drawn_at(axes[path], note["at"][name] * axes[path]["factor"])
            found[letter] = _on_axis(part_at(layout, path), value, name)
            if len(paths) == 2:
                found[f"{letter}ref"] = path.replace("axis", "")
        owner = layout["scene"] if len(paths) == 3 else layout
        look = _NOTE_ARROW if note["arrow"] else _NOTE_BESIDE
        others = [each for each in owner.get("annotations", ()) if each.get("name") != found["name"]]
        owner["annotations"] = [*others, found | look]


def _tag_notes(spec: Spec) -> None:
    for notes in _annotation_lists(spec["layout"]):
        for note in notes:
            if str(note.get("name")).startswith("note-") and note["text"]:
                note["text"] = f'<span id="{note["name"]}">{note["text"]}</span>'


def styled(spec: Spec, style: Style, *, tagged: bool = False) -> Spec:
    """A figure's plain dict in a style. `tagged` marks each text with its name, for a page to find it by."""
    if style == Style() and not tagged and not any(map(waiting_axes, [spec, *meta_of(spec).get("panels", ())])):
        return spec
    spec = _own_copy(spec)
    layout, meta = spec["layout"], meta_of(spec)
    meta["style"] = for_sheet = meta.get("style", {}).copy()
    for_sheet["moves"] = for_sheet.get("moves", {}) | style.moves
    if buttons := {name: text for name, text in style.text.items() if name in BUTTONS}:
        for_sheet["buttons"] = for_sheet.get("buttons", {}) | buttons
    if style.font_size:
        for_sheet["font_size"] = style.font_size
    if style.height_mm:
        for_sheet["height_mm"] = style.height_mm
    if style.font:
        layout["font"] = layout.get("font", {}) | {"family": style.font}
    if style.decimal_mark:
        layout["separators"] = ", " if style.decimal_mark == "comma" else ".,"
    if "panels" in meta:
        meta["panels"] = [styled(panel, style, tagged=tagged) for panel in meta["panels"]]
    has_own_axes = "panels" not in meta and "flat_width" not in meta
    settings = _own_axes(spec, style.axes) if has_own_axes else {}
    if has_own_axes:  # The ranges come first, since they may add labels to reword.
        _set_axes(spec, settings)
        run_back(spec)
    reword(spec, style.text, comma=style.decimal_mark == "comma", tagged=tagged)
    if not has_own_axes:
        return spec
    if style.colours:
        _recolour(spec, style.colours)
    if style.line_weights:
        _weigh_lines(spec, style.line_weights)
    for path, axis in axes_of(spec).items():
        if style.text.get(f"{axis['name']}-ticks") == "":
            _axis_at(layout, path)["showticklabels"] = False
    _tell_hidden_tests(spec, settings)
    _add_notes(spec, style.notes)
    if tagged:
        _tag_notes(spec)
    return spec
