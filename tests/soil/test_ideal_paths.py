"""Ideal paths with suction, against values worked by hand and against the geometry of a touching circle."""

import numpy as np
import pytest
from pytest import approx

import viz
from viz.soil.ideal_paths import parse_drainage, shear, skempton_drainages

SOIL = viz.Linear(20, 28, 15)


@pytest.mark.parametrize(
    ("text", "end"),
    [
        ("drained", (100, 150, 377.34)),
        ("constant-water=0.2", (100, 85.96, 320.22)),
        ("undrained=0.2,0.1", (70.20, 120.20, 298.01)),
        ("unconfined=0.2,0", (0, 115.99, 170.03)),
    ],
)
def test_reference_values(text, end):
    path = shear(SOIL, parse_drainage(text), 100, 150)
    assert path.ending == "failure" and path.state() == approx(end, abs=0.006)


def test_skempton_is_the_closed_form():
    random = np.random.default_rng(1)
    for cohesion, phi, sigma3, a, b in random.uniform([0, 15, 100, -0.1, 0.5], [10, 38, 400, 1, 1], (20, 5)):
        path = shear(viz.Linear(cohesion, phi), skempton_drainages([a, b])[1], sigma3, 0)
        assert path.deviator == approx(viz.ideal_path(cohesion, phi, sigma3, a=a, b=b).deviator[-1])


CURVED = viz.Equation("c + k*sigma^m + 4*psi^0.5", c=10, k=3, m=0.7)


@pytest.mark.parametrize("model", [SOIL, viz.Khalili(5, 30, air_entry=40), CURVED])
def test_the_last_circle_touches_and_none_before_it_does(model):
    def gap(sigma3, suction, deviator):
        angle = np.linspace(0, np.pi, 4001)
        stress, shear_stress = sigma3 + deviator / 2 * (1 + np.cos(angle)), deviator / 2 * np.sin(angle)
        return (model.shear_strength(stress, suction) - shear_stress).min()

    for water, air in np.random.default_rng(2).uniform(0, [0.25, 0.1], (5, 2)):
        path = shear(model, parse_drainage(f"undrained={water},{air}"), 150, 300)
        assert gap(*path.state()) == approx(0, abs=1e-3)
        assert all(gap(*path.state(share)) > 0 for share in (0.3, 0.7, 0.99))


def test_a_path_stops_where_its_suction_or_net_stress_runs_out():
    wet, loose = (shear(SOIL, parse_drainage(text), 100, 150) for text in ("constant-water=1", "undrained=0.8,0.8"))
    assert (wet.ending, wet.deviator, loose.ending, loose.deviator) == ("suction", 150, "net stress", 125)


def test_a_path_that_outruns_its_load_is_refused():
    with pytest.raises(viz.InputError, match="never meets"):
        shear(SOIL, parse_drainage("undrained=-2,-2"), 100, 150)


@pytest.mark.parametrize(
    "text", ["wet", "drained=0.2", "constant-water=0,2", "undrained=", "undrained=nan", "undrained=1,1,1"]
)
def test_bad_paths_are_refused(text):
    with pytest.raises(viz.InputError):
        parse_drainage(text)
