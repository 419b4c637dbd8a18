"""A figure's texts by their names, and their rewording.

In a rewording, {1}, {2}... stand for the numbers of the text that it replaces and {unit} for the unit of stress, so
that new words never hold on to an old value.
"""

import html
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from viz.errors import InputError, notices
from viz.style.meta import AxisMeta, Spec, meta_of, trace_meta
from viz.style.notation import from_markup, to_markup
from viz.style.tex import GREEK

_GREEK_NAMES = {letter: name.lower() for name, letter in reversed(GREEK.items())}
_NUMBER = re.compile(r"(?<![\w.#^{&])−?\d+(?:\.\d+)?(?![\w}]|;)")
_SCRIPT = re.compile(r"<su[bp]>.*?</su[bp]>")
_PLACEHOLDER = re.compile(r"\{(\d{1,2}|unit)\}")
_STRESS_UNIT = re.compile(r"\b(?:[hkM]?Pa|bar|psi|psf|ksf|tsf)\b")
# A key is reworded a line at a time.
_LINE_END = re.compile("<br>")
# The words of the viewer's buttons, by the names under which a style rewords them.
BUTTONS = {
    "view-textbook": "Textbook",
    "view-left": "From the left",
    "view-tau-stress": "τ–stress",
    "view-tau-suction": "τ–suction",
    "view-plan": "Plan",
    "play": "Play",
    "pause": "Pause",
    "reset": "Reset",
    "turn": "Turn",
    "failure": "Failure",
}


def slug(markup: str) -> str:
    """A name for a text that stays the same while its values change. A leading number says which object it is of.

    >>> slug("<i>φ</i><sup>b</sup> = 13.4°"), slug("60 kPa"), slug("Air entry, 12.5 kPa")
    ('phi-b', '60-kpa', 'air-entry')
    """
    words = re.sub(r"(?<=\s)−?\d[\d.]*(?:°| ?\w+\b)?", "", markup.partition(" = ")[0])
    words = html.unescape(re.sub("<[^<>]*>", " ", words))
    words = "".join(f" {_GREEK_NAMES[letter]} " if letter in _GREEK_NAMES else letter for letter in words)
    words = "".join(c for c in unicodedata.normalize("NFKD", words.casefold()) if not unicodedata.combining(c))
    return "-".join(re.findall(r"\w+(?:\.\d+)?", words)[:5]) or "text"


@dataclass(frozen=True)
class Place:
    """Where a text stands in a figure: `owner[key]`. It has a name for each of its lines, or one for all."""

    owner: Spec
    key: str
    names: list[str]
    kind: str

    @property
    def parts(self) -> list[str]:
        text = str(self.owner[self.key])
        return _LINE_END.split(text) if len(self.names) > 1 else [text]


def part_at(layout: Spec, path: str) -> Spec:
    for key in path.split("."):
        layout = layout.get(key) or {}
    return layout


def axes_of(spec: Spec) -> dict[str, AxisMeta]:
    """Each axis's name and scale from kPa, by its place in the layout."""
    if "axes" in meta_of(spec):
        return meta_of(spec)["axes"]
    prefix = "scene." if "scene" in spec["layout"] else ""
    return {f"{prefix}{name}axis": {"name": name, "factor": 1.0} for name in "xyz"[: 3 if prefix else 2]}


def _title(owner: Spec, name: str, kind: str) -> Iterator[Place]:
    if isinstance(owner.get("title"), dict) and owner["title"].get("text"):
        yield Place(owner["title"], "text", [name], kind)


def _line_names(name: str, text: str) -> list[str]:
    names: list[str] = []
    for line in _LINE_END.split(text):
        stem = f"{name}-{slug(line)}"
        repeats = sum(each == stem or each.startswith(f"{stem}-#") for each in names)
        names.append(f"{stem}-#{repeats + 1}" if repeats else stem)
    return [each.replace("#", "") for each in names]


def panel_letter(spec: Spec) -> str:
    """A figure that stands alone is its own first panel."""
    return meta_of(spec).get("scope", "a")[0]


def own_names(spec: Spec, place: Place) -> list[str]:
    """A key holds one panel's values, so in a composed figure its lines also have names that start with the letter."""
    is_own = "scope" in meta_of(spec) and place.owner.get("name") in meta_of(spec).get("keys", ())
    return [f"{panel_letter(spec)}.{name}" if is_own else name for name in place.names]


