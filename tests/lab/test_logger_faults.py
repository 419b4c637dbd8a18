"""Boxes' sizes, load cells' zeros and loggers' blanks. The synthetic soil has c′ 10 kPa and φ′ 30°."""

import base64
import re

import numpy as np
import pytest

import viz
from dash_app.importing.outcome import Series
from dash_app.importing.sketch import Sketch
from viz.errors import InputError

TRAVEL = np.linspace(0, 15, 61)
SHAPE = TRAVEL / 5 * np.exp(1 - TRAVEL / 5)
STRESSES = (50, 100, 200)


def write(folder, head, columns_at):
    for stress in STRESSES:
        rows = [",".join(f"{value:g}" for value in row) for row in np.column_stack(columns_at(stress))]
        (folder / f"T{stress}.csv").write_text("\n".join([head, *rows]), encoding="utf-8")
    return sorted(folder.glob("*.csv"))


def box(folder, settings, area, zero=0):
    head = f"{settings}\n\nHorizontal displacement (mm),Shear force (N),Normal stress (kPa)"
    return write(folder, head, lambda n: [TRAVEL, (10 + n / 3**0.5) * SHAPE * area / 1000 + zero, np.full(61, n)])


def cell(folder, fault=None, start=lambda stress: 0):
    def columns_at(n):
        deviator = (2 * n + 20 * 3**0.5 - start(n)) * SHAPE + start(n)
        columns = [TRAVEL.copy(), deviator, np.full(61, n + 300.0), np.full(61, 300.0)]
        if fault and n == 100:
            columns[fault[0]][fault[1]] = fault[2]
        return columns

    return write(folder, "Axial strain (%),Deviator stress (kPa),Cell pressure (kPa),Pore pressure (kPa)", columns_at)


def assert_true_soil(tests):
    fit = viz.fit(tests)
    assert (fit.model.cohesion, fit.model.phi) == pytest.approx((10, 30), abs=0.05)
    assert not tests.misreadings


def doubts(files, **options):
    return " ".join(viz.read(files, **options).misreadings)


@pytest.mark.parametrize(
    ("settings", "area"),
    [("Width (mm),60\nLength (mm),100", 6000), ("Diameter (mm),60", 2827.4), ("Width (mm),60\nLength (mm),60", 3600)],
)
def test_the_stated_shape_gives_the_area_and_another_width_is_doubted(tmp_path, settings, area):
    files = box(tmp_path, settings, area)
    assert_true_soil(viz.read(files))
    assert "divided by 10000 mm²" in doubts(files, values={"width": 100})


def test_a_width_that_disagrees_with_the_stated_area_is_doubted(tmp_path):
    assert "an area of 2827 mm²" in doubts(box(tmp_path, "Width (mm),60\nArea (mm2),2827", 2827))


@pytest.mark.parametrize("zero", [45, -45])
def test_a_load_cell_that_was_not_zeroed_is_doubted(tmp_path, zero):
    assert "12.5 kPa in T50" in doubts(box(tmp_path, "Width (mm),60", 3600, zero))


def test_anisotropic_consolidation_is_told_from_a_false_zero(tmp_path):
    assert_true_soil(viz.read(cell(tmp_path, start=lambda stress: 0.8 * stress)))
    assert "not zeroed" in doubts(cell(tmp_path, start=lambda stress: 30))


@pytest.mark.parametrize("value", [0, -9999, 250])
def test_a_long_dropout_at_the_peak_is_named_with_its_rows(tmp_path, value):
    assert "rows 17 to 27" in doubts(cell(tmp_path, (3, slice(15, 26), value)))


def test_a_blank_that_runs_to_the_end_is_named(tmp_path):
    assert "rows 17 to 62" in doubts(cell(tmp_path, (3, slice(15, None), -999)))


@pytest.mark.parametrize("value", [-9999, 9999, 99999, -999.9])
def test_a_blank_strain_is_left_out(tmp_path, value):
    tests = viz.read(cell(tmp_path, (0, slice(30, 35), value)))
    assert_true_soil(tests)
    assert any("no reading" in note and "rows 32 to 36" in note for note in tests.notes)


@pytest.mark.parametrize("header", ["tau^2 (kPa)", "tau² (kPa)", "tau/pa", "tau, ksi"])
def test_a_named_column_that_may_be_no_stress_is_asked_about(header):
    with pytest.raises(InputError, match=r"power|atmosphere|ksi"):
        viz.read({"Normal stress (kPa)": STRESSES, header: [39, 68, 125]}, columns={"shear_stress": header})


def test_the_points_of_results_take_their_specimens_colours():
    points = Series("Sheet", np.array([1.0, 2]), np.array([1.0, 2]), "x", "y", specimens=["A", "B"])
    address = Sketch([points]).address({"A": "#111111", "B": "#222222"}, has_scale=True)
    svg = base64.b64decode(address.partition(",")[2]).decode()
    assert re.findall(r'r="3" fill="(#\d+)"', svg) == ["#111111", "#222222"]


@pytest.mark.parametrize(
    "settings", ["Box size (mm),60 x 100", "Specimen width: 60 mm x 100 mm", "Length (mm),100\nBreadth (mm),60"]
)
def test_other_ways_to_state_two_sides(tmp_path, settings):
    assert_true_soil(viz.read(box(tmp_path, settings, 6000)))


def test_the_width_of_a_round_box_is_doubted(tmp_path):
    files = box(tmp_path, "Shape,Circular\nWidth (mm),60", 2827.4)
    assert "a round box" in doubts(files)
    assert_true_soil(viz.read(files, values={"diameter": 60}))


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ((3, slice(15, None), 0), "drops to zero and stays"),
        ((3, slice(None), -9999), "no reading"),
        ((1, slice(12, 32), 0), "may hide its peak"),
    ],
)
def test_a_channel_that_is_lost_at_failure_is_named(tmp_path, fault, cause):
    assert cause in doubts(cell(tmp_path, fault))


def test_the_cell_pressure_on_the_ram_is_no_anisotropy(tmp_path):
    assert "on the ram" in doubts(cell(tmp_path, start=lambda stress: 0.16 * stress))


def test_a_clipped_peak_and_a_short_log_are_doubted(tmp_path):
    head = "Horizontal displacement (mm),Shear stress (kPa),Normal stress (kPa)"
    clipped = write(tmp_path, head, lambda n: [TRAVEL, np.minimum((10 + n / 3**0.5) * SHAPE, 100), np.full(61, n)])
    assert "T200 is cut off flat" in doubts(clipped)
    ends = {50: 61, 100: 61, 200: 9}
    short = write(tmp_path, head, lambda n: [each[: ends[n]] for each in (TRAVEL, n * SHAPE, np.full(61, n))])
    assert "T200 ends early" in doubts(short)


def test_a_lone_retention_point_out_of_line_is_named():
    water = [0.45, 0.44, 0.42, 0, 0.17, 0.09, 0.06, 0.05]
    table = {"Suction (kPa)": [1, 3, 10, 30, 100, 300, 1000, 1500], "Volumetric water content": water}
    assert any("except in row 5" in note for note in viz.read_retention(table).notes)


def test_a_specimen_between_two_at_one_other_stress_is_no_dropout():
    rows = [f"{normal},{0.6 * normal * min(step, 8) / 8}\n" for normal in (50, 100, 50) for step in range(16)]
    tests = viz.read("Normal stress (kPa),Shear stress (kPa)\n" + "".join(rows))
    assert tests.net_stress.tolist() == [50, 100, 50]
