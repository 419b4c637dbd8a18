"""Figures in a caller's matplotlib axes, changed with matplotlib's usual calls and read back from the drawn picture."""

import io
import pickle

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from pdfs import pages
from pytest import approx
from samples import MODELS, example, peak_fit, scattered_soil

import viz
from viz.export.in_axes.panel import Panel

SOIL = viz.Linear(10, 30, 15)
TAN_PHI = np.tan(np.radians(30))
# With σ3 = 50 kPa and no suction, σ1 = 3 σ3 + 2 √3 c′.
RADIUS = (2 * 50 + 2 * np.sqrt(3) * 10) / 2


def circles(**options):
    return viz.mohr_circles(SOIL, sigma3=[50], suctions=[0], **options)


def drawn(figure, layout=None, **options):
    return viz.to_matplotlib(figure, Figure((6, 4.5), layout=layout).subplots(), **options)


def pixels(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[::-1, :, :3].astype(int)


def has_colour_at(ax, x, y):
    image = pixels(ax.figure)
    across, up = ax.transData.transform((x, y)).astype(int)
    return np.ptp(image[up - 1 : up + 2, across - 1 : across + 2], axis=-1).max() > 60


def printed(figure):
    output = io.BytesIO()
    figure.savefig(output, format="pdf")
    return pages(output.getvalue())[0].text


def tick_texts(axis):
    low, high = sorted(axis.get_view_interval())
    ticks = zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=True)
    return [text.get_text() for value, text in ticks if low <= value <= high]


def is_all_on_paper(figure):
    figure.draw_without_rendering()
    ink, paper = figure.get_tightbbox().get_points(), figure.bbox_inches.get_points()
    return (ink[0] > paper[0] - 0.02).all() and (ink[1] < paper[1] + 0.02).all()


CHANGES = {
    "none": lambda ax: None,
    "xlim": lambda ax: ax.set_xlim(0, 400),
    "both limits": lambda ax: ax.set(xlim=(15, 140), ylim=(10, 80)),
    "inverted": lambda ax: (ax.invert_xaxis(), ax.invert_yaxis()),
    "log": lambda ax: ax.set_xscale("log"),
    "far point": lambda ax: ax.plot([500], [300], "k*"),
    "twin": lambda ax: ax.twinx().plot([0, 100], [0, 0], "k"),
    "tight": lambda ax: ax.figure.tight_layout(),
    "resized": lambda ax: ax.figure.set_size_inches(4, 5),
}


@pytest.mark.parametrize("change", CHANGES)
def test_lines_stay_at_their_values_and_circles_round(change):
    ax = drawn(circles())
    CHANGES[change](ax)
    assert has_colour_at(ax, 20, 10 + 20 * TAN_PHI) and has_colour_at(ax, 50 + RADIUS, RADIUS)
    assert not has_colour_at(ax, 50 + RADIUS, RADIUS / 2)
    across, up = np.abs(np.diff(ax.transData.transform([(10, 10), (20, 20)]), axis=0))[0]
    assert across == approx(up, rel=0.01) or change == "log"
    assert ax.bbox.height > 100


def test_the_callers_limits_ticks_and_words_are_the_ones_printed():
    ax = drawn(circles())
    assert "Netnormalstress" in printed(ax.figure)
    ax.set(xlim=(0, 400), xticks=[0, 222, 400], xlabel="Spannung", title="Lehm")
    text = printed(ax.figure)
    assert "Netnormalstress" not in text and all(words in text for words in ("Spannung", "Lehm", "222", "=10kPa"))
    assert ax.transAxes.inverted().transform(ax.transData.transform((200, 0)))[0] == approx(0.5)


def test_the_range_is_the_figures_until_something_is_plotted_outside():
    ax = drawn(circles(max_stress=300))
    ax.plot([100], [20], "k*")
    assert ax.get_xlim() == approx((0, 300))
    ax.plot([450], [20], "k*")
    assert ax.get_xlim()[0] == 0 and ax.get_xlim()[1] > 450


def test_what_the_figures_range_cut_off_is_there_when_the_range_is_widened():
    ax = drawn(circles().update_xaxes(range=[0, 80]))
    ax.set_xlim(0, 200)
    assert has_colour_at(ax, 50 + RADIUS, RADIUS)


def test_a_label_goes_with_what_it_names():
    ax = drawn(circles().add_annotation(x=150, y=20, text="Here", showarrow=False))
    assert "Here" in printed(ax.figure)
    ax.set_xlim(0, 100)
    assert "Here" not in printed(ax.figure)


