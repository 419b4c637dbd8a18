"""Tables of results, however they were saved."""

import contextlib
import io
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from refusals import refused
from samples import DATA, real

import viz
from viz.lab.grid import sources

ROWS = [[0, 10, 60], [0, 30, 100], [60, 10, 100], [60, 30, 142.5]]
HEADERS = ["suction (kPa)", "sigma3 (kPa)", "sigma1 (kPa)"]
CLEAN = "\n".join(",".join(map(str, row)) for row in [HEADERS, *ROWS]) + "\n"
KPA = {"Pa": 0.001, "kPa": 1, "kN/m2": 1, "MPa": 1000, "bar": 100, "psi": 6.894757, "psf": 0.04788026}
KPA |= {"ksf": 47.88026, "tsf": 95.76052, "kg/cm2": 98.0665}


def table(tests):
    return np.column_stack([tests.suction, tests.sigma3, tests.sigma1])


def workbook(suffix, sheets):
    output = io.BytesIO()
    if suffix == "xls":
        import xlwt

        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    sheet.write(i, j, cell)
        book.save(output)
    else:
        import pandas

        with pandas.ExcelWriter(output, engine={"xlsx": "openpyxl", "ods": "odf"}[suffix]) as writer:
            for name, rows in sheets.items():
                pandas.DataFrame([dict(enumerate(row)) for row in rows]).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
    return output.getvalue()


@pytest.mark.slow
@settings(max_examples=400)
@given(
    st.lists(st.tuples(st.integers(0, 9000), st.integers(0, 9000), st.integers(1, 9000)), min_size=2, max_size=8),
    st.sampled_from(
        [(",", "."), (";", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", "."), ("   ", "."), ("   ", ",")]
    ),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(list(KPA)),
    st.permutations(range(4)),
    st.sets(st.sampled_from(["title", "units row", "gaps", "notes"])),
)
def test_any_dialect_and_unit_reads_back_the_same(tenths, dialect, encoding, newline, unit, order, extras):
    separator, mark = dialect
    expected = np.array([(s, a, a + d) for s, a, d in tenths]) / 10
    names = ["Matric suction", "Cell pressure", "sigma1", "Depth"]
    head = [names, [unit] * 3 + ["m"]] if "units row" in extras else [[f"{name} [{unit}]" for name in names]]
    body = [[f"{value / KPA[unit]:.9f}".replace(".", mark) for value in (*row, 1)] for row in expected]
    lines = [separator.join(row[i] for i in order) + newline * ("gaps" in extras) for row in head + body]
    lines = ["Essais triaxiaux, été 2024"] * ("title" in extras) + lines + ["Tested by the lab"] * ("notes" in extras)
    assert table(viz.read(newline.join(lines).encode(encoding))) == approx(expected, rel=1e-6, abs=1e-5)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks(suffix):
    laid_out = [["Project 12"], [], ["", *HEADERS], *(["", *row] for row in ROWS), [], ["", "Checked"]]
    as_text = [HEADERS, *([str(cell).replace(".", ",") for cell in row] for row in ROWS)]
    Path(f"lab.{suffix}").write_bytes(workbook(suffix, {"Cover": [["Results"]], "Clay": laid_out, "Silt": as_text}))
    sets = viz.read_sets(f"lab.{suffix}")
    assert [(tests.name, table(tests).tolist()) for tests in sets] == [("Clay", ROWS), ("Silt", ROWS)]
    assert sets["Clay"].rows == (4, 5, 6, 7)
    assert table(viz.read(f"lab.{suffix}", sheet="silt")).tolist() == ROWS


def test_tables_in_memory():
    import pandas

    columns = dict(zip(HEADERS, np.transpose(ROWS), strict=True))
    for source in (columns, pandas.DataFrame(columns), CLEAN.replace(",", "\t")):
        assert table(viz.read(source)).tolist() == ROWS


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("ua-uw,σ3 − ua,σ1 − ua", "60,10,100", (60, 10, 100)),
        ("Matric suction [MPa],cell pressure (kPa),Deviator stress at failure (kPa)", "0.06,10,90", (60, 10, 100)),
        ("u_a,u_w,sigma3,sigma1", "200,140,210,300", (60, 10, 100)),
        ("ua,suction,net confining stress,σ1 − σ3", "200,60,10,90", (60, 10, 100)),
        ("suction (cm H2O),sigma3_kPa,sigma1_kPa", "1000,10,100", (98.0665, 10, 100)),
        ("suction (m),sigma3_kPa,sigma1_kPa", "10,10,100", (98.0665, 10, 100)),
        ("pF,sigma3 (kPa),sigma1 (kPa)", "3,10,100", (98.0665, 10, 100)),
        ("cell pressure,pore pressure,deviator", "300,290,90", (0, 10, 100)),
        ("σ3',σ1',u", "10,100,290", (0, 10, 100)),
        ("cell pressure,BP,effective confining pressure,deviator,pore pressure", "340,300,40,90,330", (0, 10, 100)),
        ("cell pressure,initial pore pressure,deviator,Pore pressure Δu (kPa)", "340,300,90,30", (0, 10, 100)),
        ("consolidation pressure,back pressure,deviator", "10,300,90", (0, 10, 100)),
        ("H (mm),sigma3 (kPa),sigma1 (kPa)", "76,10,100", (0, 10, 100)),
    ],
)
def test_headers_as_people_write_them(header, row, expected):
    assert table(viz.read(f"{header}\n{row}\n{row}"))[0] == approx(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Matric suction (kPa),Net stresses (MPa),\n,σ3,σ1\n60,0.01,0.1", (60, 10, 100)),
        ("Test,Effective stresses (kPa),,u (kPa)\n,σ3,σ1,\nA,10,100,5", (0, 10, 100)),
        ("Cell,Deviator,Pore\npressure,stress,pressure\nkPa,kPa,kPa\n300,90,290", (0, 10, 100)),
        ("Test type,Effective stress triaxial,\ncell pressure,deviator,pore pressure\n300,90,290", (0, 10, 100)),
    ],
)
def test_a_header_of_two_rows(text, expected):
    assert table(viz.read(text))[0] == approx(expected)


