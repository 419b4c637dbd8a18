"""The figures' keyword options, described once for the command line, the page and study files."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Literal

from viz.errors import choose
from viz.figures.canvas import LAYERS
from viz.figures.drawing.base_canvas import layer_names
from viz.messages import Message, Term
from viz.soil.ideal_paths import PATH_KINDS, parse_drainage, split_paths
from viz.soil.paths import AXES
from viz.soil.strength_kinds import StrengthKind
from viz.soil.terms import A_BAR, SIGMA1, SIGMA3
from viz.soil.units import STRESS_UNITS, stress_unit
from viz.typed_numbers import parse_number, parse_numbers, typed_numbers

__all__ = ["OPTIONS", "SIDES", "Option", "option_term", "parse_number", "parse_numbers", "parse_option", "typed_option"]

SIDES = ("left", "right")


@dataclass(frozen=True)
class Option:
    title: str
    kind: Literal["flag", "number", "numbers", "choice", "choices", "text", "paths", "names"]
    choices: tuple[str, ...] = ()
    unit: str = ""

    @property
    def label(self) -> Message:
        return Message(self.title, self.unit and f", {self.unit}")


OPTIONS = {
    "title": Option("Title", "text"),
    "unit": Option("Unit of stress in figures", "choice", tuple(STRESS_UNITS)),
    "hide": Option("Layers to leave out", "choices", tuple(LAYERS)),
    "max_stress": Option("End of the stress axis", "number", unit="kPa"),
    "max_suction": Option("End of the suction axis", "number", unit="kPa"),
    "contour_step": Option("Step between contours", "number", unit="kPa"),
    "sigma3": Option("Confining stresses of paths, or to draw without tests", "numbers", unit="kPa"),
    "suctions": Option("Suctions of paths, or to draw without tests", "numbers", unit="kPa"),
    "cut_suction": Option("Cut at a suction", "number", unit="kPa"),
    "cut_stress": Option("Cut at a net stress", "number", unit="kPa"),
    "axes": Option("Axes for p and q", "choice", AXES),
    "path": Option("Ideal paths", "paths", tuple(PATH_KINDS)),
    "sheared": Option("How far along the ideal paths", "number", unit="%"),
    "skempton": Option("Ideal paths for Skempton's A, or A and B", "numbers"),
    "panels": Option("A panel for each suction, or each overlaid soil or model", "flag"),
    "suction_runs": Option("Side that suction runs back to", "choice", SIDES),
    "all_circles": Option("Every test's circle, however many", "flag"),
    "per_level": Option("Each suction's own line", "flag"),
    "by_sample": Option("A marker for each sample of a pool", "flag"),
    "x": Option("Quantity on the x axis", "text"),
    "y": Option("Quantity on the y axis", "names"),
    "mark_by": Option("Column or quantity that marks the tests", "text"),
    "schematic": Option("Symbols in place of numbers", "flag"),
    "pole": Option("Pole and failure plane", "flag"),
    "net_stress": Option("Net stresses to show the strength at", "numbers", unit="kPa"),
    "log": Option("Logarithmic suction axis", "flag"),
    "with_retention": Option("Retention curve above", "flag"),
    "against": Option("Suction stress against", "choice", ("suction", "saturation")),
    "state": Option(Message("Net ", SIGMA3, ", net ", SIGMA1, " and starting suction"), "numbers", unit="kPa"),
    "example_state": Option("The example's state, kept while the soil changes", "numbers", unit="kPa"),
    "a_bar": Option(Message("Skempton's ", A_BAR, " along the test"), "flag"),
}


# Where water content or saturation is the third axis: the options that have no meaning, and those that it renames.
NEED_SUCTION = frozenset({"log", "path", "sheared", "skempton", "schematic", "state", "with_retention"})
_IN_TOTAL_STRESS = {
    "max_suction": "End of the {} axis, %",
    "panels": "A panel for each {}, or each overlaid soil",
    "suction_runs": "Side that {} runs back to",
    "per_level": "Each {}'s own line",
    "net_stress": "Normal stresses to show the strength at, kPa",
}


def option_label(name: str, kind: StrengthKind) -> Message:
    if kind.is_against_suction or name not in _IN_TOTAL_STRESS:
        return OPTIONS[name].label
    return Message(_IN_TOTAL_STRESS[name].format(kind.third_axis.name))


def option_term(name: str) -> Term:
    """For a message: an option's keyword, which the page shows as the title of its control."""
    return Term.titled(name, Message("“", OPTIONS[name].title, "”")) if name in OPTIONS else Term(name)


def parse_option(name: str, value: Any, layers: Collection[str] | None = LAYERS) -> Any:
    """`layers` are those that may be hidden. With None, any may."""
    option = OPTIONS[choose(name, OPTIONS, "figure option")]
    if option.kind == "choice":
        return stress_unit(value) if name == "unit" else choose(value, option.choices, name)
    if option.kind == "choices":
        return layer_names(value, layers)
    if option.kind == "names":  # The figure parts them at commas, since a header may hold one.
        return [str(text) for text in (value if isinstance(value, list | tuple) else [value])]
    if option.kind == "paths":
        return [text for text in split_paths(value) if parse_drainage(text)]
    if option.kind in ("number", "numbers"):
        return (parse_number if option.kind == "number" else parse_numbers)(value, option_term(name))
    return value not in (False, "false") if option.kind == "flag" else str(value)


def typed_option(name: str, text: Any) -> Any:
    """An option from a control of the page, where a list is read by the boxes' rule. An empty box gives None."""
    option = OPTIONS[choose(name, OPTIONS, "figure option")]
    if text is None or text == "" or (option.kind != "text" and str(text).isspace()):
        return None
    return typed_numbers(text, option_term(name)) if option.kind == "numbers" else parse_option(name, text)
