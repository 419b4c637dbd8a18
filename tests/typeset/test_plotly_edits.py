"""What a user sets with Plotly is drawn, or named in a notice, or refused."""

import collections
import copy
import re

import numpy as np
import plotly.graph_objects as go
import pytest
from pdfs import pages
from plotly.subplots import make_subplots
from pytest import approx
from samples import example

import viz
from viz.figures.registry import FIGURES
from viz.typeset.layout import typeset
from viz.typeset.overlay import Plan
from viz.typeset.presets import page_for
from viz.typeset.reading.source import CannotDrawError, Source, get
from viz.typeset.reading.unused import unused
from viz.typeset.sheet import Dots, Fill, Stroke, Text, bounds
from viz.typeset.space.views import View

SOIL = viz.Linear(13.6, 20, 13.4)
PAGE = page_for(None, None, None, None)
RED = (1, 0, 0, 1)


def sheet_of(figure, page=PAGE, view="textbook", **more):
    return typeset(figure, page, View(view), **more)


def words(item):
    return "".join(run.text for run in item.line)


def texts(sheet):
    return [words(item) for item in sheet.items if isinstance(item, Text)]


def text_of(sheet, start):
    return next(item for item in sheet.items if isinstance(item, Text) and words(item).startswith(start))


def box_of(sheet, start):
    return bounds([text_of(sheet, start)])


def named(sheet, name, kind=Stroke):
    return [item for item in sheet.items if isinstance(item, kind) and item.name == name]


def lines_of(sheet, name):
    return [part for item in named(sheet, name) for part in item.parts]


def frame_of(sheet):
    return sheet.overlay.planes[0].corners


def shares(sheet, points):
    low, high = frame_of(sheet)
    return (points - low) / (high - low)


def values(sheet, points):
    low, high = sheet.overlay.planes[0].values
    return low + shares(sheet, points) * (high - low)


def handle_of(sheet, name):
    return next(each for each in sheet.overlay.handles if each.name.endswith(f"/{name}"))


def chart(**layout):
    traces = [go.Scatter(x=[0, 50, 100], y=[1, 2 + rise, 9], name=name) for rise, name in enumerate(("Clay", "Sand"))]
    axes = {"xaxis": {"range": [0, 100], "title": "Stress"}, "yaxis": {"range": [0, 10]}}
    return go.Figure(traces, axes | {"template": "none"}).update_layout(layout)


# The walk through Plotly's schema.

# Kept apart from the product's list, so that nothing can be hidden by adding it there.
NO_MEANING = re.compile(
    r"hover|spike|click|revision|modebar|highlight|dragmode|selectdirection|fixedrange|(new|active)(shape|selection)"
    r"|\b(captureevents|editable|transition|autosize|automargin|simplify|meta|uid|ids|customdata|templateitemname)\b"
    r"|^layout\.template$|(annotations|shapes)\.0\.name$|^data\.0\.(type|scene)$"
)
LINE = {"type": "scatter", "x": [1, 2, 3, 4], "y": [1, 3, None, 2], "mode": "lines+markers+text", "text": "t"}
LINE_3D = LINE | {"type": "scatter3d", "z": [1, 2, 3, 4]}
SURFACE = {"type": "surface", "z": [[1, 2], [4, 3]], "showlegend": True}
MESH = {"type": "mesh3d", "x": [0, 1, 0, 1], "y": [0, 0, 1, 1.2], "z": [0, 1, 2, 0.5], "showlegend": True}
NUMBERED = {"color": [1, 2, 3, 4], "showscale": True, "colorbar": {"title": {"text": "Bar"}}}
NOTE = {"text": "A long<br>note", "x": 2, "y": 2, "ax": 40, "ay": -40, "arrowside": "end+start", "bordercolor": "red"}
BOX = {"type": "rect", "x0": 1.5, "x1": 2.5, "y0": 1.5, "y1": 2.5, "label": {"text": "Box", "textposition": "top left"}}
BARS = {"array": [0.3] * 4, "arrayminus": [0.1] * 4, "color": "blue"}
AXIS = {"title": {"text": "Axis"}, "zeroline": True, "showbackground": True, "range": [-1, 5]}
# Some properties act only beside others: a step on an axis with no ticks of its own, a limit on colours that vary.
TICKS = [{}, {"dtick": 2}, {"tickvals": [1, 2]}]
AXES = [AXIS | ticks for ticks in TICKS] + [{"range": [0, 5e4]}, {}]
MINORS = [{"minor": {"ticks": "outside", "showgrid": True} | ticks} for ticks in TICKS]


