"""Synthetic triaxial tests as rows of (suction, σ3, deviator), and the files that a laboratory would give of them."""

import numpy as np

import viz


def made_up_rows(seed, cohesion, phi, suctions=(0,), stresses=(50, 100, 200, 400)):
    """A little curved in both stress and suction, with some scatter, so that no model is exact."""
    scatter, root = np.random.default_rng(seed), np.tan(np.radians(45 + phi / 2))
    rows = []
    for suction in suctions:
        for minor in stresses:
            total = cohesion + 0.5 * suction / (1 + suction / 250)
            deviator = (root**2 - 1) * 200 * (minor / 200) ** 0.92 + 2 * total * root
            rows.append((suction, minor, round(float(deviator + scatter.normal(0, 4)), 1)))
    return rows


def as_tests(rows, name="tests", **more):
    suction, minor, deviator = zip(*rows, strict=True)
    return viz.Tests(suction=suction, sigma3=minor, deviator=deviator, name=name, **more)


def table_text(rows):
    return "suction (kPa),sigma3 (kPa),deviator stress (kPa)\n" + "".join(f"{s},{m},{d}\n" for s, m, d in rows)


def soils_text(soils):
    lines = (f"{soil},{s},{m},{d}\n" for soil, rows in soils.items() for s, m, d in rows)
    return "soil,suction (kPa),sigma3 (kPa),deviator stress (kPa)\n" + "".join(lines)


def log_text(row):
    """A drained test that peaks at 8% strain."""
    suction, minor, peak = row
    lines = (f"{strain},{suction},{minor},{peak * (1 - (strain / 8 - 1) ** 2):.3f}\n" for strain in range(12))
    return "axial strain (%),suction (kPa),net sigma3 (kPa),deviator stress (kPa)\n" + "".join(lines)


def ags_text(samples):
    """`samples` has the rows of each (hole, depth)."""
    lines = [["GROUP", "TREG"], ["HEADING", "LOCA_ID", "SAMP_TOP", "TREG_TYPE"], ["UNIT", "", "m", ""]]
    lines += [*(["DATA", *place, "CD"] for place in samples), [], ["GROUP", "TRET"]]
    lines += [["HEADING", "LOCA_ID", "SAMP_TOP", "TRET_TESN", "TRET_CONP", "TRET_DEVF"]]
    lines += [["UNIT", "", "m", "", "kPa", "kPa"]]
    lines += [["DATA", *place, n, *row[1:]] for place, rows in samples.items() for n, row in enumerate(rows, 1)]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in lines)


def sample_name(place):
    return f"{place[0]} {place[1]:.2f} m triaxial"


SUCTIONS = (0, 25, 50, 100, 200, 400)
SAMPLES = {
    ("BH1", 2): made_up_rows(1, 10, 30),
    ("BH1", 5): made_up_rows(2, 16, 29),
    ("BH2", 3): made_up_rows(3, 13, 31),
}
EQUATION = "c + sigma*tan(phi) + k*psi^m"
