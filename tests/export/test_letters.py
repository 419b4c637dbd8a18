"""Any script, in every format. The tests install fonts of their own: a collection with CFF outlines, as Noto CJK is."""

import base64
import io
import re
import shutil
import subprocess
import unicodedata
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.ttLib import TTCollection, TTFont
from matplotlib import font_manager
from pdfs import pages
from PIL import Image
from pypdf import PdfReader
from pytest import approx
from samples import example

import viz
from viz.export import truetype
from viz.typeset import fonts, text
from viz.typeset.fonts import choice, installed, pieces
from viz.typeset.reading.colours import BLACK
from viz.typeset.text import Run

both_engines = pytest.mark.parametrize("engine", ["kaleido", "matplotlib"])
JAPANESE, KOREAN, ADVANCE = "せん断試験", "전단시험", 1.25
MIXED = f"{JAPANESE} {KOREAN} Сдвиг τ"
RED = '<span style="color:#ff0000">{}</span>'


def square_font(family, letters, licence=0):
    """Each letter is a solid square of one em, so that its ink can be counted."""
    names = {ord(letter): f"uni{ord(letter):04X}" for letter in letters}
    order, width = [".notdef", *names.values()], round(1000 * ADVANCE)
    outlines = {}
    for name in order:
        pen = T2CharStringPen(width, None)
        if name != ".notdef":
            pen.moveTo((100, -150))
            for corner in ((1100, -150), (1100, 850), (100, 850)):
                pen.lineTo(corner)
            pen.closePath()
        outlines[name] = pen.getCharString()
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder(order)
    builder.setupCharacterMap(names)
    builder.setupCFF(family.replace(" ", ""), {"FamilyName": family}, outlines, {})
    builder.setupHorizontalMetrics(dict.fromkeys(order, (width, 100)))
    builder.setupHorizontalHeader(ascent=900, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family.replace(" ", "")})
    builder.setupOS2(fsType=licence, usWeightClass=400, usWinAscent=900, usWinDescent=200)
    builder.setupPost()
    return builder.font


def forget_fonts():
    for module in (installed, choice, pieces, text, truetype):
        for function in vars(module).values():
            if hasattr(function, "cache_clear"):
                function.cache_clear()


@pytest.fixture
def own_fonts(monkeypatch):
    """These are installed after matplotlib has made its list, and the machine's own are out of sight."""
    collection = TTCollection()
    collection.fonts = [square_font("Square JP", JAPANESE), square_font("Square KR", KOREAN)]
    collection.save("squares.ttc")
    square_font("Carlito", "Aaz09(.)").save("twin.otf")
    square_font("Locked", "Aaz09(.)ก", licence=2).save("locked.otf")
    Path("damaged.ttf").write_bytes(b"no font")
    files = [str(path.resolve()) for path in Path().iterdir()]
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    forget_fonts()
    yield
    forget_fonts()


def titled(title, **layout):
    return viz.mohr_circles(viz.Linear(5, 30)).update_layout(title_text=title, **layout)


def red_ems(picture, dpi, size):
    colours = np.asarray(Image.open(picture).convert("RGB"), int)
    return ((colours[..., 0] > 200) & (colours[..., 1:].max(axis=-1) < 128)).sum() / (size * dpi / 72) ** 2


def has_sound_fonts(page):
    return all(is_embedded and "Type3" not in kind for kind, is_embedded in page.fonts)


def test_each_letter_is_measured_with_the_font_that_sets_it(own_fonts):
    run = Run(f"a{JAPANESE}{KOREAN}я", 10, BLACK)
    assert [face.family for _, face in run.pieces] == ["Liberation Sans", "Square JP", "Square KR", "Liberation Sans"]
    assert run.width == approx(run.saying("aя").width + 9 * 10 * ADVANCE, abs=0.02)


