"""The figures of raw logs."""

import dataclasses

import numpy as np
import pytest
from figure_parts import layer, words
from pytest import approx
from refusals import refused
from samples import example

import viz
from viz.figures.registry import FIGURES
from viz.figures.subject import subjects
from viz.reporting import document_of


def shear_box(stresses=(60, 120, 240), suction=0, count=201, *, vertical=True):
    """Each specimen peaks at 2 mm, on c = 8 kPa and φ = 31°."""
    moved, records = np.linspace(0, 10, count), []
    peaks = 8 + (np.array(stresses) + 0.5 * np.array(suction)) * np.tan(np.radians(31))
    for stress, peak, own in zip(stresses, peaks, np.broadcast_to(suction, len(stresses)), strict=True):
        rise = moved / 2 * np.exp(1 - moved / 2)
        shear = peak * np.where(moved < 2, rise, 0.75 + 0.25 * rise)
        height = 30 / stress * (1 - np.exp(-((moved / 3) ** 2))) - 0.08 * rise if vertical else None
        steady = np.full(count, stress), np.full(count, own)
        records.append(viz.ShearRecord(f"S{stress}", moved, shear, *steady, height, int(np.argmax(shear))))
    return viz.Tests(net_stress=stresses, shear_stress=peaks, suction=suction, shear_records=records, name="Box")


def triaxial(change):
    tests = example("undrained-logs")
    return tests.replace(paths=[dataclasses.replace(path, **change(path)) for path in tests.paths])


def test_each_specimen_is_labelled_and_has_its_failure_marked():
    figure = viz.shear_displacement(shear_box(vertical=False))
    assert layer(figure, "points") == approx(np.array([[2, 44.05], [2, 80.10], [2, 152.21]]), abs=0.01)
    assert all(f"′ = {stress} kPa" in words(figure) for stress in (60, 120, 240))
    assert {trace.yaxis for trace in figure.data} == {"y"}
    unsaturated = viz.shear_displacement(shear_box(suction=[0, 50, 100]))
    assert "<i>ψ</i> = 50 kPa" in [trace.name for trace in unsaturated.data if trace.showlegend]
    assert "120 kPa" in words(unsaturated)


def test_vertical_displacement_lies_beneath():
    layout = viz.shear_displacement(shear_box()).layout
    assert layout.yaxis.title.text == "Vertical displacement (mm)"
    assert layout.yaxis.domain[1] < layout.yaxis2.domain[0]


def test_one_long_log_is_drawn_with_no_fit_and_keeps_its_peak():
    spec = viz.Study().plain_spec("shear-displacement", shear_box([60], count=200_001, vertical=False))
    line = spec["data"][0]
    assert len(line["x"]) < 1000
    assert max(filter(None, line["y"])) == approx(44.05, abs=0.01)


def test_the_report_has_the_figure_of_its_logs():
    names = {picture.name for picture in document_of(shear_box()).pictures}
    assert names & {"shear-displacement", "stress-strain"} == {"shear-displacement"}


def test_volume_strain_has_a_panel_that_gives_its_sign():
    figure = viz.stress_strain(triaxial(lambda path: {"volume_strain": 0.1 * path.strain}))
    assert figure.layout.yaxis.title.text == "Volume strain, contraction + (%)"


def test_logs_with_no_strain_are_drawn_in_every_figure_that_needs_none():
    tests = triaxial(lambda path: {"strain": None})
    [subject] = subjects(tests)
    assert not FIGURES["stress-strain"].suits(subject)
    drawn = {name: kind.build(subject)["data"] for name, kind in FIGURES.items() if kind.suits(subject)}
    assert drawn.keys() == {"circles", "kf", "results"}
    assert all(drawn.values())
    assert words(viz.kf_lines(tests)) == words(viz.kf_lines(example("undrained-logs")))
    with refused("--value height"):
        viz.stress_strain(tests)


def test_the_wrong_figure_for_a_log_says_what_it_needs():
    with refused("--figure shear-displacement"):
        viz.stress_strain(shear_box())
    with pytest.raises(viz.InputError, match="needs shear box logs"):
        viz.shear_displacement(example("triaxial"))
