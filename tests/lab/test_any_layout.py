"""One known soil, written in any mix of layouts, languages and units, gives its own parameters or a question."""

import io
import random
from pathlib import Path

import numpy as np
import pytest
from openpyxl import Workbook
from pytest import approx

import viz
from viz.lab.questions import Questions

COHESION, PHI, PHI_B = 12.0, 29.0, 16.0
STRESSES, SUCTIONS = (50.0, 100.0, 200.0), (0.0, 80.0)
DIAMETER, HEIGHT, WIDTH = 50.0, 100.0, 60.0
ROLES = ("suction", "sigma3", "deviator", "net_stress", "shear_stress", "strain", "displacement")
# Each language's headers, in the order of ROLES, and a code page that holds them.
LANGUAGES = {
    "Matric suction|Net confining stress|Deviator stress|Normal stress|Shear stress|Axial strain|Horizontal displacement": "cp1252",  # noqa: E501
    "Sucção matricial|Tensão confinante|Tensão desviadora|Tensão normal|Tensão cisalhante|Deformação axial|Deslocamento horizontal": "cp1252",  # noqa: E501
    "Succión matricial|Presión de cámara|Esfuerzo desviador|Esfuerzo normal|Esfuerzo cortante|Deformación axial|Desplazamiento horizontal": "cp1252",  # noqa: E501
    "Succion|Pression de confinement|Déviateur|Contrainte normale|Contrainte de cisaillement|Déformation axiale|Déplacement horizontal": "cp1252",  # noqa: E501
    "Saugspannung|Zelldruck|Deviatorspannung|Normalspannung|Scherspannung|Axialdehnung|Scherweg": "cp1252",
    "Suzione|Pressione di cella|Tensione deviatorica|Tensione normale|Tensione tangenziale|Deformazione assiale|Spostamento orizzontale": "cp1252",  # noqa: E501
    "基质吸力|净围压|偏应力|法向应力|剪应力|轴向应变|剪切位移": "gbk",
    "サクション|拘束圧|軸差応力|垂直応力|せん断応力|軸ひずみ|せん断変位": "shift_jis",
    "ψ|σ3|σ1 - σ3|σn|τ|ε1|Horizontal displacement": "cp1253",
}
STRESS_UNITS = {"kPa": 1, "MPa": 1000, "kN/m2": 1, "kgf/cm2": 98.0665, "psi": 6.894757}
FORCE_UNITS = {"N": 1e-3, "kN": 1, "kgf": 9.80665e-3}


def tan(degrees):
    return np.tan(np.radians(degrees))


def strength(stress, suction, is_box):
    cohesion, flow = COHESION + suction * tan(PHI_B), tan(45 + PHI / 2)
    return cohesion + stress * tan(PHI) if is_box else stress * (flow**2 - 1) + 2 * cohesion * flow


