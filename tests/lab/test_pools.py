"""Several sets as one."""

import json
import re

import numpy as np
import pytest
from pytest import approx
from samples import SITE, real, values
from trials import pool_coverage

import viz

SETS = viz.read_sets(viz.Source("site.ags", SITE))
TRIAXIAL = SETS.matching("triaxial")


def test_the_real_site_pools_to_its_reference_values(run):
    status, out, err = run("fit", real("ags/strata.ags"), "--pool", "--json")
    triaxial, undrained, box = json.loads(out)["sets"]
    found = [triaxial["parameters"][name]["value"] for name in ("cohesion", "phi")]
    assert (status, triaxial["n"], len(triaxial["samples"]), found) == (0, 45, 15, approx([13.274, 30.282], abs=1e-3))
    assert (undrained["undrained"], undrained["n"], box["kind"], box["n"]) == (True, 8, "direct shear", 9)
    assert "are never pooled" in err
    assert triaxial["tests"][3]["sample"] == "BH130-01 4.60 m triaxial"


def test_a_pool_is_the_regression_of_all_its_tests():
    pooled = viz.pool(TRIAXIAL, name="Till")
    p, q = (np.concatenate([getattr(tests, name) for tests in TRIAXIAL]) for name in "pq")
    slope, intercept = np.polyfit(p, q, 1)
    phi = np.arcsin(slope)
    assert values(viz.fit(pooled), "cohesion", "phi") == approx([intercept / np.cos(phi), np.degrees(phi)])
    assert (pooled.name, pooled.sample_count, pooled.names[4]) == ("Till", 5, "BH1 5.00 m triaxial, Stage 2")


def test_sets_may_be_given_in_any_usual_way():
    first, second = TRIAXIAL[:2]
    ways = [viz.pool(first, second), viz.pool([first, second]), viz.pool({"a": first, "b": second})]
    ways += [viz.pool(tests for tests in (first, second)), viz.pool(viz.pool(first), second)]
    assert {pooled.names for pooled in ways} == {ways[0].names}


@pytest.mark.parametrize(
    ("sets", "message"),
    [
        (SETS.matching(["triaxial", "undrained"]), "never pooled: these sets are 5 triaxial and 1 undrained"),
        (SETS.matching(["triaxial", "shear box"]), "never pooled"),
        (
            viz.read_sets(viz.Source("s.ags", SITE), strength="both", set="shear"),
            "1 shear box and 1 shear box residual",
        ),
        ([TRIAXIAL[0], TRIAXIAL[0]], "given twice"),
        ([viz.pool(TRIAXIAL), TRIAXIAL[1]], "given twice"),
        ([viz.read("example:triaxial"), TRIAXIAL[0].replace(water_content=0.2)], "has measured suctions"),
        ([TRIAXIAL[0].replace(water_basis="gravimetric"), TRIAXIAL[1].replace(water_basis="volumetric")], "one basis"),
        ([], "no sets"),
        ([TRIAXIAL[0], "Till"], "name="),
    ],
)
def test_what_cannot_be_pooled_is_refused(sets, message):
    with pytest.raises(viz.InputError, match=message):
        viz.pool(sets)


def test_peak_and_residual_strengths_of_a_table_are_not_pooled():
    peak = viz.read("normal stress (kPa),peak shear stress (kPa)\n50,35\n100,65\n")
    residual = viz.read("normal stress (kPa),residual shear stress (kPa)\n50,20\n100,40\n")
    with pytest.raises(viz.InputError, match="never pooled"):
        viz.pool(peak, residual)


def test_a_sample_or_a_test_is_left_out_by_name(run, tmp_path):
    clay = viz.pool(TRIAXIAL).without("BH1 5.00", "BH2 6.00 m triaxial")
    assert (clay.sample_count, values(viz.fit(clay, regression="deviator"), "cohesion", "phi")) == (
        3,
        approx([12, 30], abs=1e-3),
    )
    assert viz.pool(TRIAXIAL[0].without(1), TRIAXIAL[1]).without("BH1 5.00 Stage 3").used.tolist() == [1, 0, 1, 1, 1, 0]
    (tmp_path / "site.ags").write_text(SITE)
    command = "fit", "site.ags", "--set", "triaxial", "--pool-name", "Clay", "--json", "--leave-out"
    [found] = json.loads(run(*command, "BH1 5.00", "--leave-out", "BH2 6.00")[1])["sets"]
    assert (found["name"], found["n"], len(found["tests"])) == ("Clay", 9, 15)
    status, _, err = run(*command, "BH9")
    assert (status, "There is no test 'BH9'" in err) == (2, True)


def test_a_pool_says_what_it_mixes_and_keeps_its_samples_doubts():
    assert any(re.search(r"3 strata, 203\b.*, LC\b.*, 401\b.*, are assumed", note) for note in viz.pool(TRIAXIAL).notes)
    misread = TRIAXIAL[0].replace(reported={"cohesion": 10, "phi": 22})
    pooled = viz.pool(misread, TRIAXIAL[1:])
    [doubt] = viz.fit(pooled).doubts
    assert "BH1 2.00 m triaxial, whose own result is far" in doubt
    assert viz.fit(pooled.without(misread.name)).doubts == ()


def test_the_interval_of_a_mean_is_that_of_the_samples_means():
    """For samples of one size, the cluster-robust interval is Student's on their means: t(3) = 3.1824."""
    means = np.array([40.0, 55, 62, 83])
    sets = [
        viz.Tests(sigma3=[50, 100, 200], deviator=2 * (mean + np.array([-1, 0, 1])), undrained=True) for mean in means
    ]
    found, reach = viz.fit(viz.pool(sets)).parameters["cohesion"], 3.1824 * means.std(ddof=1) / 2
    assert (found.low, found.value, found.high) == approx((60 - reach, 60, 60 + reach), abs=0.01)


def test_what_rests_on_one_sample_has_no_interval():
    wet = [
        viz.Tests(name=f"S{c}", net_stress=[50, 100, 200], shear_stress=[c + 30, c + 61, c + 119]) for c in (8, 12, 15)
    ]
    dry = viz.Tests(name="Dry", suction=100, net_stress=[50, 100, 200], shear_stress=[70, 101, 159])
    fit = viz.fit(viz.pool(wet, dry))
    assert (fit.parameters["phi_b"].low, fit.band(100)) == (None, None)
    assert fit.parameters["phi"].low is not None
    assert any("phi_b rests on one sample" in warning for warning in fit.warnings)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sizes", "is_triaxial"), [([3] * 12, True), ([3] * 4, False), ([1, 3, 9] * 3, False)], ids=["12", "4", "uneven"]
)
def test_a_pools_intervals_cover_where_those_for_independent_tests_do_not(sizes, is_triaxial):
    pooled, independent = pool_coverage(sizes, is_triaxial, 250)
    assert min(pooled.values()) >= 0.9
    assert 0.92 <= pooled["strength"] <= 0.98
    assert independent["strength"] < 0.87


def test_a_note_that_not_every_sample_has_says_whom_it_is_for():
    notes = {"A": ["In kPa.", "σ3′ is CONP."], "B": ["In kPa.", "σ3′ is CONP."], "C": ["In kPa.", "Not used: CONP."]}
    pooled = viz.pool(viz.Tests(name=name, sigma3=50, deviator=120, notes=own) for name, own in notes.items())
    assert pooled.notes[1:] == ("In kPa.", "In 2 samples: σ3′ is CONP.", "C: Not used: CONP.")