def figure_of(trace, **layout):
    """With two short lines, so that there is a legend to put in order."""
    other = {"type": "scatter", "x": [1, 1.1], "y": [1, 1], "mode": "lines", "legendgroup": "a"}
    if "z" in trace:
        other |= {"type": "scatter3d", "z": [1, 1]}
    return {"data": [trace, other | {"legendgroup": "b"}, other], "layout": layout}


def with_bars(trace, owner):
    bars = [NUMBERED["colorbar"] | ticks for ticks in TICKS]
    colours = [{"colorbar": bar} for bar in bars] + [{"cmin": 0, "cmax": 5e4}]
    return [figure_of(trace | ({owner: NUMBERED | each} if owner else each)) for each in colours]


def bases(root, path):
    """Tiny figures, in one of which the property should show."""
    line = LINE_3D if "scene" in path or root == "scatter3d" else LINE
    if root == "layout":
        return layout_bases(line, path)
    grouped = {"legend": {"traceorder": "grouped"}}
    if root in ("surface", "mesh3d"):
        trace = SURFACE if root == "surface" else MESH | {"intensity": [1, 2, 3, 4], "intensitymode": "cell"}
        faces = MESH | {"i": [0], "j": [1], "k": [2]}
        return [*with_bars(trace, None), figure_of(MESH if root == "mesh3d" else trace, **grouped), figure_of(faces)]
    if path.startswith("error"):
        kinds = (BARS, {"value": 10, "valueminus": 5})
        return [figure_of(line | {"error_x": bars | {"width": 9}, "error_y": bars}) for bars in kinds if line is LINE]
    marker = {"size": [9, 12, 15, 18], "line": {"width": 1, "color": [1, 2, 3, 4]}}
    plain = [figure_of(line | {"marker": marker}, **grouped), figure_of(line | {"fill": "toself"})]
    return plain + with_bars(line, path.partition(".")[0] if path.startswith("line") else "marker")


def layout_bases(line, path):
    parts = path.split(".")
    if parts[0] == "coloraxis":
        trace = line | {"marker": {"color": [1, 2, 3, 4], "coloraxis": "coloraxis"}}
        return [figure_of(trace, coloraxis=each["data"][0]["marker"]) for each in with_bars(line, "marker")]
    if "annotations" in parts:
        notes = {"annotations": [NOTE | {"z": 2}]}
        return [figure_of(line, scene=notes) if line is LINE_3D else figure_of(line, **notes)]
    if parts[0] == "shapes":
        return [figure_of(line, shapes=[BOX])]
    if parts[0] == "scene":
        scenes = [{parts[1]: axis} for axis in AXES] if parts[1].endswith("axis") else [{}]
        return [figure_of(line, scene=scene) for scene in scenes]
    if parts[0].endswith("axis"):
        other = "y" if parts[0] == "xaxis" else "x"
        axes = [AXIS | minor for minor in MINORS] if "minor" in parts else [*AXES, {"scaleanchor": other}]
        return [figure_of(line, **{parts[0]: axis, f"{other}axis": {"range": [0, 6]}}) for axis in axes]
    legend = {"title": {"text": "Key"}, "borderwidth": 1, "x": 0.4, "y": 0.6}
    title = {"text": "Title", "subtitle": {"text": "Under it"}, "x": 0.2}
    return [figure_of(line, legend=legend, title=title), *with_bars(line, "marker")]


def leaves(owner, prefix=""):
    for name in sorted(owner._valid_props):
        validator = owner._get_validator(name)
        kind = type(validator).__name__
        if kind in ("CompoundValidator", "TitleValidator"):
            yield from leaves(validator.data_class(), f"{prefix}{name}.")
        elif name in ("annotations", "shapes"):
            yield from leaves(validator.data_class(), f"{prefix}{name}.0.")
        else:
            yield prefix + name, validator