def test_cells_merged_down_a_workbook():
    import openpyxl

    book = openpyxl.Workbook()
    for row in [HEADERS, *ROWS]:
        book.active.append(row)
    for cells in ("A2:A3", "A4:A5"):
        book.active.merge_cells(cells)
    book.save("lab.xlsx")
    assert table(viz.read("lab.xlsx")).tolist() == ROWS


def test_summary_rows_are_no_tests():
    assert len(viz.read("test,sigma3,sigma1\nA,10,60\nB,30,100\nAverage,20,80\nStd dev,14,28")) == 2


@pytest.mark.parametrize(("header", "doubt"), [("um (kPa)", "not understood"), ("uw (kPa)", "negative pore pressure")])
def test_what_may_be_a_suction_is_announced(header, doubt, caplog):
    viz.read(f"sigma3 (kPa),sigma1 (kPa),{header}\n10,60,-50\n30,100,-50")
    assert doubt in caplog.text


def test_direct_shear_peak_and_residual():
    text = "normal stress,tau_f,residual shear stress\n100,60,40\n200,110,75"
    assert viz.read(text).shear_stress.tolist() == [60, 110]
    assert viz.read(text, strength="residual").shear_stress.tolist() == [40, 75]


@pytest.mark.parametrize(
    ("text", "remedy", "settled", "first"),
    [
        ("sigma3,q\n10,90\n20,99", "--column deviator=q or --column q=q", {"columns": {"q": "q"}}, (0, 10, 190)),
        ("sigma3,sigma_a\n10,90\n20,99", "--column sigma1=sigma_a", {"columns": {"deviator": "sigma_a"}}, (0, 10, 100)),
        ("sigma3\tsigma1\n100\t1,234\n200\t1,500", "--decimal point", {"decimal": "point"}, (0, 100, 1234)),
        ("suction,sigma3,sigma1\n-5,10,90\n-9,20,99", "--suction-sign flip", {"suction_sign": "flip"}, (5, 10, 90)),
        ("10,90\n20,99", "--column sigma3=", {"columns": {"sigma3": 1, "sigma1": 2}}, (0, 10, 90)),
        ("CH1,CH2,\n10,90,\n20,99,", "--column ROLE=", {"columns": {"sigma3": "CH1", "sigma1": "CH2"}}, (0, 10, 90)),
        ("σ3c',deviator,Δu\n40,90,30\n80,99,40", "--stresses net or", {"stresses": "consolidation"}, (0, 10, 100)),
        (
            "Suction = 50 kPa\nsigma3,sigma1\n10,90\n20,99",
            "--value suction=50",
            {"columns": {"suction": "none"}},
            (0, 10, 90),
        ),
        ("Stresses, MPa\nsigma3,sigma1\n1,3\n2,5", "--unit MPa", {"unit": "MPa"}, (0, 1000, 3000)),
        (
            "sigma3,sigma1\nt/m2,t/m2\n1,3",
            "--unit sigma3=",
            {"unit": {"sigma3": "bar", "sigma1": "bar"}},
            (0, 100, 300),
        ),
        ("p,q\n130,90\n150,99", "--pq cambridge or --pq lambe", {"pq": "cambridge"}, (0, 100, 190)),
        ("p,q\n40,90\n50,99", r"Say which \(--pq cambridge\)", {"pq": "cambridge"}, (0, 10, 100)),
        ("sigma3 (bar),sigma1\n1,3\n2,5", "--unit bar", {"unit": "bar"}, (0, 100, 300)),
    ],
)
def test_what_is_ambiguous_stops_with_the_option_that_settles_it(text, remedy, settled, first):
    with refused(remedy):
        viz.read(text)
    assert table(viz.read(text, **settled))[0] == approx(first)


