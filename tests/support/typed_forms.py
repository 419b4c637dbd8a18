"""Equations of the kinds that are published, synthetic tests from each, and its optimum by another route."""

import numpy as np
from scipy.optimize import least_squares

import viz

PLANE = "c + sigma*tan(phi) + "
# Each equation, and the values that make its tests. c and phi are 10 and 28 unless they are given.
FORMS = {
    PLANE + "psi*tan(phi_b)": {"phi_b": 15},
    "c + sigma*tan(f) + psi*tan(g)": {"f": 29, "g": 14},
    PLANE + "a*psi/(b + psi)": {"a": 120, "b": 180},
    PLANE + "psi/(a + b*psi)": {"a": 1.9, "b": 0.008},
    PLANE + "psi*tan(phi)/(1 + k*psi)": {"k": 0.006},
    PLANE + "a*psi^m": {"a": 2.5, "m": 0.6},
    PLANE + "a*101.3*(psi/101.3)^m": {"a": 0.4, "m": 0.55},
    PLANE + "a*(1 - exp(-psi/b))": {"a": 95, "b": 170},
    PLANE + "a*(1 - exp(-k*psi))": {"a": 95, "k": 0.006},
    PLANE + "a*(1 - 10^(k*psi))": {"a": 95, "k": -0.003},
    PLANE + "a*(1 - exp(-(psi/b)^m))": {"a": 90, "b": 150, "m": 1.4},
    PLANE + "a*ln(1 + psi/b)": {"a": 40, "b": 60},
    PLANE + "tan(phi)*(b + 101.3)*ln((psi + 101.3)/101.3)": {"b": 25},
    PLANE + "a*log10(1 + k*psi)": {"a": 80, "k": 0.02},
    PLANE + "a*psi*exp(-k*psi)": {"a": 0.53, "k": 0.002},
    PLANE + "a*psi*exp(k*psi)": {"a": 0.53, "k": -0.004},
    PLANE + "a*psi^m*exp(-psi/b)": {"a": 1.2, "m": 0.85, "b": 450},
    PLANE + "a*psi + b*psi^2": {"a": 0.45, "b": -0.0004},
    PLANE + "a*psi + b*psi^2 + d*psi^3": {"a": 0.5, "b": -0.0009, "d": 5e-7},
    PLANE + "a*tanh(psi/b)": {"a": 85, "b": 170},
    PLANE + "a*atan(psi/b)": {"a": 1.1, "b": 130},
    PLANE + "a*(sqrt(b + psi) - sqrt(b))": {"a": 5, "b": 30},
    PLANE + "a/(1 + exp(-(psi - b)/d))": {"a": 80, "b": 130, "d": 45},
    PLANE + "a*exp(-((psi - b)/d)^2)": {"a": 70, "b": 300, "d": 190},
    PLANE + "psi*tan(phi)*min(1, (psi/b)^m)": {"b": 57, "m": -0.55},
    PLANE + "psi*tan(phi)*max(psi/b, 1)^(-m)": {"b": 35, "m": 0.55},
    PLANE + "min(psi, b)*tan(phi) + max(psi - b, 0)*tan(phi_b)": {"b": 70, "phi_b": 8},
    PLANE + "psi*tan(phi) - a*max(psi - b, 0)^m*tan(phi)": {"a": 0.3, "b": 40, "m": 1.15},
    PLANE + "psi*tan(phi)*(1 + (alpha*psi)^n)^(1/n - 1)": {"alpha": 0.02, "n": 1.6},
    PLANE + "psi*tan(phi)/(1 + (psi/b)^n)^m": {"b": 70, "n": 2, "m": 0.3},
    PLANE + "psi*tan(phi)/ln(exp(1) + (psi/b)^n)^m": {"b": 80, "n": 1.8, "m": 0.9},
    PLANE + "psi*tan(phi)*(r + (1 - r)*exp(-psi/b))": {"r": 0.25, "b": 160},
    "c + sigma*tan(phi + k*psi) + psi*tan(phi_b)": {"k": 0.008, "phi_b": 10},
    "(c + sigma*tan(phi))*(1 + k*psi^m)": {"k": 0.02, "m": 0.6},
    "c + k*sigma^m + a*psi": {"k": 1.8, "m": 0.8, "a": 0.2},
    "a*(sigma + t + k*psi)^m": {"a": 1.7, "t": 12, "k": 0.4, "m": 0.8},
    "c + sigma*tan(phi - d*log10(1 + sigma/100)) + a*psi/(b + psi)": {"phi": 38, "d": 9, "a": 110, "b": 170},
    "c + sigma/(a + b*sigma) + k*psi^m": {"a": 1.3, "b": 0.0015, "k": 2, "m": 0.6},
}
SUCTIONS, STRESSES = [0, 25, 50, 100, 200, 300, 450, 600], [50, 150, 300]
# The scatter of a strength, as a share of it.
NOISE = 0.02


def true_model(text):
    names = viz.soil.own_models.equation_kind(text).declared()
    values = {"c": 10, "phi": 28} | FORMS[text]
    return viz.Equation(text, **{name: values[name] for name in names})


def measured(model, stress, suction, is_triaxial):
    return model.sigma1_at_failure(stress, suction) - stress if is_triaxial else model.shear_strength(stress, suction)


def trial(text, is_triaxial, seed):
    """Synthetic tests, and the RMSE that scipy reaches on them when it starts from the true values."""
    true = true_model(text)
    suction, stress = (grid.ravel().astype(float) for grid in np.meshgrid(SUCTIONS, STRESSES))
    observed = measured(true, stress, suction, is_triaxial)
    observed = observed * np.random.default_rng([seed, list(FORMS).index(text)]).normal(1, NOISE, len(stress))
    start = np.array(list(true.values.values()))

    def misfit(shares):
        model = true.with_values(dict(zip(true.values, shares * start, strict=True)), check=False)
        return np.nan_to_num(measured(model, stress, suction, is_triaxial) - observed, nan=1e6).clip(-1e6, 1e6)

    low = [0 if name == "c" else -np.inf for name in true.values]
    with np.errstate(all="ignore"):
        optimum = least_squares(misfit, np.ones(len(start)), bounds=(low, np.inf), max_nfev=200)
    columns = (
        {"sigma3": stress, "deviator": observed} if is_triaxial else {"net_stress": stress, "shear_stress": observed}
    )
    return viz.Tests(suction=suction, **columns), float(np.sqrt(np.mean(optimum.fun**2)))


def reaches(fit, optimum):
    return fit.rmse <= optimum * 1.001
