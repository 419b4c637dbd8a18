"""One look for every figure: colours, symbols and the Plotly template."""

import re
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from viz.figures.drawing.axis import Axis, first_decade, spans_decades
from viz.soil import terms
from viz.soil.arrays import Array
from viz.soil.tests import group_levels, is_scattered
from viz.style.tex import escaped
from viz.style.wording import slug

INK = "#1f2429"
MUTED = "#66707a"
LEFT_OUT = "#b4b9be"
POINTS = "#c8500a"
SURFACE = "#5b8db3"
# The surface's colour mixed with black, or with white, so that they follow a style's.
SURFACE_EDGE, CONTOUR_LABEL, SURFACE_MESH = "#40637d", "#2e475a", "#adc6d9"
UNTESTED = "#f1f2f4"
FONT = "Arial, 'Liberation Sans', Helvetica, sans-serif"

# Okabe and Ito's palette for a few suctions, and the darker part of viridis for many.
LEVELS = ("#0072b2", "#d55e00", "#009e73", "#b8538f", "#c98a00", "#3a9fd6", "#5d4a9c")
SCALE = ("#440154", "#453781", "#33638d", "#238a8d", "#29af7f", "#7ac943")
# Soils and models, which are told apart by dash and marker too.
# The first differs from INK by a hair, so that a style can tell the two apart.
SERIES = ("#1f242a", "#882255", "#117733", "#332288", "#997700", "#cc6677", "#44aa99", "#777777", "#aa4499")
# A soil has one colour in every overlay. Black comes last, since among circles it would pass for an axis or a mark.
OVERLAID = (*SERIES[1:], SERIES[0])
DASHES = ("solid", "dash", "dashdot", "longdash", "longdashdot", "dot")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "x")

SUCTION_SYMBOL = "<i>u</i><sub>a</sub> − <i>u</i><sub>w</sub>"
NET_SYMBOL = "<i>σ</i> − <i>u</i><sub>a</sub>"
SUCTION = f"Matric suction, {SUCTION_SYMBOL}"
NET_STRESS = f"Net normal stress, {NET_SYMBOL}"
SHEAR = "Shear stress, <i>τ</i>"
KF = terms.KF.markup
PHI = "<i>φ</i>′"
PHI_B = terms.PHI_B.markup
UNDRAINED_STRENGTH, UNDRAINED_PHI = terms.C_U.markup, terms.PHI_U.markup
SIGMA1, SIGMA3 = "<i>σ</i><sub>1</sub>", "<i>σ</i><sub>3</sub>"
SIGMA1_AT_FAILURE, SIGMA3_AT_FAILURE = (f"({each} − <i>u</i><sub>a</sub>)<sub>f</sub>" for each in (SIGMA1, SIGMA3))
STRENGTH = "Shear strength, <i>τ</i><sub>f</sub>"
ADDED_STRENGTH = "<i>τ</i><sub>s</sub>"
OUTSIDE_TESTS = "Outside the tests"
BEYOND_TESTS = "Outside the tested suctions"
BAND, BAND_ON_MEAN = "rgba(107,139,164,0.25)", "95% confidence band on the mean"

# What a legend calls each `Tests.state`.
STATES = {"peak": "Peak", "critical": "Critical state", "residual": "Residual"}
_MOST_DECADES = 4
# The layers that are drawn in shades of the surface's colour.
_SHADED = ["surface", "contours", "envelopes", "kf"]
_AXIS_NAMES = {
    "stress": "(net-|effective-|total-)?normal-stress|sigma-u-a",
    "suction": "matric-suction|u-a-u-w",
    "shear": "shear-stress|tau",
    "p": "mean-stress",
}
_AXIS = {
    "showline": True,
    "linecolor": INK,
    "ticks": "outside",
    "tickcolor": INK,
    "showgrid": False,
    "zeroline": False,
    "automargin": True,
    "title": {"font": {"size": 14}, "standoff": 8},
    "exponentformat": "none",
}
_SCENE_AXIS = {
    "showline": True,
    "linecolor": MUTED,
    "showbackground": False,
    "gridcolor": "#dfe3e7",
    "zeroline": False,
    "showspikes": False,
    "exponentformat": "none",
    "nticks": 7,
    "tickfont": {"size": 12},
    "tickangle": 0,
    "title": {"font": {"size": 14}},
}
_COLOUR_BAR = {"title": {"side": "right"}, "thickness": 12, "len": 0.6}
_LEGEND_ABOVE = {"orientation": "h", "x": 1, "y": 1.01, "xanchor": "right", "yanchor": "bottom"}
_LEGEND_UNDER = {"orientation": "h", "x": 0.5, "y": 0, "xanchor": "center", "yanchor": "top", "tracegroupgap": 0}
TEMPLATE: dict[str, Any] = {
    "layout": {
        "font": {"family": FONT, "size": 14, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "colorway": list(SERIES),
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "align": "left", "font": {"color": INK}},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "scene": {"xaxis": _SCENE_AXIS, "yaxis": _SCENE_AXIS, "zaxis": _SCENE_AXIS},
    }
}


