"""Headers and units: all that docs/reference/headers.md lists, and the traps among them."""

import re
import unicodedata

import pytest
from pytest import approx
from samples import ROOT

from viz.files import file_stem
from viz.lab.meaning.headers import meaning_of, parse_header
from viz.soil.units import FORCE_UNITS, HEAD_UNITS, LENGTH_UNITS, SHARE_UNITS, STRESS_UNITS, find_unit

MANUAL = (ROOT / "docs" / "reference" / "headers.md").read_text(encoding="utf-8")


def listed(*sections):
    texts = [MANUAL.split(f"## {section}\n")[1].split("\n## ")[0] for section in sections]
    rows = [row for text in texts for row in re.findall(r"^\| (.+?) \| (.+) \|$", text, re.M)]
    return [(first, item) for first, rest in rows for item in re.findall("`(.+?)`", rest)]


HEADERS = listed("English and symbols", "Other languages", "Headers that are asked about")
# In kPa, fractions, kN and mm, from the conversion factors of the SI.
STRESSES = {"Pa": 1e-3, "hPa": 0.1, "MPa": 1e3, "MN/m2": 1e3, "N/mm2": 1e3, "bar": 100, "atm": 101.325, "psi": 6.894757}
STRESSES |= {"psf": 0.04788026, "ksf": 47.88026, "tsf": 95.76052, "kgf/cm2": 98.0665, "tf/m2": 9.80665}
STRESSES |= dict.fromkeys(["kPa", "kN/m2", "kN m-2", "J/kg", "J kg-1", "cbar"], 1)
HEADS = {"mm": 0.00980665, "cm": 0.0980665, "cm H2O": 0.0980665, "m": 9.80665, "mca": 9.80665}
SHARES = {"%": 0.01} | dict.fromkeys(["fraction", "cm3 cm-3", "m3 m-3", "g g-1", "mm/mm"], 1)
FORCES = {"mN": 1e-6, "N": 1e-3, "daN": 0.01, "kN": 1, "MN": 1e3, "kgf": 0.00980665, "lbf": 0.004448222}
QUANTITIES = {
    "Stress": ("Normal stress", STRESS_UNITS, STRESSES),
    "Suction": ("Matric suction", STRESS_UNITS | HEAD_UNITS | {"pF": 0}, STRESSES | HEADS | {"pF": 0}),
    "Strain, water content, saturation": ("Water content", SHARE_UNITS, SHARES),
    "Force": ("Axial load", FORCE_UNITS, FORCES),
    "Displacement": ("Stroke", LENGTH_UNITS, {"µm": 1e-3, "mm": 1, "cm": 10, "m": 1e3, "in": 25.4}),
}


def test_the_manual_is_found_to_list_them():
    assert len(HEADERS) > 200
    assert {quantity for quantity, _ in listed("Units")} == QUANTITIES.keys()


@pytest.mark.parametrize(("roles", "header"), HEADERS)
def test_every_header_in_the_manual(roles, header):
    expected = tuple(roles.replace("none", "").split(" or "))
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", header))
    assert meaning_of(header) == expected
    assert meaning_of(header.replace(" ", "_")) == expected
    if header.startswith("Tens") or not bare.isascii() or "tion" not in bare:  # Bare "deformation" is English.
        assert meaning_of(bare) == expected


@pytest.mark.parametrize(("quantity", "unit"), listed("Units"))
@pytest.mark.parametrize("form", ["{} ({})", "{}（{}）", "{}/{}", "{} {}"])
def test_every_unit_in_the_manual(quantity, unit, form):
    name, sizes, expected = QUANTITIES[quantity]
    header = form.format(name, unit)
    assert meaning_of(header) == meaning_of(name)
    assert sizes[find_unit(unit)] == approx(expected[unit])
    assert find_unit(parse_header(header).unit) == find_unit(unit)


@pytest.mark.parametrize(
    ("header", "qualifier"),
    [
        ("Tensão normal líquida", "is_net"),
        ("Contrainte normale (effective)", "is_net"),
        ("净围压/kPa", "is_net"),
        ("Porenwasserüberdruck", "is_excess"),
        ("Exceso de presión de poros", "is_excess"),
        ("過剰間隙水圧", "is_excess"),
        ("Restscherfestigkeit", "is_residual"),
        ("Resistenza al taglio residua", "is_residual"),
        ("Tensão cisalhante na ruptura", "is_at_failure"),
    ],
)
def test_foreign_qualifiers(header, qualifier):
    found = parse_header(header)
    assert len(meaning_of(header)) == 1
    assert [q for q in ("is_net", "is_excess", "is_residual", "is_at_failure") if getattr(found, q)] == [qualifier]


def test_directions():
    headers = ["Scherweg", "Força horizontal", "軸荷重", "Vertical displacement", "Stroke"]
    assert [parse_header(h).direction for h in headers] == ["horizontal", "horizontal", "axial", "axial", ""]


@pytest.mark.parametrize(
    "header",
    ["Profundidade", "Humedad relativa", "Porosidade", "Temps", "Porenanteil", "孔隙率", "粘聚力", "Pressão", "ΔV"],
)
def test_other_quantities_get_no_role(header):
    assert meaning_of(header) == ()


@pytest.mark.parametrize("header", ["Suction (ψ)", "基质吸力ψ", "Sucção ψ", "Succion psi", "sigma n", "u [base]"])
def test_a_symbol_or_label_is_no_unit(header):
    assert (len(meaning_of(header)), parse_header(header).unit) == (1, None)


@pytest.mark.parametrize("header", ["u [mmHg]", "Deviator (mN/m2)", "Zelldruck (Torr)", "Force (mn)"])
def test_an_unknown_unit_is_kept_so_that_it_stops(header):
    unit = parse_header(header).unit
    assert unit
    assert find_unit(unit) is None


def test_sr_with_a_unit_of_stress_is_the_radial_stress():
    assert meaning_of("sr (kPa)") == ("sigma3",)


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("粘土 试样", "粘土-试样"),
        ("मिट्टी", "मिट्टी"),
        ("ดินเหนียว", "ดินเหนียว"),
        ("argile\u0301", "argilé"),
        ('a<b>:"c/d\\e|f?*. ', "a-b-c-d-e-f"),
        ("CON", "CON_"),
        ("nul.1", "nul_.1"),
        ("土" * 80, "土" * 66),
    ],
)
def test_file_names_keep_their_letters(name, stem):
    assert file_stem(name, 80) == stem