@both_engines
def test_a_pdf_holds_mixed_scripts_as_text(own_fonts, engine, caplog):
    [page] = pages(viz.to_bytes(titled(f"<b>{MIXED}</b>", yaxis_title_text=f"<i>{MIXED}</i>"), "pdf", engine=engine))
    assert page.text.count(MIXED.replace(" ", "")) == 2
    assert (has_sound_fonts(page), page.clipped(), page.overlaps(), caplog.messages) == (True, "", [], [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "engine"), [("f.png", "kaleido"), ("f.png", "matplotlib"), ("f.tiff", "kaleido"), ("f.eps", "auto")]
)
def test_every_letter_leaves_its_ink(own_fonts, name, engine):
    figure = titled(RED.format(MIXED[:10]))
    page = pages(viz.to_bytes(figure, "pdf", engine="matplotlib"))[0]
    path = viz.save(figure, name, engine=engine, dpi=300)
    if name == "f.eps":
        assert b"/FontType 3 " not in path.read_bytes()
        if not shutil.which("gs"):
            pytest.skip("Ghostscript is not installed")
        subprocess.run(["gs", "-q", "-dEPSCrop", "-sDEVICE=png16m", "-r300", "-o", "f.png", name], check=True)
        path = "f.png"
    assert red_ems(path, 300, page.sizes[page.text.index(JAPANESE)]) == approx(9, abs=0.5)


def test_an_svg_holds_the_fonts_of_its_letters(own_fonts):
    svg = viz.to_bytes(titled(MIXED), "svg").decode()
    inside = [TTFont(io.BytesIO(base64.b64decode(data))) for data in re.findall(r"base64,([^)]+)", svg)]
    assert all("glyf" in font for font in inside)
    assert set(map(ord, MIXED)) <= {code for font in inside for code in font.getBestCmap()}
    assert JAPANESE in ET.fromstring(svg).itertext()


def test_a_font_keeps_the_letters_that_shaping_splits_others_into():
    square_font("Thai", "\u0e33\u0e4d\u0e32").save("thai.otf")
    face = installed.Face(str(Path("thai.otf").resolve()), 0, "Thai", 400, False)
    assert len(TTFont(io.BytesIO(truetype.truetype(face, frozenset("\u0e33")))).getBestCmap()) == 3


@pytest.mark.slow
def test_reports_print_a_korean_file_name(own_fonts, caplog):
    name = unicodedata.normalize("NFD", KOREAN)  # As macOS spells it.
    Path(f"{name}.csv").write_text("sigma3,sigma1,suction\n10,60,0\n30,100,0\n10,100,60\n30,142,60\n")
    for title in (JAPANESE, JAPANESE[::-1] + KOREAN[0]):
        found = pages(viz.report(f"{name}.csv", "r.pdf", title=title)[0])
        assert (title in found[0].text, KOREAN in found[0].text) == (True, True)
        assert all(map(has_sound_fonts, found))
    assert JAPANESE in viz.report(f"{name}.csv", "r.html", title=JAPANESE)[0].read_text("utf-8")
    assert not [message for message in caplog.messages if "font" in message]


@both_engines
def test_one_notice_names_the_letters_that_no_font_has(own_fonts, engine, caplog):
    figure = titled("Soil กข", xaxis_title_text="<b>ก</b>ค")
    viz.save_all(dict.fromkeys(("f.pdf", "f.png", "f.svg"), figure), engine=engine)
    [notice] = caplog.messages
    assert sorted(re.findall(r"(\S) \(U\+", notice)) == ["ก", "ข", "ค"]
    [page] = pages(Path("f.pdf"))
    assert ("Soil□□" in page.text, has_sound_fonts(page)) == (True, True)


def test_a_pdf_report_says_what_it_cannot_set(own_fonts, caplog):
    viz.report(viz.Linear(5, 30), "r.pdf", title="ก تربة")
    assert [("U+0E01" in message, "تربة" in message) for message in caplog.messages] == [(True, False), (False, True)]


@pytest.mark.parametrize(
    ("family", "words"),
    [
        ("No Such Font", "No Such Font is not installed, so Liberation Sans stands in"),
        ("Calibri", "Calibri is not installed, so Carlito, which has the same letter widths, stands in"),
        ("Locked", "Locked does not allow embedding"),
    ],
)
def test_a_notice_names_the_font_that_stands_in_at_each_export(own_fonts, family, words, caplog):
    for _ in range(2):
        viz.to_bytes(titled("a", font_family=family), "svg")
    assert [words in message for message in caplog.messages] == [True, True]


@pytest.mark.parametrize("family", ["Arial", "serif", "dejavu serif"])
def test_a_font_that_is_there_needs_no_notice(own_fonts, family, caplog):
    viz.to_bytes(titled("a", font_family=family), "svg")
    assert caplog.messages == []


def test_the_menu_lists_fonts_that_can_set_a_figure(own_fonts):
    families = fonts.installed_families()
    assert families == ["Carlito", "DejaVu Sans", "DejaVu Sans Mono", "DejaVu Serif", "Liberation Sans"]
    assert Path(fonts.font_file("DejaVu Serif", True, False)).name == "DejaVuSerif-Bold.ttf"