def template(margin: dict[str, float], *, is_3d: bool) -> dict[str, Any]:
    """The template, with the placing that only Plotly's live view needs.

    It is kept out of a figure's own layout, where the sheet would take it for the user's.
    """
    layout = TEMPLATE["layout"] | {"margin": margin, "legend": _LEGEND_UNDER if is_3d else _LEGEND_ABOVE}
    bar = _COLOUR_BAR | {"xpad": 10 if is_3d else 45}  # In 2D, lines end in labels.
    return {"layout": layout, "data": {"scatter3d" if is_3d else "scatter": [{"marker": {"colorbar": bar}}]}}


def as_text(text: str) -> str:
    """A user's words, with nothing that could be taken for markup, a template, LaTeX or a decimal point of ours."""
    return re.sub(r"(?<=\d)\.(?=\d)", "&#46;", escaped(str(text)))


def axis_name(title: str) -> str:
    """What a style calls an axis: the first words of its title, or for the usual ones a short name."""
    name = slug(title.partition(",")[0])
    return next((short for short, pattern in _AXIS_NAMES.items() if re.fullmatch(pattern, name)), name)


def palette(
    used: Collection[str], has_scale: bool, series: tuple[str, ...], levels_of: str = "suction"
) -> dict[str, Any]:
    """The colours of a figure that a style can change."""
    found: dict[str, Any] = {}
    if SURFACE in used:
        found["surface"] = {"label": "Surface", "colour": SURFACE, "shaded in": _SHADED}
    if POINTS in used:
        found["points"] = {"label": "Test points", "colour": POINTS}
    for stem, label, colours in (
        ("level", f"{levels_of.capitalize()} level", LEVELS),
        ("series", "Soil or model", series),
    ):
        for number, colour in enumerate(colours, 1):
            if colour in used:
                found[f"{stem}-{number}"] = {"label": f"{label} {number}", "colour": colour}
                if stem == "series" and number > 1:  # An overlaid surface is tinted with it.
                    found[f"{stem}-{number}"]["shaded in"] = ["surface"]
    if has_scale:
        ramp = {"ramp": list(SCALE), "ends": ["scale-low", "scale-high"]}
        found["scale-low"] = {"label": f"Lowest {levels_of}", "colour": SCALE[0]} | ramp
        found["scale-high"] = {"label": f"Highest {levels_of}", "colour": SCALE[-1]}
    return found


def pick(choices: tuple[str, ...], index: int) -> str:
    return choices[index % len(choices)]


def soil_colour(index: int) -> str:
    """For overlaid surfaces and envelopes, which are never black."""
    return pick(OVERLAID[:-1], index)


def shades(colour: str, used: Iterable[bool]) -> list[str]:
    """The colour for each test that is in the fit, and grey for each that is left out."""
    return [colour if is_used else LEFT_OUT for is_used in used]


def paler(colour: str, share: float) -> str:
    """
    >>> paler("#000080", 0.5)
    '#8080c0'
    """
    return "#" + bytes(round(value + share * (255 - value)) for value in bytes.fromhex(colour[1:])).hex()


class SuctionColours:
    """Colour means suction: one colour for each of a few levels, or a scale when there are many."""

    def __init__(self, suctions: Array) -> None:
        self.levels, index = group_levels(suctions)
        self.is_scale = len(self.levels) > len(LEVELS) or is_scattered(self.levels, np.bincount(index))
        self.low, self.high = min(float(suctions.min()), 0.0), float(suctions.max())
        # On a linear scale, suctions that span decades would nearly all have its first colour.
        first = first_decade(suctions[suctions > 0].min()) if spans_decades(suctions) else None
        self.axis = Axis(SUCTION, self.low, self.high, log=bool(first), linear_below=first)

    def __call__(self, suction: float) -> str:
        if not self.is_scale:
            return LEVELS[int(np.argmin(np.abs(self.levels - suction)))]
        stops = np.array([list(bytes.fromhex(colour[1:])) for colour in SCALE])
        at = self.axis.shares(suction) * (len(SCALE) - 1)
        return "#" + bytes(round(np.interp(at, range(len(SCALE)), channel)) for channel in stops.T).hex()

    def decades(self) -> Array:
        """Zero and a few of the decades of a logarithmic scale."""
        _, *decades = self.axis.decades()
        return np.array([0, *decades[:: -(len(decades) // _MOST_DECADES + 1)][::-1]])

    def of(self, suctions: Array) -> list[str]:
        return [self(suction) for suction in suctions]
