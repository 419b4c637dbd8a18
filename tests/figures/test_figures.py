"""What the figures hold."""

import numpy as np
import pytest
from figure_parts import layer, words
from pytest import approx
from samples import CURVE, MODELS, example, scattered_soil, synthetic

import viz
from viz.figures.registry import FIGURES
from viz.figures.subject import subjects

OF_ANY_MODEL = {"surface", "kf-surface", "contours", "circles", "kf", "suction", "sections", "wetting", "safety"}
OF_ONE_PHI = {"phi-b", "chi", "suction-stress"}
OF_A_CURVE = {"swcc", "predictions", "prediction-surfaces"}
OF_TESTS = {"predicted", "residuals", "results"}


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_model_is_drawn_in_every_figure(model):
    fit = viz.fit(synthetic(model, triaxial=True), model.name, retention=model.curve and CURVE)
    of_model = OF_ANY_MODEL | (OF_ONE_PHI if model.has_one_phi else set()) | (OF_A_CURVE if model.curve else set())
    of_fit = of_model | OF_TESTS | ({"effective"} if model.has_one_phi else set())
    for subject, expected in zip(subjects([fit, model]), (of_fit, of_model), strict=True):
        assert {name for name, kind in FIGURES.items() if kind.suits(subject)} == expected
        assert [name for name in expected if not FIGURES[name].build(subject)["data"]] == []
    stress, suction, strength = layer(viz.failure_surface(model), "surface", "mesh3d").T
    assert strength == approx(model.shear_strength(stress, suction))


def test_circles_stand_at_their_suction_and_are_round():
    figure = viz.failure_surface(viz.fit(example("triaxial")))
    stress, suction, shear = layer(figure, "circles")[-61:].T
    assert (np.hypot(stress - 86, shear), suction) == (approx(56), approx(60))
    scene = figure.layout.scene
    assert scene.aspectratio.x / scene.xaxis.range[1] == approx(scene.aspectratio.z / scene.zaxis.range[1])
    assert (scene.xaxis.range[0], scene.yaxis.range[0], scene.zaxis.range[0]) == (0, 0, 0)
    assert viz.mohr_circles(example("triaxial")).layout.yaxis.scaleanchor == "x"


@pytest.mark.parametrize("name", ["surface", "contours", "circles", "envelopes", "kf", "tangents", "cohesion", "marks"])
def test_a_layer_can_be_turned_off(name):
    def layers(**options):
        figure = viz.failure_surface(example("triaxial"), contour_step=10, **options)
        return {trace.meta["layer"] for trace in figure.data}

    goes_with_it = {"surface": {"contours"}, "circles": {"base lines"}}.get(name, set())
    assert layers() - layers(hide=[name]) == {name} | goes_with_it


def test_direct_shear_points_drop_to_the_surface():
    fit = viz.fit(example("nonlinear"))
    on_plane = 10.594 + 100 * np.tan(np.radians(25.369)) + 10 * np.tan(np.radians(20.339))
    assert layer(viz.failure_surface(fit), "points")[:2] == approx(
        np.array([[100, 10, 55], [100, 10, on_plane]]), abs=0.01
    )


def test_the_untested_part_of_a_surface_is_fainter():
    sheets = [
        t for t in viz.failure_surface(example("sand")).data if t.type == "mesh3d" and t.meta["layer"] == "surface"
    ]
    strongest = max(sheets, key=lambda sheet: sheet.opacity)
    assert (len(sheets), min(strongest.y), max(strongest.y)) == (2, 40, 120)


def test_scattered_suctions_get_no_long_legend_and_a_colour_bar_only_where_they_have_no_axis():
    for figure, has_bar in (
        (viz.failure_surface(scattered_soil(), all_circles=True), False),
        (viz.mohr_circles(scattered_soil()), True),
    ):
        assert len(layer(figure, "circles")) == 32 * 61
        listed = [trace for trace in figure.data if trace.showlegend]
        assert not any(letter.isdigit() for trace in listed for letter in trace.name)
        assert sum(not trace.meta["switch"] for trace in listed) <= 4
        assert any("marker" in trace and trace.marker.showscale for trace in figure.data) == has_bar


def test_kf_lines_give_d_and_alpha():
    assert "0 kPa: <i>d</i> = 13.3 kPa, <i>α</i> = 18.4°" in words(viz.kf_lines(example("triaxial")))