class Laboratory:
    """Writes the soil's tests in its own ways, and knows the true answer to whatever it left out."""

    def __init__(self, seed):
        pick = self.pick = random.Random(seed).choice
        words, page = pick(list(LANGUAGES.items()))
        self.words, self.encoding = dict(zip(ROLES, words.split("|"), strict=True)), pick([page, "utf-8", "utf-16"])
        self.is_box, self.unit, self.force_unit = pick([True, False]), pick([*STRESS_UNITS]), pick([*FORCE_UNITS])
        self.layout = pick(["results", "turned", "stacked", "named", "files", "files", "side by side", "sheets"])
        is_log, has_own_file = self.layout not in ("results", "turned"), self.layout in ("files", "sheets")
        self.count = pick([16, 31, 120]) if is_log else 1
        self.has_force = is_log and pick([False, False, True])
        self.has_stages = has_own_file and pick([False, True])
        self.has_confining = not has_own_file or pick([True, True, False])
        self.has_travel = is_log and (self.has_force or self.layout == "side by side" or pick([True, True, False]))
        self.sign = 1 if self.is_box else pick([1, 1, 1, -1])
        self.separator, self.mark = pick([(",", "."), (";", ","), ("\t", ".")])
        self.tests = [(stress, suction) for suction in SUCTIONS for stress in STRESSES]

    def columns(self, stress, suction):
        share = np.linspace(0, 3, self.count) if self.count > 1 else np.ones(1)
        share[np.argmin(abs(share - 1))] = 1
        measured, travel = strength(stress, suction, self.is_box) * share * np.exp(1 - share), 2 * share
        size, sign = STRESS_UNITS[self.unit], self.sign
        confining, shearing = ("net_stress", "shear_stress") if self.is_box else ("sigma3", "deviator")
        found = {f"{self.words['suction']} ({self.unit})": np.full(self.count, suction / size)}
        if self.has_confining:
            found[f"{self.words[confining]} ({self.unit})"] = np.full(self.count, sign * stress / size)
        if self.has_force:
            area = WIDTH**2 if self.is_box else np.pi * DIAMETER**2 / 4 / (1 - travel / HEIGHT)
            force = sign * measured * area / 1e6 / FORCE_UNITS[self.force_unit]
            kind = "Shear" if self.is_box else "Axial"
            return found | {f"{kind} displacement (mm)": sign * travel, f"{kind} force ({self.force_unit})": force}
        if self.has_travel:
            found[f"{self.words['displacement']} (mm)" if self.is_box else f"{self.words['strain']} (%)"] = (
                sign * travel
            )
        return found | {f"{self.words[shearing]} ({self.unit})": sign * measured / size}

    def rows(self, test):
        columns = self.columns(*test)
        header, body = list(columns), np.column_stack(list(columns.values())).tolist()
        if self.has_stages:
            idle = [[1, *(np.array(body[0]) * share)] for share in np.linspace(0.1, 1, 12)]
            header, body = ["Stage", *header], idle + [[2, *row] for row in body]
        return [header, *body]

    def tables(self):
        each = [self.rows(test) for test in self.tests]
        if self.layout in ("files", "sheets"):
            return {
                f"T{n} {stress:g}kPa": rows for n, ((stress, _), rows) in enumerate(zip(self.tests, each, strict=True))
            }
        if self.layout == "side by side":
            return {"soil": [[cell for part in parts for cell in [*part, ""]] for parts in zip(*each, strict=True)]}
        table = [each[0][0], *(row for rows in each for row in rows[1:])]
        if self.layout == "named":
            names = ["Specimen", *(f"S{n}" for n, rows in enumerate(each) for _ in rows[1:])]
            table = [[name, *row] for name, row in zip(names, table, strict=True)]
        return {"soil": list(zip(*table, strict=True)) if self.layout == "turned" else table}

    def write(self):
        if self.layout == "sheets":
            book, data = Workbook(), io.BytesIO()
            book.active.append(["Job", "Synthetic"])
            for name, rows in self.tables().items():
                sheet = book.create_sheet(name)
                for row in rows:
                    sheet.append([cell if isinstance(cell, str) else float(cell) for cell in row])
            book.save(data)
            return [data.getvalue()]
        for name, rows in self.tables().items():
            cells = [[c if isinstance(c, str) else f"{c + 0:.7g}".replace(".", self.mark) for c in r] for r in rows]
            Path(f"{name}.csv").write_bytes("\r\n".join(map(self.separator.join, cells)).encode(self.encoding))
        return [f"{name}.csv" for name in self.tables()]

    def answers(self):
        sizes = {"width": WIDTH} if self.is_box else {"diameter": DIAMETER, "height": HEIGHT}
        stresses = {"net_stress" if self.is_box else "sigma3": [stress for stress, _ in self.tests]}
        return {
            "values": (sizes if self.has_force else {}) | ({} if self.has_confining else stresses),
            "compression": "negative" if self.sign < 0 else "positive",
            "decimal": "comma" if self.mark == "," and self.layout != "sheets" else "point",
            "encoding": None if self.encoding.startswith("utf") else self.encoding,
            "layout": "log" if self.count > 1 else "results",
        }


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(160))
def test_it_gives_the_soil_or_a_question_and_then_the_soil(seed):
    laboratory = Laboratory(seed)
    files = laboratory.write()
    try:
        tests = viz.read(files)
    except Questions:
        tests = viz.read(files, **laboratory.answers())
    found = viz.fit(tests).model
    assert len(tests) == 6, vars(laboratory)
    assert (found.cohesion, found.phi, found.phi_b) == approx((COHESION, PHI, PHI_B), abs=0.02), vars(laboratory)
