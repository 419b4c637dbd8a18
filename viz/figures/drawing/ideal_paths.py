"""Ideal paths in 2D and 3D: where they start, their lines and growing circles, and what is said of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz import geometry
from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Panel
from viz.figures.drawing import markers
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.drawing.stress_paths import draw_shadows
from viz.figures.options import option_term, parse_option
from viz.figures.subject import Subject, stresses
from viz.geometry.surface import points
from viz.messages import Message, Remedy
from viz.rounding import round_up
from viz.soil.arrays import Array
from viz.soil.ideal_paths import Drainage, IdealPath, parse_drainage, shear, skempton_drainages
from viz.soil.paths import invariants
from viz.soil.tests import Tests
from viz.style.tex import escaped

_USUAL_SIGMA3 = 100.0
_WHOLE_WAY = np.linspace(0, 1, 11)
# Up to this many paths leave circles behind them, at these shares of the way. More would hide each other.
_MOST_WITH_TRAILS, _TRAIL = 2, (1 / 3, 2 / 3)
# A round marker is a test's.
_SHAPES = markers.SHAPES[1:]
_DEVIATOR = f"({theme.SIGMA1} − {theme.SIGMA3})"
_PRESSURES = {"water": "Δ<i>u</i><sub>w</sub>", "air": "Δ<i>u</i><sub>a</sub>"}


@dataclass(frozen=True)
class IdealTests:
    """A test of each of the `drainages` from each `sigma3` and suction, shown at a `share` of the way to its end."""

    drainages: Sequence[Drainage]
    sigma3: Sequence[float]
    suctions: Sequence[float]
    share: float

    def paths(self, subject: Subject) -> list[IdealPath]:
        starts = [(sigma3, suction) for suction in self.suctions for sigma3 in self.sigma3]
        # An unconfined test is the same from every σ3.
        return list(dict.fromkeys(shear(subject.model, each, *start) for each in self.drainages for start in starts))

    def failed(self, subject: Subject) -> Tests | None:
        """The states of those that have come to failure, if any has."""
        ends = [path.state() for path in self.paths(subject) if path.ending == "failure" and path.deviator]
        if self.share < 1 or not ends:
            return None
        sigma3, suction, deviator = np.array(ends).T
        return Tests(sigma3=sigma3, sigma1=sigma3 + deviator, suction=suction, is_measured=False)

    def extent(self, subject: Subject, space: str) -> Array:
        """Points that bound the whole paths, so that the axes stand still while they grow."""
        paths = self.paths(subject)
        lines = [_line(path, space, 1) for path in paths]
        if space == "mohr":
            return np.vstack([*lines, *(_circle(path, 1) for path in paths)])
        return np.vstack([*lines, *(_line(path, space, 1, total=True) for path in paths if _has_total(path))])


def ideal_tests(
    canvas: BaseCanvas,
    found: Sequence[Subject],
    *,
    path: str | Sequence[str] | None,
    skempton: Sequence[float] | None = None,
    sigma3: Sequence[float] | None,
    suctions: Sequence[float] | None,
    sheared: float | None,
) -> IdealTests | None:
    """What a figure's options ask for, if anything. Ratios that nobody gave are told."""
    drainages = [parse_drainage(text) for text in parse_option("path", path)] if path else []
    if skempton is not None:
        found[0].require_suction("ideal path")
    if drainages and not all(subject.strength_kind.knows_pore_pressures for subject in found):
        raise InputError(
            f"{'An undrained' if any(each.is_undrained for each in found) else 'This'} strength is in total stress, "
            "and a path needs effective or net stress. Leave it out",
            Remedy(path=...),
            ".",
        )
    if suctions is None:
        is_saturated = not drainages or any(subject.is_saturated for subject in found)
        suctions = [0.0 if is_saturated else _usual_suction(found[0])]
    drainages += [] if skempton is None else skempton_drainages(skempton)
    if not drainages:
        if sheared is not None:
            canvas.note(option_term("sheared"), " needs an ideal path. Give one", Remedy(path="drained"), ".")
        return None
    share = 1.0 if sheared is None else parse_option("sheared", sheared) / 100
    if not 0 <= share <= 1:
        raise InputError(option_term("sheared"), f" must be from 0 to 100, not {sheared:g}.")
    starts = stresses(suctions, "suctions").tolist()
    for subject in found if max(starts) else ():
        subject.require_values(max(starts))
        canvas.note(subject.extrapolation(max(starts)))
    for drainage in drainages:
        _tell_ratios(canvas, drainage, starts)
    canvas.meta["sheared"] = 100 * share
    confinements = stresses(_USUAL_SIGMA3 if sigma3 is None else sigma3, "sigma3").tolist()
    return IdealTests(list(dict.fromkeys(drainages)), confinements, starts, share)


