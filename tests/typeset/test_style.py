"""A style reaches every kind of file, and a composed figure lines its panels up."""

import io
import json
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pdfs import pages
from PIL import Image
from pytest import approx
from samples import example, synthetic

import viz
from viz.figures.registry import FIGURES
from viz.style.notation import from_markup, to_markup
from viz.style.wording import texts_of, with_placeholders
from viz.typeset.layout import typeset
from viz.typeset.presets import page_for
from viz.typeset.sheet import Stroke, Text, bounds
from viz.typeset.space.views import View

QUICK = {"engine": "matplotlib"}
SOIL = viz.Linear(13.6, 20, 13.4)


def printed(figure, **options):
    return pages(viz.to_bytes(figure, "pdf", **QUICK, **options))[0]


def sheet_of(figure, width=160, **more):
    return typeset(figure, page_for(None, width, None, None), View(), **more)


def box_of(sheet, words):
    return bounds([i for i in sheet.items if isinstance(i, Text) and "".join(r.text for r in i.line) == words])


def lines_of(sheet, name):
    return [part for item in sheet.items if isinstance(item, Stroke) and item.name == name for part in item.parts]


@pytest.mark.parametrize(
    ("typed", "markup"),
    [
        ("σ_3 and φ^b", "<i>σ</i><sub>3</sub> and <i>φ</i><sup>b</sup>"),
        (r"\tau_{f,max} (kN m^-2)", "<i>τ</i><sub>f,max</sub> (kN m<sup>−2</sup>)"),
        ("Δu, c_u and *F*", "Δu, <i>c</i><sub>u</sub> and <i>F</i>"),
        ("Διατμητική τάση, 5 μm", "Διατμητική τάση, 5 μm"),
        (r"$p'$ (kPa)", "<i>p</i>′ (kPa)"),
        (r"$\frac{\sigma_1-\sigma_3}{2}$", "(<i>σ</i><sub>1</sub> − <i>σ</i><sub>3</sub>)/2"),
        (r"$\phi^\mathrm{b} = 15^\circ$", "<i>φ</i><sup>b</sup> = 15°"),
        (r"$5 & $6 <b>, BH\_1", "&#36;5 &amp; &#36;6 &lt;b&gt;, BH_1"),
    ],
)
def test_symbols_are_typed_without_html(typed, markup):
    assert to_markup(typed) == markup


@given(st.text("ab σΔ_^*{}\\$<&1.'", max_size=12))
def test_any_typing_is_text_or_is_refused(typed):
    try:
        markup = to_markup(typed)
    except viz.InputError:
        return
    assert not re.search("[<>$]", re.sub("</?(i|b|sub|sup|br)>", "", markup))


def test_every_text_of_ours_can_be_typed_back():
    fit = viz.fit(example("triaxial"))
    for name in ("surface", "kf-surface", "circles", "kf", "suction", "wetting", "residuals"):
        texts = list(texts_of(FIGURES[name].build(fit)).values())
        assert [to_markup(from_markup(markup)) for markup in texts] == texts != []


def test_a_formula_is_typeset_or_refused():
    figure = viz.mohr_circles(SOIL).update_xaxes(title="$p'$ (kPa)")
    assert "p′(kPa)" in printed(figure).text
    with pytest.raises(viz.ExportError, match=r"\\int in .* cannot be typeset"):
        printed(figure.update_xaxes(title=r"$\int x$"))


@pytest.mark.slow
@pytest.mark.parametrize("file_format", ["pdf", "svg", "eps", "html"])
def test_a_rewording_reaches_every_format(file_format):
    data = viz.to_bytes(viz.failure_surface(SOIL), file_format, text={"shear-axis": "Corte"}, **QUICK)
    if file_format == "pdf":
        assert ("Corte" in pages(data)[0].text, "Shearstress" in pages(data)[0].text) == (True, False)
    elif file_format == "eps":
        assert data != viz.to_bytes(viz.failure_surface(SOIL), "eps")
        assert re.search(rb"Corte|/C glyphshow", data)
    else:
        assert (b"Corte" in data, b"Shear stress" in data) == (True, False)


def test_a_reworded_value_still_follows_the_soil_and_the_unit():
    wording = with_placeholders("Coesão = 13,6 kPa", "<i>c</i>′ = 13.6 kPa", "kPa")
    style = viz.Style(text={"key-c": wording, "key-phi": ""}, decimal_mark="comma")
    text = printed(viz.mohr_circles(viz.Linear(25, 20, 13.4), unit="bar", style=style)).text
    assert ("Coesão=0,25bar" in text, "20,0°" in text, "13,4°" in text, "." in text) == (True, False, True, False)