BY_NAME = {
    "family": ["DejaVu Serif"],
    "weight": ["bold"],
    "size": [21],
    "tickformat": [".2f"],
    "separators": [",."],
    "range": [[-2, 7]],
    "domain": [[0, 0.5]],
    "ticktext": [["a", "b"]],
    "tickvals": [[1.5, 2.5]],
    "width": [400],
    "height": [300],
    "nticks": [2],
    "legendgroup": ["a"],
    "legendrank": [2000],
    "matches": ["x", "y"],
    "scaleanchor": ["x", "y"],
    "axref": ["x"],
    "ayref": ["y"],
    "overlaying": ["free"],
    "facecolor": [["red"] * 4],
    "vertexcolor": [["red"] * 4],
    "alphahull": [0],
    "colorway": [["red"]],
} | dict.fromkeys("ijk", ([3],))
BY_KIND = {
    "Boolean": [True, False],
    "Color": ["#123456"],
    "Colorscale": [[[0, "red"], [1, "blue"]]],
    "Colorlist": [["red"]],
    "String": ["word"],
    "Dash": ["dot"],
    "ImageUri": ["logo.png"],
    "Angle": [30],
    "Any": [1.7],
    "InfoArray": [[0.1, 0.6]],
    "DataArray": [[2, 1, 0.5, 3], [[2, 1], [0.5, 3]]],
    "CompoundArray": [[{"name": "one"}]],
}


def trials(path, validator):
    """Values to set, of which at least one is not the default."""
    name, kind = path.rpartition(".")[2], type(validator).__name__.removesuffix("Validator")
    if name in BY_NAME:
        return BY_NAME[name]
    if kind == "Enumerated":
        return [value for value in validator.values if not str(value).startswith("/")]
    if kind == "Flaglist":
        return validator.flags
    if kind == "Subplotid":
        return [f"{validator.base}2"]
    if kind in ("Number", "Integer"):
        usual = (0.3, 3, 45, 0) if kind == "Number" else (3, 45, 1)
        low, high = (-np.inf, np.inf) if validator.min_val is None else (validator.min_val, validator.max_val)
        return [value for value in usual if low <= value <= high] or [low]
    return BY_KIND[kind]


def edited(spec, path, value):
    spec = copy.deepcopy(spec)
    *owners, last = path.split(".")
    part = spec
    for key in owners:
        part = part[int(key)] if key.isdigit() else part.setdefault(key, {})
    part[last] = value
    return spec


def ink(spec):
    """All that a painter would be given. With a plan, nothing is searched for."""
    sheet = sheet_of(spec, view="camera", plan=Plan())
    found = [sheet.width, sheet.height, sheet.background]
    for item in sheet.items:
        if isinstance(item, Text):
            found.append((item.line, item.at.round(3).tolist(), item.align, item.angle))
        else:
            found.append(vars(item) | {"parts": np.concatenate(item.parts).round(3).tolist()})
    return found


def fate_of(root, short, validator, before):
    path = f"layout.{short}" if root == "layout" else f"data.0.{short}"
    if NO_MEANING.search(path) or (root in ("surface", "mesh3d") and short == "text"):
        return "no meaning"
    figures, is_named = bases(root, short) or [figure_of(LINE_3D)], False
    for base in figures:
        for value in trials(short, validator):
            spec = edited(base, path, value)
            if re.sub(r"\.0\b", "[0]", path) in unused(spec, PAGE, View("camera")):
                is_named = True
                continue
            if repr(base) not in before:
                before[repr(base)] = ink(base)
            try:
                if ink(spec) != before[repr(base)]:
                    return "drawn"
            except CannotDrawError:
                return "refused"
        if is_named:
            try:
                Source(edited(base, path, trials(short, validator)[0]), PAGE)
            except CannotDrawError:
                return "refused"
            return "named"
    return "dropped"