def _usual_suction(subject: Subject) -> float:
    """The middle one of the tested suctions, or else about half of what the figure would show."""
    tested = np.unique(subject.tests.suction[subject.tests.suction > 0]) if subject.tests else ()
    return float(tested[(len(tested) - 1) // 2]) if len(tested) else round_up(subject.usual_suction() / 2)


def _tell_ratios(canvas: BaseCanvas, drainage: Drainage, suctions: Sequence[float]) -> None:
    used = drainage if max(suctions) else drainage.saturated()
    if used.assumed:
        ratios = " and ".join(f"pore {name} pressure by {getattr(used, name):g}" for name in used.assumed)
        typed = f"{used.kind}={used.water:g}" + f",{used.air:g}" * (used.kind != "constant-water" and max(suctions) > 0)
        canvas.note(
            f"The path “{used.name}” is taken to raise the {ratios} times the deviator stress. This is only an "
            "example, so give your soil's own",
            Remedy(path=typed),
            ".",
        )
    is_air_unused = max(suctions) > 0 or (drainage.kind != "constant-water" and "air" not in drainage.assumed)
    if min(suctions) == 0 and drainage.air != drainage.water and is_air_unused:
        canvas.note(
            f"At zero suction the soil is saturated and has one pore pressure, so there the path “{used.name}” takes "
            f"the water's ratio, {used.water:g}, for both."
        )


def _line(path: IdealPath, space: str, share: float, *, total: bool = False) -> Array:
    """Among Mohr circles, a path is the line through their tops."""
    sigma3, suction, deviator = path.state(share * _WHOLE_WAY)
    p, q = invariants(path.sigma3 if total else sigma3, deviator, "lambe" if space == "mohr" else space)
    return points(p, suction, q)


def _circle(path: IdealPath, share: float) -> Array:
    sigma3, suction, deviator = map(float, path.state(share))
    return geometry.mohr_circle(sigma3, sigma3 + deviator, suction)


def _has_total(path: IdealPath) -> bool:
    """With one pore pressure, the gap between the total path and the effective one is that pressure."""
    return path.drainage.air == path.drainage.water != 0


def _legend(canvas: BaseCanvas, drainage: Drainage) -> str:
    if canvas.is_schematic or drainage.kind in ("drained", "skempton"):
        return _name(canvas, drainage)
    names = ["water", "air"] if drainage.air and drainage.air != drainage.water else ["water"]
    if drainage.air == drainage.water:
        return f"{drainage.name}: Δ<i>u</i> = {drainage.water:g} {_DEVIATOR}".replace("= -", "= −")
    ratios = ", ".join(f"{_PRESSURES[name]} = {getattr(drainage, name):g} {_DEVIATOR}" for name in names)
    return f"{drainage.name}: {ratios}".replace("= -", "= −")


def _name(canvas: BaseCanvas, drainage: Drainage) -> str:
    return "Undrained" if canvas.is_schematic and drainage.kind == "skempton" else escaped(drainage.name)


def _start(canvas: BaseCanvas, path: IdealPath) -> str:
    suction = f" and a suction of {canvas.stress(path.suction)}" if path.suction else ""
    return f"from a confining stress of {canvas.stress(path.sigma3)}{suction}"


def _tell_ending(canvas: BaseCanvas, path: IdealPath, soil: str) -> None:
    which = Message(soil and f"{soil}: ", f"The path “{path.drainage.name}” {_start(canvas, path)}")
    if path.ending != "failure":
        stress = path.ending if path.suction else "effective stress"
        canvas.note(
            which,
            f" stops short of failure: its {stress} runs out at a deviator stress of {canvas.stress(path.deviator)}. "
            "Start it higher, or give a smaller ratio.",
        )
    elif not path.deviator:
        canvas.note(which, " has no length, since the soil has no strength there. Start it higher.")


def _colour(colours: theme.SuctionColours | str, suction: float) -> str:
    """A path has the colour of the suction that it starts from. Between the levels, no colour means that."""
    if isinstance(colours, str):
        return colours
    is_level = not colours.is_scale and np.isclose(colours.levels, suction, rtol=0.02).any()
    return colours(suction) if is_level or (colours.is_scale and suction <= colours.high) else theme.INK


def draw_ideal_paths(
    panel: Panel, ideal: IdealTests, subject: Subject, space: str, colours: theme.SuctionColours | str, soil: str = ""
) -> None:
    """Each path as far as it has come. Among several soils, each has one colour, and its name in `soil`."""
    canvas, paths, share = panel.canvas, ideal.paths(subject), ideal.share
    lines, shades = [_line(path, space, share) for path in paths], [_colour(colours, path.suction) for path in paths]
    drainages = list(dict.fromkeys(path.drainage for path in paths))
    if len(drainages) > 1 and len(ideal.suctions) == 1 and not soil:  # With one suction, colour is free for the kinds.
        shades = [theme.soil_colour(drainages.index(path.drainage)) for path in paths]
    are_few = len(paths) <= _MOST_WITH_TRAILS and not soil
    draw_shadows(panel, lines, shades)
    if space == "mohr":
        _draw_circles(panel, paths, subject, shades, share, has_trails=are_few)
    if are_few or not panel.is_3d:
        _draw_lines_met(
            panel, paths, subject, space, shades, share, labelled=not (soil or panel.is_3d or canvas.is_schematic)
        )
    hover = [f"{escaped(path.drainage.name)}, {_start(canvas, path)}" for path in paths]
    panel.lines("paths", lines, shades, width=1.8, hover=hover)
    if space != "mohr":
        totals = [_line(path, space, share, total=True) for path in paths if _has_total(path)]
        panel.lines("total", totals, theme.INK, width=1, dash="dash", legend="Total stress path, less back pressure")
    for path, line, shade in zip(paths, lines, shades, strict=True):
        _tell_ending(canvas, path, soil)
        symbol = theme.pick(_SHAPES, drainages.index(path.drainage))
        panel.markers("paths", line[-1:], shade, size=7, symbol=symbol, hollow=share < 1 or path.ending != "failure")
        if share == 1 and path.ending != "failure":
            panel.label("paths", line[-1], f"No {path.ending if path.suction else 'stress'} left", "left", shade)
    for index, drainage in enumerate(drainages):
        used = {shade for path, shade in zip(paths, shades, strict=True) if path.drainage == drainage}
        shade, symbol = used.pop() if len(used) == 1 and not soil else theme.INK, theme.pick(_SHAPES, index)
        panel.legend_marker("paths", _legend(canvas, drainage), shade, is_last=True, size=7, symbol=symbol)


def _draw_circles(
    panel: Panel, paths: Sequence[IdealPath], subject: Subject, shades: Sequence[str], share: float, *, has_trails: bool
) -> None:
    if not panel.canvas.shows("paths") or not share:
        return
    for passed in (each for each in _TRAIL if has_trails and each < share):
        panel.lines("circles", [_circle(path, passed) for path in paths], shades, width=0.7, opacity=0.7)
    circles = [_circle(path, share) for path in paths]
    panel.lines("circles", circles, shades, width=1.2)
    if panel.is_3d:  # What each stands on.
        panel.lines("circles", [circle[[0, -1]] for circle in circles], shades, width=0.6)
    for path, shade in zip(paths, shades, strict=True):
        if share == 1 and path.ending == "failure" and path.deviator:
            sigma3, suction, deviator = map(float, path.state())
            failed = Tests(sigma3=sigma3, sigma1=sigma3 + deviator, suction=suction, is_measured=False)
            panel.markers("tangents", geometry.tangent_points(failed, failed.angles_on(subject.model)), shade, size=4)


def _draw_lines_met(
    panel: Panel,
    paths: Sequence[IdealPath],
    subject: Subject,
    space: str,
    shades: Sequence[str],
    share: float,
    *,
    labelled: bool,
) -> None:
    """A path ends on the failure line of the suction that it has by then, which may not be drawn yet."""
    levels = theme.SuctionColours(subject.tests.suction if subject.tests else np.array([p.suction for p in paths]))
    drawn = [] if levels.is_scale else levels.levels.tolist()
    for path, shade in zip(paths, shades, strict=True):
        suction = float(path.state(share)[1])
        if np.isclose(drawn, suction, rtol=1e-3).any():
            continue
        drawn.append(suction)
        line = geometry.section(subject.model, np.linspace(0, panel.x.high, 60), suction, space)
        legend = None if labelled else "Failure line at the suction reached"
        panel.lines("paths", [line], shade, width=0.8, dash="dot", legend=legend, readout=True)
        if labelled:
            at = _line(path, space, share)[-1]  # Such lines lie close, so each is named at its own path's end.
            panel.label("paths", at, panel.canvas.stress(suction), "below right", shade, name="suction-now")