def test_a_wording_in_another_unit_earns_a_notice(caplog):
    viz.mohr_circles(SOIL, unit="psi", text={"shear-axis": "Corte (kPa)"})
    assert "says kPa, but the figure is in psi" in caplog.text


def test_the_decimal_comma_leaves_a_users_names_alone():
    soils = {"BH1 2.50 m": SOIL, "BH2": viz.Linear(5, 30, 10)}
    text = printed(viz.chi_curve(soils, title="Run 1.5"), decimal_mark="comma").text
    assert all(words in text for words in ("BH12.50m", "Run1.5", "0,4"))


def test_type_size_and_height():
    page = printed(viz.suction_envelope(SOIL), font_size=11, height_mm=70, width_mm=120)
    assert (page.sizes[page.text.index("Matric")], *page.size * 25.4 / 72) == approx((11, 120, 70), abs=0.05)
    assert np.ptp(np.array(page.boxes)[..., 1]) > 0.85 * page.size[1]


def test_colours_and_line_weights():
    style = viz.Style(colours={"level-1": "#00ff00", "surface": "red"}, line_weights={"circles": 2, "all": 1.5})
    plain, changed = (sheet_of(viz.failure_surface(example("triaxial"), style=each)) for each in (None, style))
    widths = [
        next(i.width for i in sheet.items if getattr(i, "name", "") == "Mohr circles") for sheet in (plain, changed)
    ]
    assert widths[1] == approx(3 * widths[0])
    data = viz.to_bytes(viz.failure_surface(example("triaxial")), "png", style=style, dpi=80, **QUICK)
    red, green, blue = np.asarray(Image.open(io.BytesIO(data)).convert("RGB")).astype(int).reshape(-1, 3).T
    assert ((green > 200) & (red < 60)).any()
    assert ((red > green + 25) & (abs(green - blue) < 4)).mean() > 0.03
    assert not (blue > red + 25).any()


def test_a_colour_scale_follows_its_two_ends():
    tests = synthetic(SOIL, np.linspace(3, 140, 15), (50,), triaxial=True)
    figure = viz.mohr_circles(SOIL, tests, style=viz.Style(colours={"scale-low": "black", "scale-high": "red"}))
    assert {trace.line.color[3:] for trace in figure.data if trace.meta["layer"] == "circles"} == {"0000"}


def test_ranges_and_ticks_keep_circles_round():
    style = viz.Style(axes={"stress": {"high": 400, "step": 80}, "shear": {"high": 300}})
    figure = viz.failure_surface(SOIL, sigma3=[50], suctions=[0], hide=["marks", "kf"], style=style)
    circle = np.vstack(lines_of(sheet_of(figure), "Mohr circles"))
    assert np.ptp(circle[:, 0]) == approx(2 * np.ptp(circle[:, 1]), rel=2e-3)
    assert "080160240320400" in printed(figure).text


def test_a_note_stands_at_its_stresses_in_any_figure_that_has_those_axes():
    note = {"text": "In situ", "at": {"stress": 100, "suction": 0, "shear": 20}, "arrow": True}
    for draw in (viz.mohr_circles, viz.failure_surface):
        sheet = sheet_of(draw(SOIL, unit="bar", style=viz.Style(notes=[note])))
        [handle] = [each for each in sheet.overlay.handles if each.name.endswith("note-1")]
        low, high = sheet.frame
        assert low + handle.path[0] / [sheet.width, sheet.height] * (high - low) == approx([1, 0.2])
    assert "Insitu" not in printed(viz.chi_curve(SOIL), notes=[note]).text


def test_a_moved_label_stays_with_its_line_at_any_fit_and_size():
    style = viz.Style(moves={"circles/envelopes-100-kpa": [0, 2, 0.5]})
    for phi, width in ((20, 160), (30, 90)):
        sheet = sheet_of(viz.mohr_circles(viz.Linear(10, phi, 10), suctions=[100], style=style), width)
        ends = np.vstack(lines_of(sheet, "Envelopes"))[[0, -1]]
        em = 9 if width > 120 else 8
        assert box_of(sheet, "100 kPa").mean(axis=0) == approx(ends.mean(axis=0) + np.array([0, 2 * em]), abs=0.05)


