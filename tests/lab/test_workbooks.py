"""Hidden sheets, and cells that a spreadsheet could not calculate."""

import io
import re
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwt
from programs import has_libreoffice
from pytest import approx
from refusals import refused
from samples import DATA, values

import viz
from viz.lab.grid.sources import load

CASES = DATA / "cases"
HEADER = ["Specimen", "sigma3 (kPa)", "deviator (kPa)", "mass (g)"]
SOUND = [HEADER, ["A", 50, 130, 1], ["B", 100, 232, 1], ["C", 200, 428, 1]]
CURVE = [["suction (kPa)", "saturation (%)"], [1, 99], [10, 80], [100, 40]]


def xlsx(sheets, hidden=()):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Empty"
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(output)
    return output.getvalue()


def with_cell(row, column, cell, rows=SOUND):
    rows = [list(each) for each in rows]
    rows[row][column] = cell
    return rows


def rewritten(data, pattern, replacement):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(output, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(pattern, replacement, old.read(name)))
    return output.getvalue()


def test_a_hidden_sheet_is_left_out_with_a_note():
    tests = viz.read(CASES / "hidden-sheet.xlsx")
    assert values(viz.fit(tests), "cohesion", "phi") == approx([8.88, 29.95], abs=0.01)
    assert any("sheet old: it is hidden" in note and "--sheet old" in note.for_command for note in tests.notes)


def test_a_hidden_sheet_is_read_when_named():
    assert viz.read(CASES / "hidden-sheet.xlsx", sheet="old").deviator[0] == 195.123


def test_a_hidden_retention_curve_is_left_out():
    data = viz.read_retention(xlsx({"Old": with_cell(1, 1, 90, CURVE), "New": CURVE}, hidden=["Old"]))
    assert (data.water[0], "it is hidden" in data.notes[-1]) == (0.99, True)


@pytest.mark.parametrize("others", [{}, {"Cover": [["Job", 12]]}])
def test_data_that_is_all_hidden_is_pointed_to(others):
    with refused("--sheet Data"):
        viz.read(xlsx({"Data": SOUND} | others, hidden=["Data"]))


def test_an_error_is_a_stop_that_names_its_cell():
    with pytest.raises(viz.InputError, match=r"cell D4 .*#DIV/0!"):
        viz.read(CASES / "error-cell.xlsx")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (with_cell(2, 2, "#N/A"), "cell C3 .*#N/A"),
        (with_cell(2, 0, "#REF!"), "cell A3 .*#REF!"),
        (with_cell(2, 2, "=B3*2"), "cell C3 .*no stored value"),
        ([*SOUND, [None, "#REF!", "#REF!"]], "cell B5"),
        ([HEADER, ["#REF!"] * 4, *SOUND[1:]], "cell B2"),
        ([[], *([None, *row] for row in with_cell(2, 2, "#NUM!"))], "cell D4"),
        ([HEADER, ["A", "=1", "=2"]], "cell B2 .*no stored value"),
    ],
)
def test_failed_cells(rows, message):
    with pytest.raises(viz.InputError, match=message):
        viz.read(xlsx({"Data": rows}))


def test_a_sound_sheet_does_not_cover_for_a_failed_one():
    data = xlsx({"Good": SOUND, "Bad": with_cell(2, 2, "#VALUE!")})
    with pytest.raises(viz.InputError, match="sheet Bad: cell C3"):
        viz.read_sets(data)
    assert len(viz.read(data, sheet="Good")) == 3
    with pytest.raises(viz.InputError, match="sheet Bad: cell B3"):
        viz.read_retention(xlsx({"Good": CURVE, "Bad": with_cell(2, 1, "#N/A", CURVE)}))


def test_a_failed_cell_that_is_not_used_does_no_harm():
    rows = [*with_cell(1, 3, "=1/0", with_cell(2, 3, "#DIV/0!")), ["Mean", "#DIV/0!", "=AVERAGE(C2:C4)"]]
    assert viz.read(xlsx({"Data": rows, "Sums": [["#REF!", 1]]})).deviator.tolist() == [130, 232, 428]


def test_what_a_formula_has_stored():
    data, empty = xlsx({"Data": with_cell(2, 2, "=B3*2")}), rb"><f>B3\*2</f><v ?(/>|></v>)"
    assert viz.read(rewritten(data, empty, b"><f>B3*2</f><v>200</v>")).deviator.tolist() == [130, 200, 428]
    assert viz.read(rewritten(data, empty, b' t="str"><f>""</f><v></v>')).deviator.tolist() == [130, 428]
    with pytest.raises(viz.InputError, match=r"cell C3 .*no stored value"):
        viz.read(rewritten(data, empty, b"><f>B3*2</f><v>0</v>"))


def test_xls():
    book, output = xlwt.Workbook(), io.BytesIO()
    for name in ("Old", "Data"):
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(name == "Old")
        for number, row in enumerate(SOUND):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
    sheet.row(2).set_cell_error(2, "#DIV/0!")
    book.save(output)
    with pytest.raises(viz.InputError, match=r"sheet Data: cell C3 .*#DIV/0!"):
        viz.read(output.getvalue())
    assert load(output.getvalue())[0].hidden


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_as_a_spreadsheet_saves_them(suffix, tmp_path):
    if not has_libreoffice("scalc"):
        pytest.skip("LibreOffice is not installed")
    good = with_cell(1, 2, '=IF(1,"",2)', with_cell(2, 2, "=B3*2", with_cell(2, 3, "=1/0")))
    bad = [[], [], *with_cell(2, 2, "=1/0")]
    Path("book.xlsx").write_bytes(xlsx({"Good": good, "Bad": bad}, hidden=["Bad"]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", "saved", "book.xlsx"]
    subprocess.run(command, check=True, capture_output=True)
    if not Path(f"saved/book.{suffix}").exists():
        pytest.skip("LibreOffice has no spreadsheet here")
    assert viz.read(f"saved/book.{suffix}").deviator.tolist() == [200, 428]
    with pytest.raises(viz.InputError, match=r"cell C5 .*#DIV/0!"):
        viz.read(f"saved/book.{suffix}", sheet="Bad")


@pytest.mark.slow
def test_an_ods_formula_with_no_stored_value():
    import pandas

    output = io.BytesIO()
    pandas.DataFrame(SOUND[1:], columns=HEADER).to_excel(output, engine="odf", index=False)
    cell = rb'<table:table-cell[^>]*office:value="232".*?</table:table-cell>'
    with pytest.raises(viz.InputError, match=r"cell C3 .*no stored value"):
        viz.read(rewritten(output.getvalue(), cell, b'<table:table-cell table:formula="of:=1+1"/>'))


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#NAME?", "#WERT!", "#¡VALOR!", "Err:502"])
def test_the_same_errors_stop_a_text_file(error):
    with pytest.raises(viz.InputError, match="cell A3"):
        viz.read(f"sigma3 (kPa),deviator (kPa)\n50,130\n{error},{error}\n200,428\n")
    assert len(viz.read(f"mass,sigma3 (kPa),deviator (kPa)\n1,50,130\n{error},100,232\n")) == 2


def test_an_error_in_the_first_row_of_a_table_with_no_header():
    with pytest.raises(viz.InputError, match="cell B1"):
        viz.read("50,#REF!\n100,232\n200,428\n", columns={"sigma3": 1, "deviator": 2})
