"""A programme of logs: a row for each channel that moves, a column for each suction, and paths over their shadows."""

import dataclasses

import numpy as np
import pytest
from figure_parts import layer, words
from pytest import approx

import viz

STRAIN = np.linspace(0, 20, 41)
# It peaks at a strain of 5%.
RISE = np.where(STRAIN < 5, STRAIN / 5 * np.exp(1 - STRAIN / 5), 0.8 + 0.2 * np.exp((5 - STRAIN) / 2))


def peak(stress, suction):
    """For c' 10, phi' 30 and phi_b 15."""
    return 2 * stress + 2 * np.sqrt(3) * (10 + suction * np.tan(np.radians(15)))


def programme(suctions=(0, 100, 300), stresses=(50, 100, 200), *, lost=0.0, states=None, **channels):
    """By its peak, each test has `lost` that share of its suction."""
    paths = []
    for suction, stress in states or [(suction, stress) for suction in suctions for stress in stresses]:
        moving = suction * (1 - lost * np.minimum(STRAIN / 5, 1))
        deviator, radial = peak(stress, moving[-1]) * RISE, np.full(len(STRAIN), float(stress))
        paths.append(viz.StressPath(f"file-{len(paths)}", STRAIN, deviator, radial, moving, failure=10, **channels))
    return at_failure(paths)


def at_failure(paths, **more):
    sigma3, deviator, suction = np.array(
        [[each[p.failure] for each in (p.radial, p.deviator, p.suction)] for p in paths]
    ).T
    return viz.Tests(sigma3=sigma3, deviator=deviator, suction=suction, paths=paths, **more)


def critical(tests):
    return at_failure([dataclasses.replace(path, failure=-1) for path in tests.paths], is_critical=True)


def rows(figure):
    """From the top."""
    return [axis.title.text.split(",")[0].split(" (")[0] for axis in figure.select_yaxes() if axis.title.text][::-1]


def headings(figure):
    return [note.text for note in figure.layout.annotations if note.name.startswith("heading")]


def curves(figure):
    return [trace for trace in figure.data if trace.meta["layer"] == "paths"]


def legend(figure):
    return [trace.name for trace in figure.data if trace.showlegend]


def test_each_suction_has_a_column_and_each_confinement_a_colour():
    figure = viz.stress_strain(programme())
    assert headings(figure) == [f"<i>ψ</i> = {suction} kPa" for suction in (0, 100, 300)]
    for axis, suction in (("x", 0), ("x2", 100), ("x3", 300)):
        own = [trace for trace in curves(figure) if trace.xaxis == axis]
        assert [max(trace.y[:-1]) for trace in own] == approx([peak(stress, suction) for stress in (50, 100, 200)])
        assert [trace.name.rpartition(" = ")[2] for trace in own] == ["50 kPa", "100 kPa", "200 kPa"]
    assert len({(trace.name, trace.line.color) for trace in curves(figure)}) == 3
    assert len({axis.range for axis in figure.select_yaxes()}) == 1
    assert "file-" not in words(figure) and curves(figure)[0].hovertext[0] == "file-0"
    assert headings(viz.stress_strain(programme(), panels=False)) == []


def test_a_falling_suction_is_drawn_and_its_start_heads_the_column():
    figure = viz.stress_strain(programme((100, 300), lost=0.4))
    assert rows(figure) == ["Deviator stress", "Matric suction"]
    assert headings(figure) == [f"<i>ψ</i><sub>0</sub> = {suction} kPa" for suction in (100, 300)]
    assert [(trace.y[0], trace.y[-2]) for trace in curves(figure) if trace.yaxis == "y3"] == [(300, approx(180))] * 3


def test_a_channel_that_only_wanders_has_no_panel():
    noise = np.random.default_rng(0).uniform(-1, 1, len(STRAIN))
    steady = {"volume_strain": 0.01 * noise, "saturation": 0.7 + 0.001 * noise, "pore_pressure": 200 + 0.3 * noise}
    paths = [dataclasses.replace(path, suction=path.suction + 0.3 * noise) for path in programme(**steady).paths]
    assert rows(viz.stress_strain(at_failure(paths))) == ["Deviator stress"]


