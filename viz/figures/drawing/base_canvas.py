"""What the panels of one figure share: its traces and labels so far, its display unit, its layers and its notes."""

import itertools
from collections.abc import Collection, Mapping

from viz.errors import choose
from viz.figures import theme
from viz.messages import Message, Part
from viz.soil.parameters import Parameter, significant
from viz.soil.strength_kinds import EFFECTIVE
from viz.soil.units import STRESS_UNITS, stress_unit
from viz.style.meta import FigureMeta, Spec

LAYERS = {
    "surface": "Surface",
    "tint": "Tint",
    "contours": "Contours",
    "crossing": "Line of crossing",
    "circles": "Mohr circles",
    "points": "Test points",
    "envelopes": "Envelopes",
    "kf": f"{theme.KF} lines",
    "tangents": "Tangent points",
    "cohesion": "Cohesion line",
    "marks": "Angle marks",
    "paths": "Stress paths",
    "total": "Total stresses",
    "band": "95% band",
    "key": "Parameters",
    "net": "Tests in net stress",
    "scatter": "Band of scatter",
    "volume": "Specific volume",
    "pore-pressure": "Pore pressure",
    "volume-change": "Change of volume",
    "void-ratio": "Void ratio",
    "suction": "Suction",
    "saturation": "Degree of saturation",
    "water-content": "Water content",
}
# A stress under this many kPa is a fit's rounding error, and is written as zero.
_AS_ZERO = 1e-3


def layer_names(given: str | Collection[str], known: Collection[str] | None = LAYERS) -> list[str]:
    """From a list, or from text with commas between them. They are checked against any that are `known`."""
    texts = [given] if isinstance(given, str) else given
    names = [name for text in texts for name in str(text).replace(",", " ").split()]
    return names if known is None else [choose(name, known, "layer") for name in names]


class BaseCanvas:
    """All that a panel needs of its canvas. `Canvas` adds the laying out of panels."""

    def __init__(
        self,
        unit: str = "kPa",
        hide: Collection[str] = (),
        title: str | None = None,
        by_sample: bool | str = False,
        contour_step: float | None = None,
        *,
        schematic: bool = False,
        layers: Mapping[str, str] | None = None,
    ) -> None:
        self.contour_step = contour_step
        # Symbols stand in place of numbers, so there are no ticks, units or key.
        self.is_schematic = bool(schematic)
        self.by_sample, self.has_marked_samples = by_sample, False
        self.footnote = ""  # A last line for the first key, unless the legend says the same.
        # It names the stresses and the third axis. `checked_overlay` takes it from what is drawn.
        self.strength_kind = EFFECTIVE
        self.unit = stress_unit(unit)
        self.per_kpa = 1 / STRESS_UNITS[self.unit]
        self.layers = LAYERS | dict(layers or {})
        self.hidden = set(layer_names(hide, self.layers))
        self.data: list[Spec] = []
        self.meta = FigureMeta(
            label_paths={}, notes=[], layers=[], axes={}, keys=[], unit=self.unit, labels={}, inline=[]
        )
        if self.is_schematic:
            self.meta["schematic"] = True
        self.layout: Spec = {
            "meta": self.meta,
            "annotations": [],
            "margin": {"l": 70, "r": 30, "t": 60 if title else 30, "b": 60},
            "legend": {},
            "showlegend": True,
        }
        if title:
            self.layout["title"] = {"text": theme.as_text(title), "x": 0.5}
        self.colours: set[str] = set()
        self.has_scale = False
        self._label_names: set[str] = set()
        self._series: tuple[str, ...] = theme.SERIES

    def name_for(self, stem: str) -> str:
        """A name for a label that no other has."""
        names = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
        name = next(name for name in names if name not in self._label_names)
        self._label_names.add(name)
        return name

    def series_colour(self, index: int, count: int) -> str:
        """The colour of one of a chart's soils or models. A lone one is black."""
        if count == 1:
            return theme.SERIES[0]
        self._series = theme.OVERLAID
        return theme.pick(theme.OVERLAID, index)

    def stress(self, value: float) -> str:
        """A stress in kPa, written in the display unit."""
        shown = 0.0 if abs(value) <= _AS_ZERO else value * self.per_kpa
        return f"{significant(shown)} {self.unit}"

    def as_shown(self, unit: str) -> tuple[float, str]:
        """The factor for values in this unit, and the unit that they are then in. Only a stress changes."""
        return (self.per_kpa, self.unit) if unit == "kPa" else (1.0, unit)

    def level(self, value: float) -> str:
        """A value on the third axis: a suction in the display unit, or a percentage."""
        axis = self.strength_kind.third_axis
        return self.stress(value) if axis.unit == "kPa" else axis.show(float(significant(value)))

    def parameter(self, spec: Parameter, value: float) -> str:
        return f"{spec.symbol} = {self.stress(value) if spec.unit == 'kPa' else spec.show(value)}".replace("= -", "= −")

    def shows(self, layer: str) -> bool:
        """Whether a layer is to be drawn. Asking also lists it among those that this figure can hide."""
        if layer in self.layers and layer not in self.meta["layers"]:
            self.meta["layers"].append(layer)
        return layer not in self.hidden

    def offer(self, option: str, acts: bool) -> None:
        """Say whether an option that only some data can use would change this figure."""
        if acts:
            self.meta.setdefault("offers", []).append(option)

    def note(self, *parts: Part | None) -> None:
        """Tell whoever asked for the figure something, once. The parts are those of a `Message`."""
        message = Message(*(part for part in parts if part is not None))
        if message and message not in self.meta["notes"]:
            self.meta["notes"].append(message)
