"""The page shows a message's terms as symbols and titles, and changes no other word. Scripts keep the code names."""

import ast
import copy
import json
import pickle
import re

import pytest
from page_state import CODE_NAMES, act, dropped, text_of
from plotly.io.json import to_json_plotly
from samples import ROOT

import viz
from dash_app import words
from dash_app.drawing.pictures import pictures
from dash_app.views.page import page
from viz.figures.options import OPTIONS, option_term, typed_option
from viz.figures.registry import FIGURES
from viz.lab.options import ROLES, role_term
from viz.messages import Message, Remedy, Term
from viz.reporting.markup import to_html, to_latex, with_symbols
from viz.soil.strength_kinds import EFFECTIVE, UNDRAINED


def shown(session):
    return " ".join(text_of(json.loads(to_json_plotly(page(session, pictures(session))))))


def refusal(make):
    with pytest.raises(viz.InputError) as refused:
        make()
    return refused.value.message


def test_only_a_term_changes():
    term = viz.Linear.term_of("phi_b")
    message = Message("phi_b run of kf.csv <b>: ", term, " is not pq", Remedy(hold={"phi_b": 15}), ".")
    for same in (message, copy.deepcopy(message), pickle.loads(pickle.dumps(message)), viz.InputError(message).message):
        assert words.in_words(same) == "phi_b run of kf.csv &lt;b&gt;: <i>φ</i><sup>b</sup> is not pq."
        assert same.for_command == "phi_b run of kf.csv <b>: phi_b is not pq (--param phi_b=15)."
    assert to_html(message) == words.in_words(message)
    assert r"\textsuperscript{b}" in to_latex(with_symbols(message))
    assert words.label("linear: A line weight, phi & sigma3") == "linear: A line weight, phi & sigma3"
    assert (Term("<i>").markup, Term.titled("a", "<b>").markup) == ("&lt;i&gt;", "&lt;b&gt;")


@pytest.mark.parametrize(
    ("make", "for_scripts", "on_the_page"),
    [
        (lambda: viz.Linear(5, 95), "phi must be under 90.0°", "φ′ must be under 90.0°"),
        (lambda: viz.Khalili.from_values({}), "khalili needs cohesion, phi, air", "Khalili–Khabbaz needs c′, φ′, ψₐₑ."),
        (lambda: viz.PerLevel((5, -1), 30, (0, 50)), "cohesion_2 must be at least", "c₂ must be at least"),
        (lambda: viz.Bishop(5, 30), "bishop needs chi, or", "Bishop needs χ, or"),
        (lambda: viz.Tests(sigma3=[9], sigma1=[5]), "Test 1: sigma1 is under", "Test 1: σ₁ is under"),
        (
            lambda: FIGURES["kf"].build(viz.read("example:nonlinear")),
            "Direct shear tests give no p and q, so there is no kf figure.",
            "Direct shear tests give no p and q, so there is no “Kf lines” figure.",
        ),
        (lambda: typed_option("max_suction", "x"), "max_suction takes", "“End of the suction axis” takes"),
        (
            lambda: FIGURES["surface"].build(viz.Linear(5, 30, 15), max_suction=-1),
            "max_suction must",
            "“End of the suction axis” m",
        ),
        (
            lambda: viz.fit(viz.Tests(sigma3=[50], sigma1=[200], suction=[20])),
            "One test cannot give cohesion, phi and phi_b.",
            "One test cannot give c′, φ′ and φᵇ.",
        ),
    ],
)
def test_a_script_gets_code_names_and_the_page_symbols(make, for_scripts, on_the_page):
    message = refusal(make)
    assert message.text.startswith(for_scripts)
    assert words.label(message).startswith(on_the_page)


def test_everything_that_has_a_code_name_has_a_term_and_no_label_shows_one():
    kinds = [kind for kind in (*viz.MODELS.values(), *viz.CURVES.values()) if kind.__module__.startswith("viz.")]
    terms = [*map(option_term, OPTIONS), *map(role_term, ROLES), *(kind.term() for kind in kinds)]
    terms += [kind.term_of(name) for kind in kinds for name in kind.declared()]
    labels = [*(option.label for option in OPTIONS.values()), *(kind.title for kind in FIGURES.values())]
    assert [text for text in map(words.label, [*terms, *labels]) if CODE_NAMES.search(text)] == []
    assert words.in_words(FIGURES["kf"].title) == "<i>K</i><sub>f</sub> lines"


def test_no_message_holds_a_code_name_as_plain_text():
    # These tell what to type in a script or an equation, where the code name is the right one.
    typed = ("Give sigma3 with either", "c + sigma*tan(phi)", "needs a method", "slope_table takes")
    found, is_message = [], re.compile(r"(InputError|Message|Question|note|doubt)$").search
    for folder in ("soil", "fitting", "lab", "figures"):
        for path in (ROOT / "viz" / folder).rglob("*.py"):
            for call in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(call, ast.Call) and is_message(ast.unparse(call.func)):
                    parts = [part for each in call.args for part in getattr(each, "values", [each])]
                    found += [part.value for part in parts if isinstance(part, ast.Constant) and " " in str(part.value)]
    found = [re.sub(r"viz\.\w+", "", text) for text in found if not any(each in text for each in typed)]
    assert [text for text in found if re.search(r"[a-z]_[a-z]|\b(phi|pq|Kf|φb|sigma[13]|chi)\b", text)] == []


@pytest.mark.parametrize("name", ["phi", "linear", "weight", "c_u"])
def test_a_users_own_names_are_left_alone(name):
    table = "sigma3 (kPa),sigma1 (kPa)\n50,200\n100,350\n200,190\n"
    assert re.search(rf"{name}\.csv: .*row 4: +σ", shown(dropped({f"{name}.csv": table})))
    assert words.label(refusal(lambda: viz.Tests(sigma3=[9], sigma1=[5], names=[name]))).startswith(f"{name}: σ₁ is")


def test_a_plain_word_is_left_alone():
    assert words.label(refusal(lambda: viz.Style(line_weights={"envelopes": 99}))).startswith(
        "A line weight must be from"
    )


def test_undrained_cohesion_is_c_u():
    message = refusal(lambda: viz.Linear(-1, 0))
    assert [words.label(kind.worded(message))[:7] for kind in (EFFECTIVE, UNDRAINED)] == ["c′ must", "cᵤ must"]
    assert UNDRAINED.worded(message) == message
    session = dropped({"uu.csv": "sigma3 (kPa),deviator (kPa)\n50,120\n100,126\n200,118\n"})
    session = act(act(session, "choice", "data undrained", True), "parameter", "cohesion", "-1")
    assert re.search(r"c\s+u\s+must be at least", shown(session))
