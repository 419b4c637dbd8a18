"""Files in legacy code pages."""

from dataclasses import replace

import pytest
from pytest import approx
from refusals import refused
from samples import DATA

import viz
from viz.errors import InputError
from viz.lab.grid.sources import from_bytes
from viz.lab.meaning.encodings import in_encoding
from viz.lab.options import Reading
from viz.lab.questions import Question

CASES = DATA / "cases"
PLAIN = "name,sigma3,deviator\n{},50,100\n"


def loaded(text, page):
    return from_bytes("a.csv", text.encode(page))[0]


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Ensaio;Sucção (kPa);Tensão normal (kN/m²)\n", "cp1252"),
        ("Probe;Ø (mm);Zelldruck\nMüller;38;50\n", "cp1252"),
        ("Il provino è saturo\nsigma3,deviator,ø (°)\n", "cp1252"),
        ("ψ σ3 σ1\n", "gbk"),
        ("ψ (kPa),sigma3,deviator\n", "gbk"),
        ("试样编号,基质吸力,净围压\n", "gbk"),
        ("試樣編號,基質吸力,圍壓\n", "big5"),
        ("供試体,サクション,軸差応力\n", "shift-jis"),
        ("ψ (kPa),sigma3,deviator\n", "shift-jis"),
        ("ψ (kPa),σ3 (kPa),σ1 (kPa)\n", "cp1253"),
        ("ψ (kPa),σ3 (kPa),σ1 (kPa)\n", "euc-kr"),
        ("Образец;Давление (кПа)\n", "cp1251"),
        (PLAIN.format("Глина серая"), "cp1251"),
        (PLAIN.format("Άργιλος μαλακή"), "cp1253"),
        (PLAIN.format("Glina piaszczysta, pył żółty"), "cp1250"),
        (PLAIN.format("红色粘土"), "gbk"),
        (PLAIN.format("関東ローム"), "shift-jis"),
        (PLAIN.format("Argile à silex, São João 20°C"), "cp1252"),
    ],
)
def test_the_code_page_is_found(text, page):
    source, notes = in_encoding(loaded(text, page), Reading())
    assert (source.text, bool(notes)) == (text, page != "cp1252")
    assert in_encoding(source, Reading())[0] == source


def test_one_byte_that_may_be_a_suction_is_asked_about():
    source = loaded("ψ (kPa),sigma3,deviator\n", "cp1253")
    with refused("--encoding cp1253 or --encoding cp1252", Question) as asked:
        in_encoding(source, Reading())
    assert in_encoding(source, Reading(**asked.value.guess.options))[0].text.startswith("ψ")
    assert in_encoding(source, Reading(encoding="windows-1252"))[0].text.startswith("ø")


def test_a_stray_byte_does_not_spoil_utf8():
    [source] = from_bytes("a.csv", "ψ,σ3,σ1\n0,1,2\n".encode() + b"20\xb0C\n")
    assert in_encoding(source, Reading())[0].text.startswith("ψ,σ3,σ1")


@pytest.mark.parametrize("name", ["klingon", "hex", "utf-16", "rot13", "a\0"])
def test_an_unknown_encoding_is_refused(name):
    with pytest.raises(InputError, match="is not a code page"):
        in_encoding(loaded("a,b\n", "ascii"), Reading(encoding=name))


def test_an_encoding_that_does_not_fit_is_refused():
    with pytest.raises(InputError, match="not in gbk"):
        in_encoding(loaded("é,b\n", "cp1252"), Reading(encoding="gbk"))


def test_letters_typed_in_later_stay():
    source = loaded("基质吸力,围压\n", "gbk")
    assert in_encoding(replace(source, text=source.text + "σ\n"), Reading())[0].text == "基质吸力,围压\nσ\n"


def test_a_study_keeps_every_byte():
    text = "供試体、サクション\n"  # Its comma begins with a byte that Windows-1252 lacks.
    study = viz.Study.from_json(viz.Study((loaded(text, "shift-jis"),)).to_json(), "a.json")
    assert in_encoding(study.data[0], Reading(encoding="sjis"))[0].text == text
    assert b"encoding" not in viz.Study((loaded(text, "utf-8"),)).to_json().split(b'"data"')[1]


@pytest.mark.parametrize("name", ["portuguese.csv", "chinese-gbk.csv", "symbols-gbk.csv"])
def test_strength_cases(name):
    model = viz.fit(viz.read(CASES / name)).model
    assert (model.cohesion, model.phi, model.phi_b) == approx((12, 29, 16), abs=0.02)


@pytest.mark.parametrize("name", ["sr.csv", "cm3.csv", "joules.csv"])
def test_retention_cases(name):
    curve = viz.fit_retention(viz.read_retention(CASES / name)).curve
    assert (curve.alpha, curve.n) == approx((0.15, 2), rel=1e-3)
