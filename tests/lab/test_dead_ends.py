"""Files that once had no way on. The right values are from independent calculations."""

import shutil
from pathlib import Path

import pytest
from pytest import approx
from samples import DATA

import viz
from viz.lab.questions import Questions

CASES = DATA / "cases"


def as_guessed(read, source, **options):
    """Read with every guess that the first try offers."""
    with pytest.raises(Questions) as asked:
        read(source, **options)
    assert not asked.value.obstacle
    for question in asked.value.questions:
        for name, value in question.guess.options.items():
            options[name] = options.get(name, {}) | value if isinstance(value, dict) else value
    return read(source, **options)


def test_rows_with_na_are_readings():
    columns = {"suction": 4, "water_content": 3}
    data = as_guessed(viz.read_retention, CASES / "na-cells.csv", columns=columns, unit={"suction": "cm"})
    curve = viz.fit_retention(data).curve
    assert len(data.suction) == 30
    assert (curve.alpha, curve.n, curve.theta_s) == approx((0.408, 1.6, 0.5), rel=0.02)


def test_lists_in_settings_files_are_logs():
    shutil.copytree(CASES / "lists-in-ini", "box")
    Path("box/desktop.ini").write_text("[.ShellClassInfo]\nIconResource=shell32.dll,4,0\n", encoding="utf-16")
    tests = as_guessed(viz.read, "box")
    model = viz.fit(tests).model
    assert (model.cohesion, model.phi) == approx((8, 33), abs=0.01)
    assert "Skipped desktop.ini: it holds no table." in tests.notes


def test_of_several_sections_with_lists_the_shearing_is_read():
    text = (
        "[Consolidation]\nTime=0;1;2;4;8;15;30;60\nSettlement=0;0,1;0,2;0,3;0,4;0,5;0,5;0,5\n"
        "[Shearing]\nHorizontal displacement (mm)=0;0,5;1;1,5;2;2,5\nShear stress (kPa)=0;20,5;35;41,5;40;39\n"
    )
    tests = viz.read(text, values={"net_stress": 50})
    assert tests.shear_stress == approx([41.5])
    assert any(note.startswith("Skipped") and "Consolidation" in note for note in tests.notes)


def test_a_box_is_as_wide_as_its_area_says():
    text = (CASES / "lists-in-ini" / "s1.ini").read_text().replace("3600.0", "10000")
    assert as_guessed(viz.read, text).shear_stress == approx([14.5693])


def test_an_impossible_row_is_shown_and_can_be_dropped():
    columns = {"p": 2, "q": 3}
    with pytest.raises(viz.InputError, match=r"row 7: .* 0\.0, .* 120\.0") as refusal:
        viz.read(CASES / "pivot.csv", columns=columns)
    assert "pore pressure" not in str(refusal.value)
    (remedy,) = refusal.value.message.remedies
    model = viz.fit(viz.read(CASES / "pivot.csv", columns=columns, **remedy.options)).model
    assert (model.cohesion, model.phi) == approx((5, 33), abs=0.05)


def test_one_remedy_drops_every_impossible_row_and_no_namesake(run):
    rows = "A,50,40\nA,0,0\nB,100,70\nC,200,130\nD,-5,20\n"
    Path("box.csv").write_text(f"Test,Normal stress (kPa),Shear stress (kPa)\n{rows}")
    assert '(--drop "A (row 3)" --drop D)' in run("fit", "box.csv")[2]
    status, out, _ = run("fit", "box.csv", "--drop", "A (row 3)", "--drop", "D")
    assert (status, "3 direct shear tests" in out) == (0, True)


def test_a_retention_curve_may_start_under_pressure():
    data = as_guessed(viz.read_retention, "Suction (kPa),θ (-)\n-0.2,0.5\n1,0.48\n10,0.3\n100,0.1\n")
    assert data.suction == approx([0, 1, 10, 100])
