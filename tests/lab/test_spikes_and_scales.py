"""Spikes in logs, and headers that scale their numbers. The synthetic soil has c′ 10 kPa, φ′ 30° and φb 15°."""

import numpy as np
import pytest

import viz
from viz.cli import main
from viz.errors import InputError
from viz.lab.questions import Questions
from viz.lab.records.spikes import spikes

TRAVEL = np.linspace(0, 15, 61)
SHAPE = TRAVEL / 5 * np.exp(1 - TRAVEL / 5)
PEAK, TAN = 20, np.tan(np.radians(30))
Q, U, CELL = "Deviator stress (kPa)", "Pore pressure (kPa)", "Cell pressure (kPa)"
TAU, NORMAL = "Shear stress (kPa)", "Normal stress (kPa)"


def logs(is_box):
    stress, shape, travel = np.repeat([50.0, 100, 200], 61), np.tile(SHAPE, 3), np.tile(TRAVEL, 3)
    names = {"Specimen": [f"T{each:g}" for each in stress]}
    if is_box:
        return names | {"Horizontal displacement (mm)": travel, NORMAL: stress, TAU: (10 + stress * TAN) * shape}
    q = (2 * stress + 20 * 3**0.5) * shape
    return names | {"Axial strain (%)": travel, CELL: stress + 300, U: np.full(183, 300.0), Q: q}


def envelope(table, **options):
    fit = viz.fit(viz.read(table, **options))
    assert not fit.doubts
    return fit.model.cohesion, fit.model.phi


@pytest.mark.parametrize(
    ("column", "places", "value", "options"),
    [
        (Q, [40], 400, {}),
        (Q, [40], 9999, {}),
        (Q, [40], -9999, {}),
        (Q, [40, 41], 9999, {}),
        (Q, [40, 41, 42], 9999, {}),
        (Q, [40, 42], 9999, {}),
        (Q, [60], 9999, {}),
        (Q, [PEAK + 1], 9999, {}),
        (Q, [PEAK], 0, {"failure": "strain=5"}),
        (Q, [PEAK + 1], 9999, {"failure": "strain=5.1"}),
        (U, [PEAK], 340, {}),
        (U, [PEAK], 0, {}),
        (U, [40], 380, {"failure": "stress-ratio"}),
        (CELL, [PEAK], 450, {}),
        (CELL, [PEAK], 9999, {}),
        (TAU, [40], 110, {}),
        (TAU, [40], 9999, {}),
        (TAU, [40], -9999, {}),
        (NORMAL, [PEAK], 130, {}),
    ],
)
def test_a_spike_at_failure_is_named_and_its_remedy_gives_the_soil(column, places, value, options):
    table = logs(column in (TAU, NORMAL))
    table[column][[61 + place for place in places]] = value
    with_spike = []
    try:
        with_spike = viz.read(table, **options).misreadings
    except InputError as error:
        with_spike = [error.message]
    [doubt] = [each for each in with_spike if "T100 fails at a spike" in each]
    assert any(f"in row {63 + place} its" in doubt for place in places)
    [remedy] = [each for each in doubt.remedies if "failure_at" in each.options]
    assert envelope(table, **options, **remedy.options) == pytest.approx((10, 30), abs=0.15)


def test_a_spike_is_a_doubt_of_the_fit_only_at_failure():
    table = logs(False)
    table[Q][101] = 400
    assert "row 103" in viz.fit(viz.read(table)).doubts[0]
    table[Q][101] = 0
    assert envelope(table) == pytest.approx((10, 30), abs=0.01)
    assert any("spike in row 103" in note for note in viz.read(table).notes)


def test_the_command_tells_a_spike_once_and_its_flag_works(tmp_path, capsys):
    table = logs(False)
    table[Q][101] = 400
    path = tmp_path / "logs.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in [table, *zip(*table.values(), strict=True)]))
    with pytest.raises(SystemExit):
        main(["fit", str(path)])
    told = capsys.readouterr().err
    assert told.count("fails at a spike") == 1
    assert "--failure-at T100=5" in told
    with pytest.raises(SystemExit):
        main(["fit", str(path), "--failure-at", "T100=5"])
    mended = capsys.readouterr()
    assert "Doubt" not in mended.err
    assert " 10.00 " in mended.out


