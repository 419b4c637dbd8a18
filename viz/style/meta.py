"""All that a figure tells the typesetter, a sweep and the page, beyond Plotly's own properties.

It travels in Plotly's `meta`, so it is plain data. Every key may be absent, as it is from a user's own figure.
"""

from collections.abc import Mapping
from typing import Any, Literal, TypedDict, cast

# A Plotly figure, or a part of one, as a plain dict.
Spec = dict[str, Any]
MOST_PANELS = 12


class AxisMeta(TypedDict, total=False):
    name: str  # What a style calls it: "stress", "suction", "shear", ...
    unit: str
    factor: float  # From kPa to `unit`.
    # As they were drawn, so that the sheet can follow a user's change to either.
    range: list[float]
    log: bool
    linear_below: float  # A logarithmic axis that holds zero runs straight under this value.


class SceneMeta(TypedDict):
    """A 3D scene as it was drawn, to tell whether a user has changed it."""

    aspectratio: dict[str, float]
    camera: Spec


class StyleMeta(TypedDict, total=False):
    """The parts of a style that Plotly has no property for."""

    font_size: float  # In points.
    height_mm: float
    buttons: dict[str, str]  # The viewer's buttons that are reworded.
    moves: dict[str, Any]  # Where a user has put each label, by its scope and name.


class TraceMeta(TypedDict, total=False):
    layer: str  # Only our own traces have one.
    switch: bool  # Its legend entry hides the layer in Plotly's own view, and is not printed.
    facet: int  # The panel that it is printed in, when an overlay is too much for one.
    hollow: bool  # Its open markers are filled with the paper's colour.
    own_symbol: bool  # Its marker has a meaning, so black and white keeps it.
    graded: bool  # Its vertex colours change evenly, so one gradient stands for them.
    # It is a face of an opaque solid, and looks outward along this direction. See viz.typeset.space.solid.
    outward: list[float]
    on_solid: bool  # It is a line on those faces, which the solid hides from behind.
    is_shifted: bool  # Near zero, its points stand at their places on a logarithmic axis that holds zero.
    core: bool  # It is the inner mark of the trace before it.


class FigureMeta(TypedDict, total=False):
    figure: str  # Its name in the registry.
    notes: list[str]  # What whoever asked for it should be told.
    unit: str  # Of stress.
    schematic: bool  # It has symbols in place of numbers.
    layers: list[str]  # Those that could be hidden.
    offers: list[str]  # Of the options that only some data can use, those that would change it.
    axes: dict[str, AxisMeta]  # By their place in the layout, such as "scene.xaxis".
    aspect: float  # Height over width, for a 2D figure whose scales leave it open.
    least_height: float  # Of its panels together, in ems, so that a narrow page does not flatten them.

    # Labels, by the names of their annotations.
    labels: dict[str, list[float]]  # Ours, with the shift in pixels that each was given. Another shift is a user's.
    label_paths: dict[str, list[list[float]]]  # The line that each may slide along.
    line_ends: list[str]  # Those that belong at the end of their line, which lies over the axes.
    inline: list[str]  # Those that stand in a gap in their line, as a contour's does.
    spare: list[str]  # Those that repeat the legend, and are left out of narrow panels.
    on_solid: dict[str, list[float]]  # Those on a solid's face, with the way that it looks.
    dimensions: list[str]  # Those that name the length of their line, and get an arrow beside it.
    keys: list[str]  # Blocks of text that may stand in any clear corner.
    facets: dict[str, int]  # The panel that each is printed in.

    # The view of a 3D figure.
    scene: SceneMeta
    depth_angle: float  # The suction axis's direction on paper, in degrees.
    depth_scale: float  # Its length, as a share of its true one.
    side: str  # "left" or "right": where suction runs back to.
    sides: dict[str, list[float]]  # The angle and scale that would suit each side.
    motion: Literal["standing", "turning"]  # It is one of a sweep's frames, or of panels that share their axes.

    # What a slider needs to know, in kPa.
    contour_step: float
    cuts: dict[str, float]  # Where each section cuts, by its option.
    net_stress: float  # At which a chart against suction shows the strength.
    legend_under: bool  # Whether the legend is a row under the axes, even where there is room inside them.
    has_letters: bool  # False for panels that were Plotly's subplots.
    cut_starts: dict[str, float]
    cut_ends: dict[str, float]  # How far each cut may go.
    sheared: float  # How far the ideal paths have come, in percent.
    wetting: list[float]  # The suctions at which wetting ends and starts.
    moment: float  # The suction that is shown.
    has_failed: bool  # Whether the soil has failed at that moment.

    # Style.
    palette: dict[str, Spec]  # The colours that a style can change; see viz.style.colours.
    style: StyleMeta
    run_back: list[str]  # The axes whose failure lines have been run back below zero.
    reworded: list[str]  # The texts that a style has changed or taken out.

    # Figures made of others.
    panels: list[Spec]  # A composed figure's own.
    columns: int | None
    scope: str  # A panel's letter and figure, under which its moved labels are kept.
    flat_width: float  # A flattened sheet's width, in points.


def meta_of(spec: Mapping[str, Any]) -> FigureMeta:
    """A figure's own, which may be changed in place. A user's figure gives an empty one."""
    meta = (spec.get("layout") or {}).get("meta")
    return cast(FigureMeta, meta) if isinstance(meta, dict) else {}


def trace_meta(trace: Mapping[str, Any]) -> TraceMeta:
    meta = trace.get("meta")
    return cast(TraceMeta, meta) if isinstance(meta, dict) else {}


def with_meta(spec: Spec, changes: FigureMeta) -> Spec:
    """The figure with these keys changed. The one that was given stays as it was."""
    return spec | {"layout": spec["layout"] | {"meta": meta_of(spec) | changes}}