def test_values_are_in_the_unit_of_the_axis():
    ax = drawn(circles(unit="MPa"))
    assert "MPa" in ax.get_xlabel() and has_colour_at(ax, (50 + RADIUS) / 1000, RADIUS / 1000)
    assert "0,05" in tick_texts(drawn(circles(unit="MPa"), decimal_mark="comma").xaxis)


def test_a_shared_axis_lines_up_and_keeps_circles_round():
    ours, theirs = Figure((6, 4), layout="constrained").subplots(2, sharex=True)
    viz.to_matplotlib(circles(), ours)
    theirs.set_xlim(0, 350)
    assert has_colour_at(ours, 50 + RADIUS, RADIUS)
    assert ours.transData.transform((200, 0))[0] == approx(theirs.transData.transform((200, 0))[0], abs=1)
    assert np.diff(ours.transData.transform([(0, 0), (9, 9)]), axis=0)[0] @ [1, -1] == approx(0, abs=0.1)
    with pytest.raises(viz.ExportError, match="one unit"):
        viz.to_matplotlib(circles(unit="MPa"), theirs)


def test_a_limit_that_gives_way_to_round_circles_is_told_of(caplog):
    ax = drawn(circles())
    ax.twinx()
    ax.set_ylim(0, 30)
    ax.figure.draw_without_rendering()
    assert "set_aspect('auto')" in caplog.text
    ax.set(aspect="auto", ylim=(0, 30))
    ax.figure.draw_without_rendering()
    assert ax.get_ylim() == (0, 30)


@pytest.mark.parametrize("scale", [None, "linear", "log"])
def test_a_log_axis_that_holds_zero_takes_true_values(scale):
    figure = viz.suction_envelope(peak_fit(), log=True, net_stress=100)
    ax = drawn(figure)
    assert tick_texts(ax.xaxis) == ["0", "1", "10", "100"]
    if scale:
        ax.set_xscale(scale)
    suction, strength = max((line.get_xydata() for line in ax.lines), key=len)[:-1].T
    assert suction.min() == approx(0, abs=1e-9)
    assert strength == approx(peak_fit().shear_strength(net_stress=100, suction=np.maximum(suction, 0)), abs=0.05)
    assert is_all_on_paper(ax.figure)


def test_a_short_stretch_of_a_log_axis_has_numbers():
    ax = drawn(viz.suction_envelope(peak_fit(), log=True))
    ax.set_xlim(120, 180)
    assert tick_texts(ax.xaxis) == ["120", "140", "160", "180"]


def test_a_new_legend_has_our_entries_and_the_callers():
    ax = drawn(viz.suction_envelope({"Silt": SOIL, "Clay $5": MODELS["vilar"]}).update_layout(showlegend=True))
    ours = [text.get_text() for text in ax.get_legend().get_texts()]
    ax.plot([50], [20], "k*", label="Field vane")
    assert {text.get_text() for text in ax.legend().get_texts()} == {*ours, "Field vane"}
    assert "Clay$5" in printed(ax.figure)


def test_the_shading_of_untested_suctions_runs_on():
    ax = drawn(viz.suction_envelope(viz.fit(example("nonlinear"), "vilar"), max_suction=500))
    ax.set(xlim=(0, 1000), ylim=(0, 600))
    image = pixels(ax.figure)
    tested, untested = (image[tuple(ax.transData.transform((x, 300)).astype(int)[::-1])] for x in (200, 900))
    assert tested.min() == 255 > untested.max()


def test_panels_take_axes_in_reading_order_and_share_their_suction():
    top, bottom = Figure().subplots(2)
    assert viz.to_matplotlib(viz.suction_envelope(peak_fit(), with_retention=True), [top, bottom]) is top
    assert "saturation" in top.get_ylabel() and "strength" in bottom.get_ylabel()
    bottom.set_xlim(0, 77)
    assert top.get_xlim() == (0, 77)
    with pytest.raises(viz.ExportError, match="2 panels, and 3 axes"):
        viz.to_matplotlib(viz.suction_envelope(peak_fit(), with_retention=True), Figure().subplots(3))


FIGURES = {
    "labels at the ends of lines": lambda: viz.stress_strain(example("undrained-logs")),
    "contours": lambda: viz.strength_contours(viz.fit(example("nonlinear"), "vilar")),
    "colour bar": lambda: viz.effective_stress_plot(peak_fit()),
    "depth": lambda: viz.depth_profile(viz.read_sets("example:two-strata", stratum="TILL", set="triaxial")),
    "composed": lambda: viz.compose(circles(), viz.suction_envelope(SOIL), columns=2, title="Silt"),
}


