"""The data panel: where the tests and the retention curve come from, and how they were read."""

import re

from dash import html

from dash_app import words
from dash_app.data_actions import NO_DATA, ROLES_OF, columns_of, trouble_with
from dash_app.examples import EXAMPLES, example_of
from dash_app.session import Session
from dash_app.views import widgets as w
from viz import CURVES, InputError, RetentionFit, Tests
from viz.fitting.retention import as_curve
from viz.lab.meaning.quantities import allowed_units, is_doubt
from viz.lab.options import CHOICES, ROLES
from viz.lab.records.ags import is_ags
from viz.reporting import tables
from viz.reporting.markup import Markup

_CHOICE_LABELS = {
    "decimal": "Decimal mark",
    "suction_sign": "Sign of suction",
    "stresses": "Stresses are",
    "loading": "Loading",
    "pq": "p and q are",
    "layout": "Rows are",
    "strength": "Shear box strength",
}
_REMEDY = re.compile(r'--(column|unit|decimal|pq|suction-sign|stresses|loading) (?:"([^"]+)"|([^\s)]+))')


def _remedies(kind: str, trouble: str) -> list[w.Component]:
    """A button for each answer that a message offers."""
    found = []
    for flag, quoted, bare in _REMEDY.findall(trouble) if "by its number" not in trouble else ():
        name, value = flag.replace("-", "_"), quoted or bare
        role, _, header = value.partition("=")
        if "HEADER" in value or "UNIT" in value or (name == "column" and role not in ROLES):
            continue
        if name == "column":
            label = f"There is no {ROLES[role]}" if header == "none" else f"{header} is the {ROLES[role]}"
        else:
            label = (
                f"It is in {header or value}" if name == "unit" else f"{_CHOICE_LABELS[name]}: {words.choice(value)}"
            )
        found.append(w.button(label, "choice", f"{kind} {name}", **{"data-value": value}))
    return found


def _draft(session: Session, kind: str, trouble: str) -> w.Component:
    if not session.has_draft(kind):
        return w.box(f"{kind}-draft")
    if "no numbers were found" in trouble and session.drawer == "table":
        hint = html.P("Fill in the table under the figure, which follows once a row is whole.", className="quiet")
        return w.box(f"{kind}-draft", hint, w.button("Cancel", "discard", look="link"))
    answers = html.Div([*_remedies(kind, trouble), w.button("Cancel", "discard", look="link")], className="answers")
    return w.box(f"{kind}-draft", html.Div([w.message(f"{kind} draft", trouble), answers], className="draft"))


def _reading(session: Session, kind: str, trouble: str, notes: list[str]) -> w.Component:
    sources, reading = session.files(kind)
    columns, rows = columns_of(session, kind), list[w.Component]()
    unused: list[w.Component] = []
    roles = {"": "not used"} | {role: ROLES[role] for role in ROLES_OF[kind]}
    for index, column in enumerate(columns):
        cells = [
            html.Span(column.label.replace("_", "_\N{ZERO WIDTH SPACE}")),
            w.select(f"What {column.label} holds", "role", f"{kind} {index}", roles, column.role, bare=True),
        ]
        if column.role not in (None, "name") and column.role:
            units = ({} if column.unit else {"": "unit"}) | {unit: unit for unit in allowed_units(column.role)}
            cells.append(
                w.select(f"Unit of {column.label}", "unit", f"{kind} {column.role}", units, column.unit, bare=True)
            )
        is_shown = column.role or len(columns) < 8 or session.has_draft(kind)
        (rows if is_shown else unused).append(html.Div(cells, className="column"))
    names = list(_CHOICE_LABELS)[: 2 if kind == "retention" else None]
    names = ["strength", "stresses", "loading", "decimal"] if any(map(is_ags, sources)) else names
    more = [
        w.select(
            _CHOICE_LABELS[n],
            "choice",
            f"{kind} {n}",
            {"": "automatic"} | {c: words.choice(c) for c in CHOICES[n]},
            getattr(reading, n),
        )
        for n in names
    ]
    sheets = {each.sheet: f"{each.sheet} (hidden)" if each.hidden else each.sheet for each in sources if each.sheet}
    if len(sheets) > 1:
        every = "every visible sheet" if any(source.hidden for source in sources) else "every sheet"
        rows.insert(0, w.select("Sheet", "choice", f"{kind} sheet", {"": every} | sheets, reading.sheet))
    if kind == "data" and columns:
        groups = {"": "nothing"} | {column.key: column.label for column in columns if column.role in (None, "name")}
        rows.append(w.select("Split into sets by", "choice", "data by", groups, reading.by))
        more.append(w.tick("Unconfined or UU tests", "choice", "data undrained", reading.undrained))
    if kind == "data" and (reading.failure != "peak" or (session.tests and session.tests.paths)):
        rules = {"peak": "peak deviator stress", "stress-ratio": "peak stress ratio"}
        rules |= {f"strain={strain}": f"{strain}% strain" for strain in (2, 5, 10, 15, 20)}
        rows.append(
            w.select(
                "Failure is at", "choice", "data failure", {reading.failure: reading.failure} | rules, reading.failure
            )
        )
    doubts = sum(map(is_doubt, notes))
    needs_help = session.has_draft(kind) and session.drawer != "table" and not _remedies(kind, trouble)
    title = "Columns and units" + f" ({doubts} to check)" * bool(doubts)
    body = (
        w.box(f"{kind}-columns", *rows),
        w.fold(f"{kind}-unused", f"{len(unused)} other columns", *unused, hidden=not unused),
        w.box(f"{kind}-notes", w.notes(notes)),
        w.fold(f"{kind}-more", "More choices", *more),
    )
    return w.fold(
        f"{kind}-reading",
        title,
        *body,
        hidden=not sources,
        **{"data-unfold": str(needs_help or bool(doubts and kind == "data"))},
    )