@pytest.mark.slow
@pytest.mark.parametrize("root", ["layout", "scatter", "scatter3d", "surface", "mesh3d"])
def test_every_property_of_plotlys_is_drawn_or_named_or_refused(root):
    fates, before = collections.defaultdict(list), {}
    for path, validator in leaves(getattr(go, root.capitalize())()):
        fates[fate_of(root, path, validator, before)].append(path)
    print(root, {fate: len(paths) for fate, paths in fates.items()})
    assert not fates["dropped"], " ".join(fates["dropped"])
    assert min(len(fates[fate]) for fate in ("drawn", "named")) > 30


# The notice.


def test_one_notice_names_all_that_is_not_drawn(caplog):
    figure = chart(title={"text": "T", "y": 0.5}, xaxis_ticklabelshift=4, hovermode="x", scene_bgcolor="red")
    figure.update_traces(marker_maxdisplayed=2).add_annotation(x=50, y=5, text="a", valign="top")
    sheet = sheet_of(figure)
    [notice] = caplog.messages
    assert set(re.findall(r"(?:layout|data)[.\[][\w.\[\]]*\w", notice)) == {
        *("layout.title.y", "layout.xaxis.ticklabelshift", "layout.scene.bgcolor"),
        *("layout.annotations[0].valign", "data[0].marker.maxdisplayed"),
    }
    sheet_of(figure, plan=sheet.plan)
    assert len(caplog.messages) == 1


def test_a_setting_for_another_kind_of_figure_or_view_is_named(caplog):
    figure = viz.failure_surface(SOIL).update_layout(xaxis_title="Stress", scene_camera_eye_x=2)
    sheet_of(figure)
    assert ("layout.xaxis.title.text" in caplog.text, "layout.scene.camera" in caplog.text) == (True, True)
    viz.compose(viz.chi_curve(SOIL), chart(legend_x=0))
    assert "layout.legend.x of panel (b)" in caplog.text
    sheet_of(viz.flatten(viz.failure_surface(SOIL)).update_xaxes(showgrid=True))
    assert "layout.xaxis.showgrid" in caplog.text


def test_figures_that_nobody_edited_give_no_notice(caplog):
    fit = viz.fit(example("nonlinear"))
    grid = make_subplots(2, 2, shared_xaxes=True, subplot_titles=list("ABCD"), x_title="Stress", y_title="Up")
    for row, column in np.ndindex(2, 2):
        grid.add_scatter(y=[1, 2], row=row + 1, col=column + 1)
    ours = [FIGURES[name].build(fit) for name in ("surface", "circles", "suction", "sections", "wetting", "residuals")]
    ours.append(FIGURES["circles"].build(SOIL, suctions=range(0, 200, 20)))
    plain = [go.Figure(), go.Figure(go.Scatter(y=np.arange(3))), go.Figure(go.Surface(z=np.eye(2))), grid]
    for figure in (*ours, *plain, viz.flatten(ours[0]).to_dict()):
        sheet_of(figure)
    assert caplog.messages == []
    sheet = sheet_of(grid)
    for title, plane in zip("ABCD", sheet.overlay.planes, strict=True):
        box = box_of(sheet, title)
        assert (box[:, 0].mean(), box[0, 1]) == approx((plane.corners[:, 0].mean(), plane.corners[1, 1] + 4), abs=3)


# What authors commonly set.


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "size"),
    [
        ({}, (127, 95.25)),
        ({"width_mm": 90}, (90, 67.5)),
        ({"preset": "report"}, (160, 120)),
        ({"preset": "slide"}, (254, 190.5)),
        ({"height_mm": 60}, (80, 60)),
    ],
)
def test_width_and_height_give_the_size_or_the_proportions(options, size):
    for figure in (chart(), viz.failure_surface(SOIL)):
        data = viz.to_bytes(figure.update_layout(width=480, height=360), "pdf", engine="matplotlib", **options)
        [page] = pages(data)
        assert (page.size * 25.4 / 72, page.clipped()) == (approx(size, abs=0.1), "")


def test_a_size_that_no_page_has_says_why():
    with pytest.raises(viz.ExportError, match=r"26 mm wide.*Change its width"):
        sheet_of(chart(width=100))