def test_noise_and_brittle_peaks_are_no_spikes():
    random = np.random.default_rng(0)
    for _ in range(100):
        assert not spikes(100 * SHAPE + random.normal(0, random.uniform(0, 2), 61)).any()
    assert not spikes(np.array([0, 100, 200, 300, 120, 118, 117, 116, 116, 115, 115, 0.0])).any()


def results(header, numbers):
    suction, normal = np.repeat([0.0, 100, 200], 3), np.tile([50.0, 100, 200], 3)
    shear = 10 + normal * TAN + suction * np.tan(np.radians(15))
    return {"Suction (kPa)": suction, NORMAL: normal, header: numbers(shear)}


@pytest.mark.parametrize(
    ("header", "numbers", "unit"),
    [
        ("Shear stress (x100 kPa)", lambda kpa: kpa / 100, "100 kPa"),
        ("Shear stress (kPa) (x100)", lambda kpa: kpa / 100, "100 kPa"),
        ("Shear stress (10² kPa)", lambda kpa: kpa / 100, "100 kPa"),
        ("Shear stress (×10^-3 MPa)", lambda kpa: kpa, "0.001 MPa"),
        ("Shear stress [1e5 Pa]", lambda kpa: kpa / 100, "100000 Pa"),
        ("tau/100 (kPa)", lambda kpa: kpa / 100, "100 kPa"),
        ("抗剪强度/100kPa", lambda kpa: kpa / 100, "100 kPa"),
        ("tau*10 (kPa)", lambda kpa: kpa * 10, "0.1 kPa"),
        ("Shear stress ('000 Pa)", lambda kpa: kpa, "1000 Pa"),
        ("Shear stress (hundreds of kPa)", lambda kpa: kpa / 100, "100 kPa"),
        ("log10(tau) (kPa)", np.log10, "log kPa"),
        ("logtau", np.log10, "log kPa"),
        ("100 x tau (kPa)", lambda kpa: kpa * 100, "0.01 kPa"),
        ("Shear stress, 100 kPa", lambda kpa: kpa / 100, "100 kPa"),
        ("Shear stress (kPa) / 98.1", lambda kpa: kpa / 98.1, "98.1 kPa"),
        ("ln tau (kPa)", np.log, "ln kPa"),
        ("sqrt tau (kPa)", np.sqrt, "sqrt kPa"),
    ],
)
def test_a_scaled_column_is_asked_about_and_converted(header, numbers, unit):
    table, columns = results(header, numbers), {"shear_stress": "3"}
    with pytest.raises(Questions) as raised:
        viz.read(table, columns=columns)
    assert {"units": {"shear_stress": unit}} in [remedy.options for remedy in raised.value.message.remedies]
    assert envelope(table, columns=columns, units={"shear_stress": unit}) == pytest.approx((10, 30))


@pytest.mark.parametrize(
    "header", ["q/p", "τ/σn (-)", "Stress ratio", "Normalised tau", "tau t/sq.m", "tau (dozen kPa)"]
)
def test_a_ratio_or_an_unknown_unit_stops(header):
    with pytest.raises(InputError, match="unit"):
        viz.read(results(header, lambda kpa: kpa / 100), columns={"shear_stress": "3"})


def test_a_logarithm_of_suction_and_several_samples():
    water = [45, 41, 13, 6, 5]
    table = {"log suction (kPa)": [0, 1, 2, 3, 4], "Water content (%)": water}
    with pytest.raises(Questions, match="logarithm"):
        viz.read_retention(table)
    data = viz.read_retention(table, columns={"suction": "1"}, units={"suction": "log kPa"})
    assert data.suction == pytest.approx([1, 10, 100, 1000, 10000])
    samples = {f"Water content sample {name} (%)": water for name in "AB"}
    with pytest.raises(Questions) as raised:
        viz.read_retention({"Suction (kPa)": data.suction} | samples)
    offered = [remedy.options for remedy in raised.value.message.remedies if remedy.is_complete]
    assert offered == [{"columns": {"water_content": header}} for header in samples]