def test_values_that_were_not_fitted_are_called_so():
    by_hand = viz.fit(example("sand"), hold={"cohesion": 3, "phi": 25, "phi_b": 10})
    assert all("Not fitted" in words(draw(by_hand)) for draw in (viz.failure_surface, viz.mohr_circles, viz.kf_lines))
    assert "Not fitted" not in words(viz.failure_surface(example("sand")))


def test_scattered_suctions_have_no_lines_of_their_own():
    with pytest.raises(viz.InputError, match="needs a few suctions"):
        viz.mohr_circles(scattered_soil(), per_level=True)


def test_a_display_unit_only_relabels():
    in_kpa, in_bar = (viz.mohr_circles(example("triaxial"), unit=unit) for unit in ("kPa", "bar"))
    assert layer(in_bar, "circles") == approx(layer(in_kpa, "circles") / 100)
    assert in_bar.layout.xaxis.title.text.endswith("(bar)")
    assert "0.136 bar" in words(in_bar)


def test_total_circles_lie_the_excess_pore_pressure_to_the_right():
    tests = viz.Tests(sigma3=[50, 100], deviator=[100, 200], excess_pore_pressure=[50, 100])
    assert layer(viz.mohr_circles(tests), "total")[0] == approx((100, 0))


def test_wetting_says_where_it_fails():
    model = viz.Linear(0, 30, 30)
    assert "Fails at a suction of 30 kPa" in words(viz.wetting_path(model, state=(50, 210, 100)))
    assert "Does not fail" in words(viz.wetting_path(model, state=(50, 100, 100)))


def test_a_nearly_level_retention_curve_can_be_drawn():
    assert layer(viz.retention_curve(viz.VanGenuchten(1e7, 1 + 1e-8)), "envelopes")[:, 1] == approx(1, abs=1e-5)


def test_a_name_stays_text():
    name = '<a href="x">$5 & %{y}$</a>'
    tests = viz.Tests(sigma3=[10, 30], sigma1=[60, 100], names=[name, "B"])
    hover = next(trace for trace in viz.mohr_circles(tests).data if trace.hovertext).hovertext[0]
    assert not {"<a", "$", "%{"} & {hover[i : i + n] for i in range(len(hover)) for n in (1, 2)}


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: viz.kf_lines(example("nonlinear")), "Direct shear tests give no p and q"),
        (lambda: viz.stress_strain(example("triaxial")), "needs raw logs"),
        (lambda: viz.retention_curve(MODELS["linear"]), "no retention curve"),
        (lambda: viz.failure_surface(MODELS["linear"], hide=["cirles"]), "no layer 'cirles'"),
        (lambda: viz.suction_envelope(example("undrained-logs")), "phi_b is not determined"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(draw, message):
    with pytest.raises(viz.InputError, match=message):
        draw()


def test_a_figure_says_what_was_held_and_what_was_left_out():
    tests = scattered_soil()
    chosen = viz.suction_envelope(viz.fit(tests.without(3), hold={"cohesion": 5}))
    assert words(chosen).count("(held)") == 1 and "5 kPa (held)" in words(chosen)
    assert "Grey: left out of the fit" in [trace.name for trace in chosen.data if trace.showlegend]
    typed = viz.fit(tests, hold={"cohesion": 5, "phi": 30, "phi_b": 15})
    for fit in (viz.fit(tests), typed):
        figure = viz.suction_envelope(fit)
        assert "held" not in words(figure) and not any("Grey" in trace.name for trace in figure.data)


@pytest.mark.parametrize("draw", [viz.mohr_circles, viz.kf_lines])
def test_a_figure_with_no_legend_explains_grey_tests_in_its_key(draw):
    assert words(draw(viz.fit(scattered_soil().without(3)))).count("Grey: left out of the fit") == 1
    assert "Grey" not in words(draw(viz.fit(scattered_soil())))


def test_plotlys_view_names_a_line_where_it_leaves_by_the_top():
    tests = synthetic(viz.Linear(10, 30, 15), suctions=(0, 100, 200), stresses=(50, 150), triaxial=True)
    figure = viz.mohr_circles(viz.Linear(10, 30, 45), tests)
    top = figure.layout.yaxis.range[1]
    [name] = [note for note in figure.layout.annotations if note.text.split() == ["200", "kPa"]]
    assert (name.y, 10 + name.x * np.tan(np.radians(30)) + 200) == approx((top, top))
