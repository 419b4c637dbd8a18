"""Each number in a file is used, or its row or column is named, however the layout is damaged."""

import io
import random
import re

import numpy as np
import pytest
from openpyxl import Workbook
from pytest import approx

import viz
from viz.lab.grid.sources import Source
from viz.lab.notes import is_doubt

HEADERS = {
    "results": ["Normal stress (kPa)", "Shear stress (kPa)"],
    "log": ["Horizontal displacement (mm)", "Shear stress (kPa)"],
    "retention": ["Suction (kPa)", "Water content (-)"],
}
BLANKS = ["", "NA", "n/a", "NaN", "-", "null", "N.D."]


class DamagedTable:
    """Every number in it is different, so that each can be looked for in what was read."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.kind = list(HEADERS)[seed % 3]
        self.strays = iter(self.random.sample(range(10_000, 99_999), 500))
        self.is_named = self.random.random() < 0.5
        self.rows = [list(HEADERS[self.kind] if self.is_named else ["aa", "bb"])]
        self.rows += [self.reading(step) for step in range(self.random.randint(12, 20))]
        damages = [self.blank_cells, self.gappy_column, self.beside, self.below, self.settings, self.above, self.gap]
        for damage in damages:
            if self.random.random() < 0.45:
                damage()

    def reading(self, step):
        if self.kind == "retention":
            return [f"{1.13 * 1.5**step:.2f}", f"{0.4917 - 0.0171 * step:.4f}"]
        if self.kind == "log":
            return [f"{0.01 + 0.37 * step:.2f}", f"{0.7 + 150 * step / (step + 3):.1f}"]
        return [f"{50.01 + 37 * (step * 7 % 23):.2f}", f"{41.3 + 21 * (step * 7 % 23):.1f}"]

    def stray(self):
        return f"{next(self.strays)}.25"

    def blank_cells(self):
        for row in self.random.sample(self.rows[1:], 3):
            row[self.random.randrange(2)] = self.random.choice(BLANKS)

    def gappy_column(self):
        start, blank = self.random.randint(1, 8), self.random.choice(BLANKS)
        self.rows[0].append(self.random.choice(["K", ""]))
        for at, row in enumerate(self.rows[1:]):
            row.append(blank if at < start else self.stray())

    def beside(self):
        start = self.random.randint(1, 8)
        for row in self.rows[start : start + 3]:
            row += ["", self.stray(), self.stray()]

    def below(self):
        self.rows += [[], ["Mean", self.stray()], ["", "", "", "", "", "", "", self.stray()]]

    def settings(self):
        self.rows[:0] = [["Job", self.stray()], ["Mass", self.stray()], []]

    def above(self):
        if self.is_named:  # Otherwise nothing tells which block is the table.
            self.rows[:0] = [[self.stray(), self.stray()] for _ in range(self.random.randint(1, 4))] + [[]]

    def gap(self):
        self.rows.insert(len(self.rows) - 6, self.random.choice([[], ["Paused overnight"]]))

    def read(self):
        """The numbers that were used, and the notes."""
        separator = self.random.choice(",;\t")
        width = max(map(len, self.rows))
        text = "".join(separator.join(row + [""] * (width - len(row))) + "\n" for row in self.rows)
        if self.kind == "retention":
            options = {"columns": {"suction": 1, "water_content": 2}, "unit": "kPa"}
            data = viz.read_retention(text, decimal="point", **({} if self.is_named else options))
            return [*data.suction, *data.water], data.notes
        first = "displacement" if self.kind == "log" else "net_stress"
        options = {} if self.is_named else {"columns": {first: 1, "shear_stress": 2}, "unit": "kPa"}
        options |= {"values": {"net_stress": 100}} if self.kind == "log" else {}
        tests = viz.read(text, decimal="point", layout=self.kind, **options)
        if self.kind == "log":
            record = tests.shear_records[0]
            # A gauge that starts far from zero is counted from its first reading.
            start = next(float(row[0]) for row in self.rows if row[1:2] == [f"{record.shear_stress[0]:.1f}"])
            return [*(record.displacement - record.displacement[0] + start), *record.shear_stress], tests.notes
        return [*tests.net_stress, *tests.shear_stress], tests.notes


def named_rows(text):
    spans = " ".join(re.findall(r"rows? ((?:\d+(?: to |, )?)+)", text))
    pairs = re.findall(r"(\d+)(?: to (\d+))?", spans)
    return {row for first, last in pairs for row in range(int(first), int(last or first) + 1)}


@pytest.mark.parametrize("seed", [*range(150), 499, 751])
def test_each_number_is_used_or_named(seed):
    table = DamagedTable(seed)
    used, notes = table.read()
    told = " ".join(note for note in notes if "Not used" in note or "Skipped" in note)
    for number, row in enumerate(table.rows, 1):
        is_number = [bool(re.fullmatch(r"\d+\.\d+", cell)) for cell in row]
        for column in np.flatnonzero(is_number):
            is_used = np.isclose(used, float(row[column]), rtol=1e-9).any()
            is_named = number in named_rows(told) or f"column {column + 1}" in told or (column == 2 and "'K'" in told)
            assert is_used or is_named, (number, column, notes)
            if is_number[:2] == [True, True] and column < 2:  # A whole reading is used, and a stray number is not.
                assert is_used == (float(row[column]) < 10_000), (number, notes)


RESULTS = "Normal stress (kPa),Shear stress (kPa)\n50,40\n100,70\n200,130\n"


def test_a_tidy_table_leaves_nothing_to_name():
    assert not [note for note in viz.read(RESULTS).notes if note.kind != "note"]


def test_readings_above_the_header_are_a_doubt_and_settings_are_not():
    notes = viz.read("Job,17\n25,26\n30,29\n" + RESULTS).notes
    assert "Not used: row 1 above the table." in notes
    assert [note.text[:19] for note in notes if is_doubt(note)] == ["Skipped rows 2, 3: "]


def test_a_second_block_under_another_header_is_a_doubt():
    notes = viz.read(RESULTS + "\nDepth,Density\n3,19\n").notes
    assert any(is_doubt(note) and "numbers under row 6" in note for note in notes)


def test_a_size_that_is_used_is_not_named_as_unused():
    log = "".join(f"{step / 2},{step * 20}\n" for step in range(9))
    text = f"Width (mm),60\nMass (g),140\nHorizontal displacement (mm),Shear force (N)\n{log}"
    assert "Not used: row 2 above the table." in viz.read(text, values={"net_stress": 50}).notes


def test_what_only_one_log_leaves_is_named_with_its_file():
    header = "Horizontal displacement (mm),Shear stress (kPa)\n"
    rows = [f"{step / 2},{step * 5}" for step in range(9)]
    logs = [Source("a.csv", header + "\n".join(rows)), Source("b.csv", header + ",,7\n".join(rows))]
    assert "Not used: column 4 in b." in viz.read(logs, values={"net_stress": [50, 100]}).notes


def test_specimens_in_columns_lose_no_number():
    text = "Normal stress (kPa),50,100,200,,\nShear stress (kPa),40,70,130,,\nDepth,1,2,3,,4\nMass,,,88,,\n"
    tests = viz.read(text)
    assert tests.shear_stress == approx([40, 70, 130])
    assert {"Not used: 'Depth'.", "Not used: 'Mass 88'."} <= set(tests.notes)


def test_a_sheet_beside_a_retention_curve_is_named():
    book, data = Workbook(), io.BytesIO()
    for row in [HEADERS["retention"], [1, 0.4], [10, 0.3], [100, 0.2]]:
        book.active.append(row)
    other = book.create_sheet("Grading")
    for row in [["Sieve", "Passing"], [2, 98], [0.4, 60]]:
        other.append(row)
    book.save(data)
    assert any(is_doubt(note) and "sheet Grading" in note for note in viz.read_retention(data.getvalue()).notes)


def test_rows_with_blanks_start_a_table_that_has_no_header():
    data = viz.read_retention(
        "1,0.45,NA\n3,0.44,NA\n10,0.4,7\n30,0.3,6\n100,0.2,5\n", columns={"suction": 1, "water_content": 2}
    )
    assert data.suction == approx([1, 3, 10, 30, 100])