@pytest.mark.parametrize("name", ["surface", "circles", "suction", "residuals"])
def test_a_sheet_set_to_its_own_plan_is_the_same(name):
    spec = FIGURES[name].build(viz.fit(example("nonlinear")))
    first = sheet_of(spec)
    again = sheet_of(spec, plan=first.plan)
    places = [np.array(sorted(i.at.round(1).tolist() for i in s.items if isinstance(i, Text))) for s in (first, again)]
    assert places[1] == approx(places[0], abs=0.11)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"font_size": 200}, "from 4 to 72"),
        ({"colours": {"surface": "blu"}}, "not a colour"),
        ({"axes": {"stress": {"low": 5, "high": 1}}}, "must end above"),
        ({"notes": [{"text": "x"}]}, "note's at"),
        ({"text": {"key-c": "{7}"}}, "asks for number 7"),
        ({"fontsize": 9}, "no style setting 'fontsize'"),
    ],
)
def test_a_bad_style_says_why(fields, message):
    with pytest.raises(viz.InputError, match=message):
        viz.mohr_circles(SOIL, style=fields)


@pytest.mark.slow
def test_a_style_file_serves_the_command_and_the_report(run):
    style = viz.Style(text={"shear-axis": "Corte, τ ({unit})", "p-axis": "Unused here"}, decimal_mark="comma")
    assert viz.Style.open(style.save("thesis.json")) == style
    flags = ("--style", "thesis.json", "--text", "stress-axis=Tensão, σ − u_a", "--font-size", 10, "--height-mm", 90)
    assert run("plot", "example:triaxial", *flags, "-o", "f.pdf", "--engine", "matplotlib")[0] == 0
    assert run("report", "example:triaxial", *flags, "-o", "r.pdf", "--paper", "paper")[0] == 0
    [in_paper] = Path("paper").glob("figure-01-surface-*.pdf")
    for path in ("f.pdf", "r.pdf", in_paper):
        text = "".join(page.text for page in pages(Path(path)))
        assert all(words in text for words in ("Corte,τ(kPa)", "Tensão,σ−ua", "13,6kPa")), path
    assert json.loads(Path("paper/study.json").read_text("utf-8"))["style"]["font_size"] == 10
    status, _, errors = run("plot", "example:triaxial", "--text", "sheer-axis=x", "-o", "f.pdf")
    assert (status, "The texts are: stress-axis, suction-axis, shear-axis" in errors) == (2, True)


def test_composed_panels_are_lettered_and_aligned_and_share_a_legend():
    fits = [viz.fit(example(name)) for name in ("triaxial", "nonlinear")]
    figures = [draw(fit) for draw in (viz.mohr_circles, viz.suction_envelope) for fit in fits]
    figure = viz.compose(figures)
    corners = np.array([plane.corners for plane in sheet_of(figure, 190).overlay.planes]).reshape(2, 2, 2, 2)
    assert corners[0, :, :, 0] == approx(corners[1, :, :, 0])
    assert corners[:, 0, :, 1] == approx(corners[:, 1, :, 1])
    page = printed(figure, width_mm=190)
    assert (page.width_mm, page.clipped(), page.overlaps()) == (approx(190, abs=0.1), "", [])
    assert [page.text.count(words) for words in ("(a)", "(b)", "95%confidenceband(c,d)")] == [1, 1, 1]
    assert page.sizes[page.text.index("Netnormal")] == approx(9)


def test_a_composed_figure_takes_3d_panels_and_a_style():
    figure = viz.compose({"Clay": viz.failure_surface(SOIL), "Sand": viz.kf_surface(example("sand"))})
    page = printed(figure, text={"suction-axis": "Sucção"}, preset="elsevier-double")
    assert (page.text.count("Sucção"), page.bitmaps, page.overlaps()) == (2, 0, [])
    assert ("(a)Clay" in page.text, "(b)Sand" in page.text) == (True, True)
    with pytest.raises(viz.ExportError, match="cannot be a panel"):
        viz.compose(figure, figure)


def test_the_command_composes_figures_and_sets(run):
    files = ("example:triaxial", "example:sand", "--figure", "surface", "--figure", "circles")
    assert run("plot", *files, "--compose", "-o", "f.pdf", "--engine", "matplotlib")[:2] == (0, "f.pdf\n")
    text = pages(Path("f.pdf"))[0].text
    assert all(words in text for words in ("(a)triaxial", "(b)sand", "(c)triaxial", "(d)sand"))