@pytest.mark.parametrize("layout", [None, "constrained", "tight_layout", "no margins"])
@pytest.mark.parametrize("name", FIGURES)
def test_all_text_is_on_the_paper(name, layout):
    figure = Figure((7, 4.5), layout="constrained" if layout == "constrained" else None)
    viz.to_matplotlib(FIGURES[name](), figure.add_axes((0, 0, 1, 1)) if layout == "no margins" else figure.subplots())
    if layout == "tight_layout":
        figure.tight_layout()
    assert is_all_on_paper(figure)


def test_black_and_white_has_no_colour():
    assert np.ptp(pixels(drawn(FIGURES["colour bar"](), black_and_white=True).figure), axis=-1).max() < 12


def test_a_figure_can_be_pickled():
    ax = pickle.loads(pickle.dumps(drawn(circles()).figure)).axes[0]
    ax.set_xlim(0, 400)
    assert has_colour_at(ax, 50 + RADIUS, RADIUS)


@pytest.mark.parametrize(
    "change",
    [
        lambda ax: ax.set_xlim(0, 400),
        lambda ax: ax.set(ylim=(0, 400)),
        lambda ax: ax.set_xlabel("Stress"),
        lambda ax: ax.set_yscale("log"),
        lambda ax: ax.set_xticks([0, 50]),
        lambda ax: ax.invert_yaxis(),
        lambda ax: ax.twinx(),
        lambda ax: ax.axis((0, 1, 0, 1)),
        lambda ax: ax.xaxis.set_inverted(True),
        lambda ax: ax.xaxis.set_label_text("Stress"),
        lambda ax: ax.figure.add_subplot(sharex=ax),
        lambda ax: ax.set_axis_on(),
    ],
)
def test_a_3d_figure_refuses_what_it_cannot_follow(change):
    ax = drawn(viz.failure_surface(SOIL))
    with pytest.raises(viz.ExportError, match="fixed picture"):
        change(ax)
        ax.figure.draw_without_rendering()


def test_a_3d_figure_takes_a_title_and_points_on_its_front_plane():
    ax = drawn(viz.failure_surface(SOIL, max_stress=200), "constrained")
    ax.plot([100], [0], "k*")
    ax.set_title("Lehm")
    assert "Lehm" in printed(ax.figure)
    ax.figure.draw_without_rendering()
    tick = min((text.get_window_extent() for text in ax.texts if text.get_text() == "100"), key=lambda box: box.y0)
    assert np.mean(tick.intervalx) == approx(ax.transData.transform((100, 0))[0], abs=3)


def test_points_on_a_view_with_no_front_plane_are_refused():
    ax = drawn(viz.failure_surface(SOIL), view="camera")
    ax.figure.draw_without_rendering()
    ax.plot([100], [20], "k*")
    with pytest.raises(viz.ExportError, match="add_scatter3d"):
        ax.figure.draw_without_rendering()


def test_the_remedies_for_a_3d_figure_work():
    figure = viz.failure_surface(SOIL, axes={"stress": {"high": 400}})
    figure.update_scenes(xaxis_title_text="Spannung", xaxis_dtick=80)
    text = printed(drawn(figure).figure)
    assert all(words in text for words in ("Spannung", "320", "400"))


@pytest.mark.parametrize("first", [circles, lambda: viz.failure_surface(SOIL)])
def test_axes_hold_one_figure_until_they_are_cleared(first):
    ax = drawn(first())
    with pytest.raises(viz.ExportError, match="already hold"):
        viz.to_matplotlib(circles(), ax)
    ax.clear()
    viz.to_matplotlib(circles(), ax).set(xlim=(0, 400), xlabel="Spannung")
    assert has_colour_at(ax, 50 + RADIUS, RADIUS) and "Spannung" in printed(ax.figure)


def test_axes_of_another_kind_are_refused():
    with pytest.raises(viz.ExportError, match="plain matplotlib axes"):
        viz.to_matplotlib(viz.failure_surface(SOIL), Figure().add_subplot(projection="3d"))


def test_labels_keep_off_the_colour_bar_when_the_limits_change():
    ax = drawn(viz.kf_lines(viz.fit(scattered_soil())), "constrained")
    ax.set_xlim(0, 200)
    pixels(ax.figure)
    (bar,) = ax.child_axes
    (labels,) = [child for child in ax.get_children() if isinstance(child, Panel)]
    assert len(labels.artists) >= 3 and labels.get_window_extent().x1 <= bar.bbox.x0
