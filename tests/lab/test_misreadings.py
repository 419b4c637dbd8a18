"""Files that were once read wrongly or not at all. Each expected value is the one that the file was made from."""

import io

import numpy as np
import pytest
import xlsxwriter
from samples import DATA

import viz
from viz.lab.questions import Questions
from viz.lab.records.ags.procedure import procedure_of

CASES = DATA / "cases"


def curve_of(source, **options):
    curve = viz.fit_retention(viz.read_retention(source, **options)).curve
    return curve.alpha, curve.n


def workbook(**sheets):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for place, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(place, 0, row)
    return output.getvalue()


def van_genuchten(suction, alpha, n):
    return (1 + (alpha * suction) ** n) ** (1 / n - 1)


@pytest.mark.parametrize("header", ["pF [-]", "pF (-)", "pF value", "pF"])
def test_pf_is_its_own_unit(header):
    text = (CASES / "pf-dimensionless.csv").read_text().replace("pF [-]", header)
    assert curve_of(text) == pytest.approx((0.1224, 1.5), rel=2e-3)


def test_a_name_that_is_a_unit_sets_the_unit():
    data = viz.read_retention("hPa,theta\n10,0.4\n100,0.3\n1000,0.1\n", columns={"suction": 1})
    assert data.suction == pytest.approx([1, 10, 100])


def test_several_soils_in_one_list_are_doubted_and_can_be_split(run):
    _, _, said = run("swcc", CASES / "three-soils-long.csv")
    assert "names 3 separate curves" in said and "--by Soil_sample" in said
    _, printed, said = run("swcc", CASES / "three-soils-long.csv", "--by", "Soil_sample")
    assert "separate curves" not in said and all(n in printed for n in ("3.20", "1.60", "1.30"))


def test_a_block_of_conductivity_is_not_joined_to_the_water():
    options = {"columns": {"suction": 1, "water_content": 2}, "unit": "cm"}
    assert curve_of(CASES / "two-blocks.txt", **options) == pytest.approx((0.255, 1.7), rel=2e-3)


def test_the_main_drying_curve_is_the_upper_bound_of_the_drying_runs():
    assert curve_of(CASES / "interrupted-drying.csv") == pytest.approx((0.1, 6), rel=2e-3)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("alphas", [(0.05, 0.12), (0.12, 0.05)])
def test_branches_that_are_each_sorted_are_kept_apart(order, alphas):
    suction = np.geomspace(1, 1000, 12)[::order]
    table = {
        "suction (kPa)": [*suction] * 2,
        "Sr (-)": np.concatenate([van_genuchten(suction, a, 2.5) for a in alphas]),
    }
    assert curve_of(table) == pytest.approx((0.05, 2.5), rel=1e-3)
    assert curve_of(table, branch="wetting") == pytest.approx((0.12, 2.5), rel=1e-3)


def test_a_fitted_water_content_stays_at_or_under_one():
    curve = viz.fit_retention(viz.read_retention(CASES / "no-wet-end.csv")).curve
    assert curve.theta_s <= 1 and curve.n == pytest.approx(2.37, abs=0.05)


@pytest.mark.parametrize(("pq", "deviator"), [("cambridge", 120), ("lambe", 240)])
def test_a_column_named_as_q_follows_the_convention(pq, deviator):
    tests = viz.read("a (kPa),b (kPa)\n120,200\n240,400\n", columns={"q": 1, "p": 2}, pq=pq)
    assert tests.deviator[0] == pytest.approx(deviator)


@pytest.mark.parametrize("joined", ["CU+CIUE", "CIUE+CU", "CU;CAUE", "CU & CIUE"])
def test_joined_test_types_keep_their_extension(joined):
    assert procedure_of(joined).extension and not procedure_of(joined).drained
    assert not procedure_of("CU+CIUC").extension


@pytest.mark.parametrize(
    ("name", "right"), [("abbreviated-log.csv", (6, 28)), ("cover-sheet-drained.xlsx", (3.9, 35.06))]
)
def test_strange_names_get_one_whole_guess_that_works(name, right):
    with pytest.raises(Questions) as asked:
        viz.read(CASES / name)
    [question] = asked.value.questions
    model = viz.fit(viz.read(CASES / name, **question.guess.options)).model
    assert (model.cohesion, model.phi) == pytest.approx(right, abs=0.01)


def test_the_guess_at_retention_columns_is_a_command_that_runs(run):
    status, _, said = run("swcc", CASES / "abbreviated-retention.csv")
    columns = ["suction=|pot| (hPa)", "water_content=vol.w. (m3/m3)"]
    assert status and all(f'--column "{each}"' in said for each in columns)
    _, printed, _ = run("swcc", CASES / "abbreviated-retention.csv", "--column", columns[0], "--column", columns[1])
    assert "0.0800" in printed and "1.70" in printed


def test_a_second_sheet_of_data_is_asked_about():
    rows = [[50, 150], [100, 300], [200, 600]]
    data = workbook(A=[["sigma3 (kPa)", "sigma1 (kPa)"], *rows], B=[["sigma3 (kPa)", "axial stress (kPa)"], *rows])
    with pytest.raises(Questions, match="sheet B"):
        viz.read_sets(data)
    assert len(viz.read_sets(data, sheet="A")) == 1


def test_a_far_off_cell_does_not_stop_a_workbook():
    rows = dict(enumerate([["sigma3 (kPa)", "sigma1 (kPa)"], [50, 150], [100, 300]])) | {1_000_000: [""] * 51 + ["x"]}
    assert viz.read(workbook(A=rows)).sigma1 == pytest.approx([150, 300])


def test_the_header_row_can_be_named():
    text = "sigma1 (kPa),sigma3 (kPa)\nsigma3 (kPa),sigma1 (kPa)\n50,150\n100,300\n"
    assert viz.read(text, header_row=2).sigma3 == pytest.approx([50, 100])
    with pytest.raises(viz.InputError, match="no numbers under it"):
        viz.read(text, header_row=9)


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (viz.read_retention, "suction (kPa),water content\n1,\n10,\n100,\n", "no value for 'water content'"),
        (viz.read, "name,sigma3,sigma1\nA,50,150\nB\0,100,300\n", "NUL character in row 3"),
    ],
)
def test_a_refusal_names_its_cause(read, text, cause):
    with pytest.raises(viz.InputError, match=cause):
        read(text)


def test_a_colour_code_is_no_part_of_a_name():
    assert viz.read("name,sigma3,sigma1\n\x1b[31mA\x1b[0m,50,150\nB,100,300\n").names == ("A", "B")


def test_the_stages_of_a_specimen_have_names_of_their_own():
    tests = viz.read("specimen,stage,sigma3,sigma1\nA,1,50,150\nA,2,100,300\nB,1,200,600\n")
    assert tests.names == ("A, stage 1", "A, stage 2", "B")
    assert tests.without("A, stage 2").used.tolist() == [True, False, True]
    assert tests.without("A").used.tolist() == [False, False, True]