@pytest.mark.parametrize(
    ("axis", "separators", "labels"),
    [
        ({}, None, ["0", "1500.5", "25000.0"]),
        ({}, ",.", ["0", "1500,5", "25.000,0"]),
        ({"separatethousands": True}, ", ", ["0", "1 500,5", "25 000,0"]),
        ({"tickformat": ",d"}, None, ["0", "1,500", "25,000"]),
        ({"tickformat": "~s"}, ",.", ["0", "1,5005k", "25k"]),
        ({"exponentformat": "E"}, None, ["0", "1.5005E+3", "2.5E+4"]),
    ],
)
def test_separators_and_tick_formats(axis, separators, labels):
    figure = chart(separators=separators, yaxis=axis | {"range": [0, 3e4], "tickvals": [0, 1500.5, 25000]})
    assert set(labels) <= set(texts(sheet_of(figure)))


def test_a_decimal_comma_reaches_our_own_labels():
    assert "c′ = 13,6 kPa" in texts(sheet_of(viz.mohr_circles(SOIL).update_layout(separators=",.")))


def test_a_format_for_dates_is_refused():
    with pytest.raises(CannotDrawError, match="%Y"):
        sheet_of(chart(xaxis_tickformat="%Y"))


def test_ticks_lines_and_grids():
    axis = {"ticks": "inside", "ticklen": 10, "tickcolor": "red", "mirror": "ticks", "dtick": 50, "linewidth": 3}
    minor = {"ticks": "inside", "dtick": 10, "showgrid": True, "griddash": "dot"}
    sheet = sheet_of(chart(xaxis=axis | {"minor": minor, "showgrid": False, "zeroline": False}, yaxis_visible=False))
    ticks = np.array([part for item in named(sheet, "axis") if item.colour == RED for part in item.parts])
    lengths = collections.Counter(np.diff(ticks[..., 1]).ravel().round(2).tolist())
    assert lengths == {6.48: 3, -6.48: 3, 1.8: 8, -1.8: 8}
    assert np.abs(shares(sheet, ticks) - 0.5).max() < 0.501
    [grid] = named(sheet, "grid")
    assert (bool(grid.dash), named(sheet, "axis")[0].width) == (True, approx(3 * 1.15 * PAGE.per_px))


@pytest.mark.parametrize("draw", [viz.mohr_circles, viz.failure_surface])
def test_an_axis_can_lose_its_line_and_ticks(draw):
    bare = {axis: {"showline": False, "ticks": ""} for axis in ("xaxis", "yaxis")}
    layout = {"scene": bare | {"zaxis": bare["xaxis"]}} if draw is viz.failure_surface else bare
    assert named(sheet_of(draw(SOIL).update_layout(layout)), "axis") == []


def test_slanted_labels_are_all_kept():
    names = [f"Borehole number {n}" for n in range(11)]
    sheet = sheet_of(chart(xaxis={"tickangle": -45, "tickvals": list(range(0, 101, 10)), "ticktext": names}))
    assert (set(names) <= set(texts(sheet)), text_of(sheet, names[0]).angle) == (True, 45)


def test_a_legend_stands_where_it_is_put():
    legend = {"x": 0.9, "y": 0.2, "xanchor": "right", "yanchor": "bottom", "borderwidth": 1, "bgcolor": "red"}
    sheet = sheet_of(chart(legend=legend | {"traceorder": "reversed"}))
    (_, bottom), (right, _) = shares(sheet, bounds(named(sheet, "border")))
    assert (right, bottom) == approx((0.9, 0.2))
    assert box_of(sheet, "Sand")[0, 1] > box_of(sheet, "Clay")[0, 1]
    assert any(isinstance(item, Fill) and item.colour == RED for item in sheet.items)


def test_a_legend_outside_is_clear_of_the_axes():
    under = sheet_of(chart(legend={"orientation": "h", "y": -0.02}))
    assert box_of(under, "Clay")[1, 1] == approx(box_of(under, "Sand")[1, 1])
    assert handle_of(under, "legend").box[1, 1] < box_of(under, "20")[0, 1]
    above, beside = (sheet_of(chart(legend=legend)) for legend in ({"orientation": "h", "y": 1.05}, {"x": 1.02}))
    assert shares(above, handle_of(above, "legend").box)[0, 1] > 1
    assert shares(beside, handle_of(beside, "legend").box)[0, 0] == approx(1.02)