def places(spec: Spec) -> Iterator[Place]:
    layout = spec["layout"]
    yield from _title(layout, "title", "title")
    for path, axis in axes_of(spec).items():
        yield from _title(part_at(layout, path), f"{axis['name']}-axis", "axis")
    for note in (*layout.get("annotations", ()), *part_at(layout, "scene").get("annotations", ())):
        if note.get("text"):
            name = note.get("name") or slug(str(note["text"]))
            is_key = name in meta_of(spec).get("keys", ())
            yield Place(note, "text", _line_names(name, note["text"]) if is_key else [name], "annotation")
    traces = [trace for trace in spec["data"] if not trace_meta(trace).get("switch")]
    listed = {trace.get("name") for trace in traces if trace.get("showlegend")}
    for trace in traces:
        if trace.get("name") and trace["name"] in listed:
            yield Place(trace, "name", ["legend-" + slug(re.sub(r"(?<!=)\s(?=\d)", "-", trace["name"]))], "legend")
        yield from _title(part_at(trace, "marker.colorbar"), "colour-bar", "title")


def texts_of(spec: Spec) -> dict[str, str]:
    """Each text's markup, by its name."""
    return {
        name: part
        for place in places(spec)
        for names in (place.names, own_names(spec, place))
        for name, part in zip(names, place.parts, strict=True)
    }


def text_names(spec: Spec) -> list[str]:
    """Every name that a rewording may use, also those of texts that a style has changed or hidden."""
    meta = meta_of(spec)
    names = [*meta.get("reworded", ()), *texts_of(spec), *(f"{axis['name']}-ticks" for axis in axes_of(spec).values())]
    return list(dict.fromkeys([*names, *(name for panel in meta.get("panels", ()) for name in text_names(panel))]))


def numbers_in(markup: str) -> list[str]:
    return _NUMBER.findall(_SCRIPT.sub(" ", markup))


def with_decimal_comma(markup: str) -> str:
    """A point in a user's own text is written as an entity, and so stays. Commas between numbers become semicolons."""
    markup = re.sub(r"(?<=[\d°]),(?= −?\d)", ";", markup)
    return re.sub(r"(?<=\d)\.(?=\d)", ",", markup)


def filled(wording: str, original: str, unit: str, comma: bool) -> str:
    """A rewording with its values in place, still as it would be typed."""
    numbers = numbers_in(original)
    if set(_STRESS_UNIT.findall(original)) == {"MPa"}:  # A high suction is named in MPa, in a figure of kPa.
        unit = "MPa"

    def value(found: re.Match[str]) -> str:
        if found[1] == "unit":
            return unit
        if not 1 <= int(found[1]) <= len(numbers):
            raise InputError(
                f"{wording!r} asks for number {found[1]} of {from_markup(original)!r}, which has {len(numbers)}. "
                "Reword it."
            )
        return numbers[int(found[1]) - 1].replace(".", "," if comma else ".")

    return re.sub(rf"(?<![_^]){_PLACEHOLDER.pattern}", value, wording)


def with_placeholders(typed: str, original: str, unit: str) -> str:
    """What a user typed, with each value that they kept from the original made to follow it.

    >>> with_placeholders("Coesão: 13,6 kPa (1 de 2)", "<i>c</i>′ = 13.6 kPa", "kPa")
    'Coesão: {1} {unit} (1 de 2)'
    """
    waiting = dict(enumerate(numbers_in(original), 1))

    def placeholder(found: re.Match[str]) -> str:
        number = found[0].replace(",", ".").replace("-", "−")
        place = next((place for place, each in waiting.items() if each == number), None)
        if place is None:
            return found[0]
        del waiting[place]
        return f"{{{place}}}"

    typed = re.sub(r"(?<![A-Za-z\d_.,^{])[−-]?\d+(?:[.,]\d+)?(?![\d}])", placeholder, typed)
    return re.sub(rf"(?<![A-Za-z]){re.escape(unit)}(?![A-Za-z])", "{unit}", typed) if unit in original else typed


def _check_unit(name: str, wording: str, original: str, unit: str) -> None:
    others = set(_STRESS_UNIT.findall(re.sub(r"\\[a-z]+", "", wording))) - {unit}
    if others and unit in original:
        notices.warning(
            f"The text for {name} says {min(others)}, but the figure is in {unit}. Write {{unit}} in its place."
        )


def reword(spec: Spec, wordings: Mapping[str, str], *, comma: bool, tagged: bool) -> None:
    """Change the figure's texts where they stand. `tagged` marks each with its name, for a page to find it by."""
    meta = meta_of(spec)
    unit = meta.get("unit", "kPa")
    for place in list(places(spec)):
        parts = []
        for shared, own, original in zip(place.names, own_names(spec, place), place.parts, strict=True):
            name = own if own in wordings else shared
            markup = with_decimal_comma(original) if comma and place.kind != "title" else original
            if name in wordings:
                meta["reworded"] = [*meta.get("reworded", ()), name]
                _check_unit(name, wordings[name], original, unit)
                markup = to_markup(filled(wordings[name], original, unit, comma))
            if markup:
                parts.append(f'<span id="{own}">{markup}</span>' if tagged else markup)
        place.owner[place.key] = "<br>".join(parts)
        if not parts and place.kind == "annotation":
            place.owner["visible"] = False
        if not parts and place.kind == "legend":
            place.owner["showlegend"] = False