@pytest.mark.browser
def test_arabic_is_joined_and_ordered_alike_by_both_engines(own_fonts, caplog):
    words = "مقاومة القص (kPa) 12"
    run = Run(words, 10, BLACK)
    assert run.width < 0.95 * sum(run.saying(letter).width for letter in words)
    one, other = (
        np.asarray(Image.open(io.BytesIO(viz.to_bytes(titled(words), "png", engine=engine))).convert("L").reduce(8))
        for engine in ("kaleido", "matplotlib")
    )
    assert np.abs(one.astype(int) - other).max() < 70
    assert caplog.messages == []
    viz.to_bytes(titled("مقاومة <i>τ</i>"), "svg")
    assert ["Check their order" in message for message in caplog.messages] == [True]


@both_engines
def test_the_machines_own_cjk_font_prints(engine):
    words = "不飽和土のせん断 전단 강도 抗剪强度"
    if any(map(pieces.missing, Run(words, 10, BLACK).pieces)):
        pytest.skip("no installed font has Japanese, Korean and Chinese")
    [page] = pages(viz.to_bytes(viz.failure_surface(example("triaxial"), title=words), "pdf", engine=engine))
    assert (words.replace(" ", "") in page.text, has_sound_fonts(page), page.overlaps()) == (True, True, [])


READERS = {
    "pdftoppm": ["-r", "100", "-png", "-singlefile", "f.pdf", "f"],
    "pdftocairo": ["-r", "100", "-png", "-singlefile", "f.pdf", "f"],
    "gs": ["-q", "-sDEVICE=png16m", "-r400", "-dDownScaleFactor=4", "-o", "f.png", "f.pdf"],
}


def as_read_by(reader, figure, **options):
    """How far the reader's picture of the PDF is from our own PNG at its worst, in levels of grey."""
    if not shutil.which(reader):
        pytest.skip(f"{reader} is not installed")
    viz.save(figure, "f.pdf", **options)
    subprocess.run([reader, *READERS[reader]], check=True)
    ours = Image.open(io.BytesIO(viz.to_bytes(figure, "png", dpi=100, **options)))
    box = (0, 0, ours.width // 12 * 12, ours.height // 12 * 12)
    one, other = (np.asarray(each.convert("L").crop(box).reduce(12), int) for each in (ours, Image.open("f.png")))
    return np.abs(one - other).max()


@pytest.mark.slow
@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(("font", "title"), [("DejaVu Serif", "Clay"), (None, "مقاومة القص"), (None, "σ̄ ก")])
def test_a_surface_looks_the_same_in_any_font_and_any_reader(own_fonts, reader, font, title):
    figure = viz.failure_surface(example("triaxial"), title=title)
    assert as_read_by(reader, figure, font=font) < 40
    assert PdfReader("f.pdf").metadata.creator == "unsatviz"


def test_every_engine_writes_the_same_pdf():
    """Chromium's translucent gradients are opaque in Poppler too."""
    figure = viz.failure_surface(viz.Linear(5, 30, 15))
    assert len({viz.to_bytes(figure, "pdf", engine=engine) for engine in ("auto", "kaleido", "matplotlib")}) == 1


@pytest.mark.parametrize(
    ("words", "drawn"),
    [("σ̄ll q̇", "σ̄llq̇"), ("𝔸 𝔹", "𝔸𝔹"), ("سلام", "ملاس"), ("שלום 12", "12םולש")],
    ids=["accents", "past U+FFFF", "ligature", "two directions"],
)
def test_shaped_text_in_a_pdf_is_copied_letter_for_letter(own_fonts, words, drawn):
    """A PDF holds glyphs from left to right, and its reader restores the order."""
    [page] = pages(viz.to_bytes(titled(words), "pdf"))
    assert (page.text.endswith(drawn), has_sound_fonts(page)) == (True, True)


def test_a_pdf_holds_more_letters_than_one_of_its_fonts_has_codes(own_fonts):
    letters = "".join(map(chr, [*range(0x100, 0x17F), *range(0x400, 0x482), *range(0x1E00, 0x1E60)]))
    title = "<br>".join(letters[start : start + 40] for start in range(0, len(letters), 40))
    [page] = pages(viz.to_bytes(titled(title, font_family="DejaVu Sans"), "pdf"))
    assert letters in page.text