def test_what_was_put_in_a_place_can_still_be_moved_and_planned():
    figure = chart(legend_x=1.02).add_annotation(name="mine", text="Mine", xref="paper", yref="paper", x=0.5, y=0.5)
    first = sheet_of(figure.update_annotations(showarrow=False))
    assert box_of(sheet_of(figure, plan=first.plan), "Clay") == approx(box_of(first, "Clay"), abs=0.01)
    moved = sheet_of(figure, style=viz.Style(moves={"figure/legend": [0.1, 0.9], "figure/mine": [0.6, 0.3]}))
    assert shares(moved, handle_of(moved, "legend").at) == approx([0.1, 0.9])
    assert shares(moved, handle_of(moved, "mine").at) == approx([0.6, 0.3])


def test_the_title_can_stand_at_the_left():
    sheet = sheet_of(chart(title={"text": "Cutting", "x": 0, "xref": "paper"}))
    assert box_of(sheet, "Cutting")[0, 0] == approx(frame_of(sheet)[0, 0])


@pytest.mark.parametrize("draw", [viz.mohr_circles, viz.failure_surface])
def test_a_note_under_the_plot_is_under_it(draw):
    note = {"xref": "paper", "yref": "paper", "x": 0.5, "y": -0.05, "showarrow": False}
    sheet = sheet_of(draw(SOIL).add_annotation(note, text="Source", opacity=0.5))
    assert box_of(sheet, "Source")[1, 1] < box_of(sheet, "Net normal")[0, 1]
    assert text_of(sheet, "Source").line[0].colour[3] == 0.5


def test_a_users_note_stays_where_it_is_put():
    figure = chart().add_annotation(text="Paper", xref="paper", yref="paper", x=0.5, y=0.4, showarrow=False)
    sheet = sheet_of(figure.add_annotation(text="Data", x=50, y=2, xshift=16, showarrow=False))
    assert shares(sheet, box_of(sheet, "Paper").mean(axis=0)) == approx([0.5, 0.4])
    assert values(sheet, box_of(sheet, "Data").mean(axis=0) - [16 * PAGE.per_px, 0]) == approx([50, 2])


def test_an_arrow_between_two_points():
    arrow = {"x": 80, "y": 8, "ax": 20, "ay": 4, "axref": "x", "ayref": "y", "text": "", "arrowwidth": 2}
    sheet = sheet_of(chart().add_annotation(arrow, arrowhead=0))
    [shaft] = named(sheet, "leader")
    assert (values(sheet, shaft.parts[0]), shaft.width) == (approx(np.array([[80, 8], [20, 4]])), 2 * PAGE.per_px)
    assert named(sheet, "arrow", Fill) == []
    assert len(named(sheet_of(chart().add_annotation(arrow, arrowside="end+start")), "arrow", Fill)) == 2


def test_error_bars_and_areas_widen_an_automatic_range():
    bars = {"array": [1, 4], "arrayminus": [2, 0.5], "width": 0}
    sheet = sheet_of(go.Figure(go.Scatter(x=[1, 2], y=[5, 6], error_y=bars, fill="tozeroy", name="a")))
    assert values(sheet, np.array(lines_of(sheet, "error bars")))[..., 1] == approx(np.array([[3, 6], [5.5, 10]]))
    assert values(sheet, named(sheet, "a", Fill)[0].parts[0])[:, 1] == approx([5, 6, 0, 0])
    band = sheet_of(chart().update_traces(fill="tonexty", selector=1))
    assert values(band, named(band, "Sand", Fill)[0].parts[0])[:, 1] == approx([1, 3, 9, 9, 2, 1])


def test_lines_and_bands_across_a_panel_keep_their_labels(caplog):
    figure = chart().add_hline(y=5, annotation_text="Limit").add_vrect(20, 40, label={"text": "Wet"}, fillcolor="red")
    sheet = sheet_of(figure)
    (_, bottom), (right, _) = values(sheet, box_of(sheet, "Limit"))
    assert (bottom, right) == approx((5.05, 99.7), abs=0.1)
    assert (values(sheet, box_of(sheet, "Wet").mean(axis=0)), caplog.messages) == (approx([30, 5]), [])