def data_panel(session: Session) -> w.Component:
    study, tests, example = session.study, session.tests, example_of(session.study)
    own = {} if example or not study.data else {"": ", ".join(dict.fromkeys(source.name for source in study.data))}
    choices = own | {name: f"Example: {label}" for name, (label, _) in EXAMPLES.items()}
    choices[NO_DATA] = "No data: type the parameters"
    try:
        sets = study.sets.everything
    except InputError:
        sets = []
    names = {item.name: item.name + ("" if isinstance(item, Tests) else " (unusable)") for item in sets}
    count = f"{len(tests)} {tests.kind} test{'s' * (len(tests) > 1)}{', synthetic' * bool(example)}. " if tests else ""
    is_open, trouble = session.drawer == "table", trouble_with(session, "data")
    return html.Section(
        [
            html.H2("Data"),
            w.select("Data", "example", "", choices, example or ("" if study.data else NO_DATA), bare=True),
            w.upload(
                html.Span(["Drop files here, or ", html.U("browse"), html.Small("Excel, CSV, text or AGS")]),
                "data",
                "drop",
            ),
            w.message("data", session.messages.get("data")),
            _draft(session, "data", trouble),
            w.box(
                "sets", w.select("Set", "set", "", names, tests.name if tests else study.set) if len(sets) > 1 else None
            ),
            w.box(
                "data-count",
                count,
                w.button("Close the table" if is_open else "Edit or paste", "drawer", "table", look="link"),
                className="quiet",
            ),
            _reading(session, "data", trouble, list(tests.notes) if tests and not session.has_draft("data") else []),
        ]
    )


def retention_panel(session: Session) -> w.Component:
    study = session.study
    found = study.retention
    curve, rows, notes = as_curve(found), [], []
    if curve:
        rows.append(
            w.select("Curve", "retention", "curve", {name: kind.title for name, kind in CURVES.items()}, curve.name)
        )
        for name, spec in curve.declared().items():
            held = w.number_text(study.retention_held.get(name))
            hint = f"{w.number_text(curve.values[name])} (fitted)" if name in curve.values else "none"
            label = html.Span(w.rich(Markup(spec.symbol + f" ({spec.unit})" * bool(spec.unit))))
            rows.append(
                html.Div(
                    [
                        label,
                        w.entry(
                            f"Retention {words.plain(Markup(spec.symbol))}",
                            "retention",
                            name,
                            held,
                            hint=hint,
                            bare=True,
                        ),
                    ],
                    className="field",
                )
            )
        notes = [tables.air_entry_line(curve)]
    if isinstance(found, RetentionFit):
        notes = [f"{found.data.name}: {tables.goodness_line(found)}.", *notes, *found.warnings]
    ways = [w.button("Remove the curve", "retention", "remove", look="link")] if curve else []
    ways = ways or [
        w.button("Type one", "retention", "curve", look="link"),
        w.button("Use the example", "retention", "example", look="link"),
    ]
    trouble = trouble_with(session, "retention")
    is_wanted = "retention curve" in session.obstacle or session.has_draft("retention")
    return w.fold(
        "retention",
        f"Retention curve: {study.retention_data[0].name if study.retention_data else 'typed'}"
        if curve
        else "Retention curve",
        w.upload(html.Span(["Drop retention data, or ", html.U("browse")]), "retention", "drop"),
        w.message("retention", session.messages.get("retention")),
        _draft(session, "retention", trouble),
        w.box("retention-values", *rows),
        w.box("retention-account", w.notes(notes), html.Div(ways, className="answers")),
        _reading(session, "retention", trouble, list(found.data.notes) if isinstance(found, RetentionFit) else []),
        **{"data-unfold": str(is_wanted)},
    )