def test_void_ratio_stands_in_for_volume_strain_and_any_channel_can_be_hidden():
    wetting = {"saturation": 0.6 + STRAIN / 200, "water_content": 0.15 + STRAIN / 2000}
    tests = programme(volume_strain=STRAIN / 10, void_ratio=0.7 - 0.0017 * STRAIN, **wetting)
    figure = viz.stress_strain(tests)
    assert rows(figure) == ["Deviator stress", "Volume strain", "Degree of saturation", "Water content"]
    assert next(trace.y[-2] for trace in curves(figure) if trace.yaxis == "y2") == approx(70)
    assert rows(viz.stress_strain(tests, hide="volume-change,saturation,water-content")) == [
        "Deviator stress",
        "Void ratio",
    ]


def test_starting_stresses_that_are_nearly_equal_share_a_name():
    figure = viz.stress_strain(programme(states=[(99, 49), (101, 100), (200, 51), (200, 100)]))
    assert headings(figure) == ["<i>ψ</i> = 100 kPa", "<i>ψ</i> = 200 kPa"]
    assert [name.rpartition(" = ")[2] for name in legend(figure)] == ["50 kPa", "100 kPa", "Failure"]


def test_unplanned_suctions_go_by_confinement_with_a_colour_bar():
    figure = viz.stress_strain(programme(states=list(zip(np.geomspace(13, 470, 9), [50, 100, 200] * 3, strict=True))))
    assert [text.rpartition("<br>")[2] for text in headings(figure)] == ["50 kPa", "100 kPa", "200 kPa"]
    assert any(trace.meta["layer"] == "colour bar" for trace in figure.data)


def test_logs_at_one_state_go_by_their_names():
    assert all(f"file-{n}" in words(viz.stress_strain(programme(states=[(0, 100)] * 2))) for n in (0, 1))


def test_peak_and_critical_state_share_their_curves():
    tests = programme()
    figure = viz.stress_strain([critical(tests), tests])
    assert (len(curves(figure)), legend(figure)[-2:]) == (9, ["Peak", "Critical state"])
    marks = [trace for trace in figure.data if trace.meta["layer"] == "points" and trace.x[0] is not None]
    assert (
        sorted((trace.x[0], trace.marker.symbol) for trace in marks) == [(5, "circle")] * 9 + [(20, "circle-open")] * 9
    )


def test_other_soils_logs_have_their_own_columns():
    figure = viz.stress_strain({"Sand": programme([0], (50, 100)), "Silt": programme([0], (60, 120))})
    assert (headings(figure), len(curves(figure))) == (["Sand", "Silt"], 4)


def test_the_stages_of_a_specimen_stay_on_one_strain_axis():
    paths = programme(states=[(suction, stress) for stress in (50, 200) for suction in (25, 100, 300)]).paths
    staged = [dataclasses.replace(path, strain=path.strain / 5 + 4 * (i % 3)) for i, path in enumerate(paths)]
    figure = viz.stress_strain(at_failure(staged))
    spans = [(trace.xaxis, trace.x[0], trace.x[-2]) for trace in curves(figure)]
    assert spans == [(axis, start, start + 4) for axis in ("x", "x2") for start in (0, 4, 8)]


@pytest.mark.parametrize(("width", "count"), [(190, 4), (90, 0)])
def test_twelve_logs_print_with_labels_where_there_is_room(width, count):
    tests = programme((0, 25, 75, 300), volume_strain=STRAIN / 10)
    svg = viz.save(viz.stress_strain(tests), "logs.svg", width_mm=width).read_text("utf-8")
    assert svg.count(">200 kPa<") == count


@pytest.mark.parametrize("draw", [viz.kf_surface, viz.failure_surface])
def test_a_path_whose_suction_falls_stands_on_its_shadow(draw):
    tests = programme([300, 100], (50, 150), lost=0.4)
    figure = draw(tests)
    path, shadow = (
        np.array([trace.x, trace.y, trace.z], float).T[:11]
        for trace in curves(figure)
        if trace.name in legend(figure)[-2:]
    )
    radius = peak(50, 180) / 2
    end = [50 + radius, 180, radius] if draw is viz.kf_surface else [50 + radius / 2, 180, radius * np.sqrt(3) / 2]
    assert path[[0, -1]] == approx(np.array([[50, 300, 0], end]))
    assert shadow == approx(path * [1, 1, 0])
    assert figure.layout.scene.yaxis.range[1] >= 300
    both = draw([tests, critical(tests)])
    assert sum(trace.type == "mesh3d" for trace in curves(both)) == 4


def test_a_drained_path_has_a_line_down_from_its_failure():
    figure = viz.kf_surface(programme())
    [drops] = [trace for trace in curves(figure) if trace.line.dash == "dot"]
    assert drops.z[:2] == approx([peak(50, 0) / 2, 0])
    assert layer(figure, "paths")[:, 1].max() == 300