def test_an_axis_of_ours_can_be_made_logarithmic(caplog):
    figure = viz.mohr_circles(SOIL, sigma3=[50], suctions=[100])
    high = figure.layout.xaxis.range[1]
    sheet = sheet_of(figure.update_xaxes(type="log"))
    assert 10 ** sheet.overlay.planes[0].values[1, 0] == approx(high)
    stress, shear = values(sheet, np.vstack(lines_of(sheet, "Envelopes")))[1:].T
    assert shear == approx(SOIL.shear_strength(10**stress, 100), rel=1e-3)
    assert (len(stress) > 10, "100 kPa" in texts(sheet), caplog.messages) == (True, True, [])


def test_what_a_log_axis_cannot_hold_is_named(caplog):
    figure = viz.failure_surface(example("triaxial")).update_scenes(yaxis_type="log")
    assert "0 kPa" not in texts(sheet_of(figure))
    assert "A log axis has no zero" in caplog.text


def wide_plan():
    suction = [0, 0, 100, 100, 3000, 3000, 100_000, 100_000]
    tests = viz.Tests(suction=suction, net_stress=[50, 150] * 4, shear_stress=[40, 95, 41, 97, 44, 99, 180, 240])
    return viz.strength_contours(tests, hide=["key"])


def heights(sheet, name):
    return np.unique(np.vstack([part for dots in named(sheet, name, Dots) for part in dots.parts])[:, 1].round(3))


def test_a_users_points_stand_at_their_values_on_a_log_axis_that_holds_zero():
    figure = wide_plan().add_scatter(x=[100] * 4, y=[0, 20, 100, 3000], mode="markers", name="Own", showlegend=False)
    sheet = sheet_of(figure)
    zero, first, middle, _ = heights(sheet, "Test points")
    assert heights(sheet, "Own") == approx([zero, zero + 0.2 * (first - zero), first, middle], abs=0.01)


def test_a_log_axis_that_holds_zero_can_be_made_linear_or_given_a_range_in_kpa():
    sheet = sheet_of(wide_plan().update_yaxes(type="linear"))
    found = heights(sheet, "Test points")
    assert (found - found[0]) / np.ptp(found) == approx([0, 0.001, 0.03, 1], abs=2e-5)
    assert found[0] == approx(frame_of(sheet)[:, 1].min(), abs=0.005)
    sheet = sheet_of(wide_plan().update_yaxes(range=[0, 3000]))
    assert heights(sheet, "Test points")[[0, -1]] == approx(np.sort(frame_of(sheet)[:, 1])[[0, -1]], abs=0.01)


def test_inside_ticks_keep_both_zeros():
    figure = viz.mohr_circles(SOIL).update_xaxes(ticks="inside").update_yaxes(ticks="inside")
    assert texts(sheet_of(figure)).count("0") == 2


def test_a_log_axis_of_ours_can_be_made_linear():
    figure = viz.suction_envelope(viz.fit(example("nonlinear")), log=True)
    sheet = sheet_of(copy.deepcopy(figure).update_xaxes(type="linear"))
    assert sheet.overlay.planes[0].values[:, 0] == approx([0, 10 ** figure.layout.xaxis.range[1]])


@pytest.mark.parametrize(("given", "decades"), [([1, 120], [0, np.log10(120)]), ([0, 3], [0, 3])])
def test_a_log_range_is_in_decades_if_it_can_be(given, decades):
    sheet = sheet_of(chart(xaxis={"type": "log", "range": given}))
    assert sheet.overlay.planes[0].values[:, 0] == approx(decades)
    assert any(isinstance(item, Dots) for item in sheet.items)


@pytest.mark.parametrize("axis", ["xaxis", "zaxis"])
def test_circles_stay_round_when_a_scenes_range_is_changed(axis):
    figure = viz.failure_surface(SOIL, sigma3=[50], suctions=[0], hide=["marks", "kf"])
    high = get(figure.to_dict(), f"layout.scene.{axis}.range")[1]
    circle = np.vstack(lines_of(sheet_of(figure.update_scenes({axis: {"range": [0, 2 * high]}})), "Mohr circles"))
    assert np.ptp(circle[:, 0]) == approx(2 * np.ptp(circle[:, 1]), rel=2e-3)
