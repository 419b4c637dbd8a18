"""A curve of water content by mass gives the degree of saturation only of a soil that does not shrink."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import viz

CAVEAT = "is of gravimetric water content"
POINTS = "".join(f"{s},{40 / (1 + (s / 80) ** 2) ** 0.5:.2f}\n" for s in (1, 10, 30, 60, 100, 200, 500, 1500))


def curve_headed(header):
    return viz.fit_retention(viz.read_retention(f"Suction (kPa),{header}\n{POINTS}"))


def has_caveat(messages):
    return sum(CAVEAT in message for message in messages) == 1


@pytest.mark.parametrize("model", ["vanapalli", "bishop", "suction-stress"])
def test_a_fit_on_it_has_the_caveat(model):
    tests = viz.read("example:nonlinear")
    fit = viz.fit(tests, model, retention=curve_headed("w (%)"))
    assert has_caveat(fit.warnings) and has_caveat(viz.slope_table(fit).cautions)
    assert not has_caveat(viz.fit(tests, model, retention=curve_headed("θ (%)")).warnings)


def test_a_typed_model_has_it_and_one_that_ignores_the_curve_has_not():
    curve = curve_headed("Gravimetric water content (%)")
    assert has_caveat(viz.Vanapalli(cohesion=5, phi=30, kappa=2, retention=curve.curve).caveats)
    assert not has_caveat(viz.Bishop(cohesion=5, phi=30, chi=0.5, retention=curve.curve).caveats)
    assert not has_caveat(viz.fit(viz.read("example:nonlinear"), "linear", retention=curve).warnings)


@pytest.mark.parametrize("text", ["c + (sigma + psi*Se)*tan(phi)", "c + sigma*0.5 + phi*psi*S/100"])
def test_an_equation_has_it(text):
    assert has_caveat(viz.Equation(text, curve_headed("w (%)"), c=5, phi=30).caveats)


@pytest.mark.slow
def test_the_command_and_its_report_give_it():
    Path("w.csv").write_text(f"Suction (kPa),w (%)\n{POINTS}")
    choices = ["example:nonlinear", "--model", "vanapalli", "--swcc", "w.csv"]

    def run(*arguments):
        return subprocess.run([sys.executable, "-m", "viz", *arguments], capture_output=True, check=True)

    done = run("fit", *choices, "--json")
    assert CAVEAT.encode() in done.stderr and has_caveat(json.loads(done.stdout)["sets"][0]["warnings"])
    run("report", *choices, "-o", "report.html")
    assert CAVEAT in Path("report.html").read_text(encoding="utf-8")