def test_the_real_deviator_column_is_asked_about():
    with refused("--column deviator=sigma_a_peak_kPa"):
        viz.read_sets(real("residual-soil.csv"), by="soil_type")


def test_assumed_units_and_skipped_rows_are_announced(caplog):
    tests = viz.read("sigma3,sigma1\n10,60\n20,\n30,100")
    assert len(tests) == 2
    assert "'sigma3' is the confining stress σ3, in kPa (assumed" in caplog.text
    assert "Skipped row 3: it has no value for 'sigma1'" in caplog.text


def test_a_bad_cell_is_named():
    Path("lab.csv").write_text(CLEAN.replace("142.5", "14O"))
    with pytest.raises(viz.InputError, match=r"lab.csv: row 5, 'sigma1 \(kPa\)': '14O' is not a number. Correct"):
        viz.read("lab.csv")


def test_one_bad_set_does_not_stop_the_rest():
    sets = viz.read_sets("soil,sigma3,sigma1\nA,10,60\nA,30,100\nB,50,40", by="soil")
    assert [tests.name for tests in sets] == ["A"]
    assert "row 4: sigma1 is under" in sets.bad[0].error


def test_retention_in_percent():
    data = viz.read_retention("head (cm),water content (%)\n10,40\n1000,25")
    assert (*data.suction, *data.water) == approx((0.980665, 98.0665, 0.4, 0.25))


def test_retention_units_that_are_easily_mistaken():
    data = viz.read_retention("PF,S (%)\n1,100\n3,60")
    assert (*data.suction, data.is_saturation) == approx((0.980665, 98.0665, True))
    with pytest.raises(viz.InputError, match="theta_s is a fraction"):
        viz.fit_retention(data, hold={"theta_s": 100})


def test_limits(monkeypatch):
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 30_000_000)
    with pytest.raises(viz.InputError, match="unpacks to 30 MB"):
        viz.read(bomb.getvalue())
    with pytest.raises(viz.InputError, match="3,000,000 rows"):
        viz.read(b"1,2\n" * 3_000_001)
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 10)
    with pytest.raises(viz.InputError, match="over the limit"):
        viz.read("example:triaxial")


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.integers(1, 6)):
        at, pool = rng.integers(len(data) + 1), b'\n\t",;.-e09 \x00\xff%' if rng.random() < 0.7 else bytes(range(256))
        data[at : at + rng.choice([0, 1, 1, 20])] = bytes(rng.choice(list(pool), rng.integers(3)).tolist())
    return bytes(data)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rounds"),
    [("triaxial", 1000), ("undrained-logs", 150), ("peak-swcc", 500), ("ags", 700), ("xlsx", 30), ("xls", 15)],
)
def test_damaged_bytes_are_read_or_refused_and_nothing_else(name, rounds):
    if name.startswith("xls"):
        data = workbook(name, {"Tests": [HEADERS, *ROWS]})
    else:
        data = (DATA / "synthetic.ags" if name == "ags" else sources.path_of(f"example:{name}")).read_bytes()
    rng, refused = np.random.default_rng(5), rounds
    for _ in range(rounds):
        with contextlib.suppress(viz.InputError):
            (viz.read_retention if name == "peak-swcc" else viz.read_sets)(damaged(data, rng))
            refused -= 1
    assert refused > 0
