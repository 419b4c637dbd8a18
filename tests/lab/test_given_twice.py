"""Synthetic tables that give a quantity twice, or its unit on each row. c′ is 12 kPa, φ′ 28° and φb 15°."""

import numpy as np
import pytest

from viz.errors import InputError
from viz.lab.read import read, read_retention, read_sets
from viz.messages import Remedy

NET, S = np.tile([50.0, 100, 200], 2), np.repeat([20.0, 100], 3)
SIN, COS = np.sin(np.radians(28)), np.cos(np.radians(28))
D = 2 * (NET * SIN + (12 + S * np.tan(np.radians(15))) * COS) / (1 - SIN)
UA, U = np.full(6, 400.0), 300 + 0.31 * NET
BASE = {"Suction": S, "Net cell pressure": NET, "Deviator stress": D}
AXIS = {"Cell pressure": NET + UA, "ua": UA, "uw": UA - S, "Deviator stress": D}
CU = {"Cell pressure": NET + U, "Pore pressure": U, "Deviator stress": D}
# Each is a true table, and the column that is used and will be spoilt.
TABLES = [
    (AXIS | {"Suction": S}, "Suction"),
    (AXIS | {"Suction": S, "sigma1": NET + UA + D}, "Deviator stress"),
    (BASE | {"sigma1 - ua": NET + D}, "Deviator stress"),
    (BASE | {"Cell pressure": NET + UA, "ua": UA}, "Net cell pressure"),
    (BASE | {"Final suction": S}, "Suction"),
    (BASE | {"ua": UA, "uw": UA - S}, "Suction"),
    (BASE | {"uw": -S}, "Suction"),
    (CU | {"sigma1": NET + U + D}, "Deviator stress"),
    (CU | {"Effective sigma3 at failure": NET}, "Cell pressure"),
    (CU | {"Back pressure": UA - 100, "Excess pore pressure": U - 300}, "Pore pressure"),
    (
        {"Suction": S, "Net normal stress": NET, "Normal stress": NET + UA, "ua": UA, "Shear stress": D},
        "Net normal stress",
    ),
]


def text(columns, unit=" (kPa)"):
    rows = [",".join(f"{value:.2f}" for value in row) for row in zip(*columns.values(), strict=True)]
    return "\n".join([",".join(name if "%" in name else name + unit for name in columns), *rows])


def twice(data):
    return [note for note in data.notes if "given twice" in note]


def remedies(note):
    return [part.options for part in note.parts if isinstance(part, Remedy)]


def as_log(columns):
    share = np.linspace(0, 1, 30)
    log = {name: np.full(30, values[-1]) for name, values in columns.items()}
    return log | {"Deviator stress": D[-1] * share**0.5, "Axial strain (%)": 15 * share}


@pytest.mark.parametrize(("columns", "used"), TABLES)
def test_a_spoilt_column_is_doubted_and_the_remedy_gives_the_truth(columns, used):
    true = read(text(columns))
    assert not twice(true)
    spoilt = text(columns | {used: columns[used] + 20})
    (note,) = twice(read(spoilt))
    assert note.kind == "misreading" and "20 kPa less throughout" in note
    other, keep = remedies(note)
    mended = read(spoilt, **other)
    for name in true.arrays.keys() & {"sigma3", "deviator", "suction", "net_stress", "shear_stress"}:
        assert mended.arrays[name] == pytest.approx(true.arrays[name], abs=0.03)
    assert mended.suction == pytest.approx(0 * S if "Pore pressure" in columns else S)
    assert not twice(mended) and not twice(read(spoilt, **keep))


def test_a_halved_deviator_is_told_by_its_factor():
    (note,) = twice(read(text(BASE | {"Deviator stress": D / 2, "sigma1 - ua": NET + D})))
    assert "2 times" in note


@pytest.mark.parametrize("extra", [{"Net mean stress": NET + D / 3}, {"q": D}, {"q": D / 2}])
def test_invariants_are_compared(extra):
    assert not twice(read(text(BASE | extra)))
    assert twice(read(text(BASE | {name: 1.4 * values for name, values in extra.items()})))


def test_a_suction_that_changes_during_shear():
    log = as_log(AXIS | {"Suction": S})
    assert not twice(read(text(log)))
    log["uw"] = log["uw"] + np.linspace(0, 50, 30)
    (note,) = twice(read(text(log)))
    assert "during shear" in note
    assert read(text(log), **remedies(note)[0]).suction == pytest.approx([50])


def test_an_excess_pore_pressure_in_a_log_is_compared():
    rise = np.linspace(0, 60, 30)
    log = as_log(CU) | {"Back pressure": np.full(30, 300), "Pore pressure": 300 + rise}
    assert not twice(read(text(log | {"Excess pore pressure": rise})))
    assert twice(read(text(log | {"Excess pore pressure": rise / 2})))


def test_a_pressure_with_no_effect_is_not_listed_as_read():
    assert [note for note in read(text(BASE | {"ua": UA})).notes if "'ua" in note] == ["Not used: 'ua (kPa)'."]


def test_a_column_of_units():
    table = "Normal stress,Shear stress,Unit\n10,7,psi\n20,12,psi\n40,23,{}"
    with pytest.raises(InputError, match="says psi"):
        read(table.format("psi"))
    assert read(table.format("psi"), unit="psi").net_stress[0] == pytest.approx(68.95, abs=0.01)
    with pytest.raises(InputError, match="different units"):
        read(table.format("kPa"), unit="psi")
    with pytest.raises(InputError, match="says bar"):
        read_retention("Suction,Unit,Volumetric water content\n0.1,bar,0.4\n1,bar,0.3\n5,bar,0.2")


def test_retention_from_two_pressures():
    suction = np.array([1.0, 10, 100, 400])
    columns = {"ua": suction + 20, "uw": np.full(4, 20), "Water content (%)": [40, 35, 20, 12]}
    assert read_retention(text(columns)).suction == pytest.approx(suction)
    spoilt = text(columns | {"Suction": suction + 20})
    (note,) = twice(read_retention(spoilt))
    assert read_retention(spoilt, **remedies(note)[0]).suction == pytest.approx(suction)


def test_the_back_pressure_is_said_to_be_added():
    tests = read(
        text(
            {"Cell pressure": NET + U, "Back pressure": UA - 100, "Pore pressure change": U - 300, "Deviator stress": D}
        )
    )
    assert tests.sigma3 == pytest.approx(NET)
    assert any("back pressure with the excess" in note for note in tests.notes)


def test_blocks_are_split_by_the_column_that_names_them():
    rows = [f"{hole},{n},{12 + slope * n}" for hole, slope in (("BH1", 0.53), ("BH2", 0.3)) for n in (50, 100, 200)]
    table = "\n".join(["Borehole,Normal stress (kPa),Shear stress (kPa)", *rows])
    assert remedies(read(table).misreadings[0]) == [{"by": "Borehole"}]
    assert len(read_sets(table, by="Borehole")) == 2
