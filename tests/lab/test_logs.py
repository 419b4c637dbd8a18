"""Raw triaxial records, in the layouts that laboratories save."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from refusals import refused
from samples import example, values

import viz
from viz import geometry

# An undrained test from 100 kPa, with 200 kPa of back pressure. The deviator peaks at 4% and the ratio at 8%.
STRAIN = np.array([0, 1, 2, 4, 6, 8, 10.0])
DEVIATOR = np.array([0, 60, 90, 110, 105, 100, 90.0])
EXCESS = np.array([0, 20, 35, 44, 47, 50, 50.0])


def lines(separator, *columns):
    return "\n".join(
        separator.join(f"{v:.6f}" for v in row) for row in zip(*np.broadcast_arrays(*columns), strict=True)
    )


PLAIN = "strain (%),deviator,cell pressure,pore pressure\n" + lines(",", STRAIN, DEVIATOR, 300, 200 + EXCESS)
RADIAL = 100 - EXCESS
LAYOUTS = {
    "plain": (PLAIN, {}),
    "semicolons": (
        "\ufeffaxial_strain;excess_pore_pressure_(kPa);deviator_stress_(kPa);sigma3_(kPa)\n"
        + lines(";", STRAIN / 100, EXCESS, DEVIATOR, 100),
        {},
    ),
    "total and primed": (
        "eps1    sigma3   sigma3'   sigma1   sigma1'   u   void ratio\n[%]   [kPa]  [kPa]  [kPa]  [kPa]  [kPa]  [-]\n\n"
        + lines("\t", STRAIN, 300, RADIAL, 300 + DEVIATOR, RADIAL + DEVIATOR, 200 + EXCESS, 0.7),
        {},
    ),
    "Cambridge": (
        "q     p     eps1\n[kPa]   [kPa]   [%]\n\n" + lines("\t", DEVIATOR, RADIAL + DEVIATOR / 3, STRAIN),
        {"pq": "cambridge"},
    ),
    "numbered channels": (
        "1,2,3,\n" + lines(",", STRAIN, DEVIATOR, RADIAL).replace("\n", ",\n") + ",",
        {"columns": {"strain": 1, "deviator": 2, "sigma3": 3}},
    ),
}


@pytest.mark.parametrize(("text", "options"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(text, options):
    tests = viz.read(text, **options)
    assert (*tests.sigma3, *tests.deviator) == approx((56, 110))
    assert tests.paths[0].strain == approx(STRAIN)


@pytest.mark.parametrize(("rule", "expected"), [("stress-ratio", (50, 100)), ("strain=9", (50, 95))])
def test_failure_rules(rule, expected):
    tests = viz.read(PLAIN, failure=rule)
    assert (*tests.sigma3, *tests.deviator) == approx(expected)


def test_a_strain_that_was_not_reached():
    with pytest.raises(viz.InputError, match="only 10%"):
        viz.read(PLAIN, failure="strain=15")


def test_one_file_for_each_specimen():
    for scale in (1, 2):
        text = "strain (%),deviator,sigma3'\n" + lines(",", STRAIN, scale * DEVIATOR, scale * 55)
        Path(f"test {scale}.csv").write_text(text)
    fit = viz.fit(viz.read(["test 1.csv", "test 2.csv"]))
    assert (fit.tests.names, values(fit, "cohesion", "phi")) == (("test 1", "test 2"), approx((0, 30), abs=1e-6))


def test_the_example_gives_the_soil_that_it_was_made_from():
    assert values(viz.fit(example("undrained-logs")), "cohesion", "phi") == approx((5, 28), abs=0.15)


def test_extension():
    tests = viz.read("strain (%),deviator,sigma3'\n" + lines(",", -STRAIN, -DEVIATOR, 165))
    assert (*tests.sigma3, *tests.sigma1) == approx((55, 165))
    assert geometry.stress_points(tests)[0] == approx((110, 0, -55))
    for regression in ("pq", "deviator"):
        assert viz.fit(tests, hold={"cohesion": 0}, regression=regression).model.phi == approx(30)


def test_extension_after_k0_consolidation_does_not_fail_at_the_start():
    tests = viz.read("strain (%),deviator,sigma3'\n" + lines(",", -STRAIN, 80 - DEVIATOR * 14 / 11, 90))
    assert (*tests.sigma3, *tests.sigma1, *tests.extension) == approx((30, 90, True))


def test_extension_with_no_sign_on_the_deviator():
    log = "strain (%),deviator,sigma3'\n" + lines(",", -STRAIN, DEVIATOR, 165)
    with refused("--loading extension"):
        viz.read(log)
    for text in (log, "cell pressure,deviator\n165,110", "sigma3,sigma1\n55,165"):
        tests = viz.read(text, loading="extension")
        assert (*tests.sigma3, *tests.sigma1, *tests.extension) == approx((55, 165, True))


def test_an_effective_stress_that_ignores_the_pore_pressure_is_asked_about():
    header = "strain (%),deviator,sigma3',excess pore pressure\n"
    assert viz.read(header + lines(",", STRAIN, DEVIATOR, RADIAL, EXCESS)).sigma3 == approx([56])
    with refused("--stresses consolidation"):
        viz.read(header + lines(",", STRAIN, DEVIATOR, 100, EXCESS))


def test_logs_and_results_are_told_apart():
    count = np.arange(12)
    assert len(viz.read("No.,strain (%),deviator,sigma3\n" + lines(",", count, count, 9 * count, 50))) == 1
    assert len(viz.read("strain (%),deviator,sigma3\n" + lines(",", 2 + count[:5] * 3, 99 + count[:5], 50))) == 5


def test_a_workbooks_strain_that_may_be_formatted_as_percent():
    columns = {"strain (%)": STRAIN / 100, "deviator": DEVIATOR, "sigma3": 50}
    with refused("--unit strain=fraction"):
        viz.read(columns)
    sheet = viz.Source("book.xlsx", PLAIN.replace(",", "\t"), "Log", exact=True)
    with pytest.raises(viz.InputError, match="only 10%"):
        viz.read(sheet, failure="strain=15")


def test_a_path_that_crosses_the_kf_line_earns_a_warning():
    liquefying = viz.read(
        "strain (%),deviator,sigma3'\n" + lines(",", STRAIN[:5], [0, 60, 55, 45, 30], [100, 80, 40, 23, 15])
    )
    assert any("envelope is too low" in warning for warning in viz.fit(liquefying, hold={"cohesion": 0}).warnings)
    assert len(viz.fit(example("undrained-logs")).warnings) == 0


def test_skempton_parameters_from_a_record_with_a_cell_pressure_step():
    columns = np.r_[0, STRAIN], np.r_[0, DEVIATOR], np.r_[250, [300] * 7], np.r_[160, 200 + EXCESS]
    tests = viz.read("strain (%),deviator,cell pressure,pore pressure\n" + lines(",", *columns))
    [result] = viz.fit(tests, hold={"cohesion": 0}).test_results
    assert tests.paths[0].skempton_a()[3] == approx(35 / 90 / 0.8)
    assert (result["skempton_b"], result["skempton_a_bar"], result["skempton_a"]) == approx((0.8, 0.4, 0.5))


def test_ideal_paths():
    drained, undrained = viz.ideal_path(0, 30, 100), viz.ideal_path(0, 30, 100, a=1, b=0.5)
    assert geometry.path_line(drained)[-1] == approx((200, 0, 100))
    assert geometry.path_line(undrained)[-1] == approx((100, 0, 50))
    assert geometry.path_line(undrained, total=True)[-1] == approx((150, 0, 50))


def test_a_drained_log_gets_no_empty_pore_pressure_panel():
    drained = viz.read("strain (%),deviator,cell pressure,pore pressure\n" + lines(",", STRAIN, DEVIATOR, 300, 200))
    assert {trace.yaxis for trace in viz.stress_strain(drained).data} == {"y"}


def test_unconfined_compression():
    fit = viz.fit(viz.read("specimen,qu (kPa)\nA,118\nB,122"))
    assert (fit.tests.kind, values(fit)) == ("unconfined compression", [approx(60), 0, None])
    assert "<i>q</i><sub>u</sub> = 120 kPa" in viz.mohr_circles(fit).layout.annotations[-1].text


def test_a_long_path_is_thinned_and_keeps_its_peak():
    strain = np.linspace(0, 20, 20_000)
    deviator = 100 * strain / (1 + strain)
    deviator[7777] = 140
    figure = viz.stress_strain(viz.read("strain (%),deviator,sigma3\n" + lines(",", strain, deviator, 50)))
    drawn = np.array(figure.data[0].y, float)
    assert (len(drawn) < 1000, np.nanmax(drawn)) == (True, 140)


@pytest.mark.parametrize("cell", ["", "n/a", "about 1"])
@pytest.mark.parametrize(
    ("header", "lacking"),
    [
        ("sigma3 (kPa),strain (%),deviator (kPa)", "strain"),
        ("normal stress (kPa),horizontal displacement (mm),shear stress (kPa)", "displacement"),
    ],
)
def test_a_row_with_no_strain_or_displacement_is_reported(header, lacking, cell):
    rows = [f"100,{cell if at == 1 else at},{stress}" for at, stress in zip(STRAIN, DEVIATOR, strict=True)]
    Path("log.csv").write_text("\n".join([header, *rows]))
    assert f"log: Skipped row 3: it has no {lacking}." in viz.read("log.csv").notes


@pytest.mark.parametrize(("failure", "saturation"), [("peak", 0.71), ("strain=4.5", 0.695)])
def test_the_saturation_at_failure_is_not_shifted_by_rows_with_no_strain(failure, saturation):
    strains = ["0", "", "", "3", "4", "5", "6", "7"]
    deviators = [0, 40, 80, 120, 140, 150, 145, 140]
    rows = [f"{e},{q},50,{0.56 + 0.03 * i:.2f}\n" for i, (e, q) in enumerate(zip(strains, deviators, strict=True))]
    header = "Axial strain (%),Deviator stress (kPa),sigma3 (kPa),Degree of saturation\n"
    assert viz.read(header + "".join(rows), failure=failure).saturation == approx([saturation])
