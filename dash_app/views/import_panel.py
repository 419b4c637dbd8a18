"""The one panel where files are shown as they are read, and all their questions are answered."""

from dash import html

from dash_app import words
from dash_app.actions.data import (
    choose_reading,
    columns_of,
    discard_draft,
    source_in_view,
    trouble_with,
)
from dash_app.actions.import_panel import (
    accept_guesses,
    answer_apart,
    finish_import,
    has_guesses,
    open_import,
    own_reading,
    show_source,
)
from dash_app.importing.outcome import outcome_of
from dash_app.session import FIELDS, Session
from dash_app.views import answers
from dash_app.views import widgets as w
from dash_app.views.import_cells import cells
from dash_app.views.specimens import plot, specimen_table
from viz.lab.brief import in_brief
from viz.lab.meaning.encodings import PAGES
from viz.lab.notes import unread_sources
from viz.lab.options import CHOICES
from viz.lab.records.ags import is_ags
from viz.messages import Message
from viz.soil.tests import BY_FILE

_MOST_NOTES = 60
_RETENTION_CHOICES = ("decimal", "suction_sign", "branch")
_AGS_CHOICES = ("strength", "stresses", "loading", "decimal")


def _questions(session: Session, kind: str) -> list[w.Component]:
    outcome = outcome_of(session, kind)
    if outcome.questions:
        listed = html.Ol([answers.question(kind, asked) for asked in outcome.questions], className="questions")
        return [listed, w.message("import obstacle", outcome.obstacle and "After that: " + outcome.obstacle)]
    label = session.files(kind)[0][source_in_view(session, kind)].label
    skipped = unread_sources(outcome.notes).get(label, "")
    if not (trouble := outcome.obstacle or Message(trouble_with(session, kind) or skipped)):
        return []
    said = [*w.said(trouble), html.Div(answers.remedies(kind, trouble), className="answers")]
    return [html.Ol(html.Li(said), className="questions")]


def _files(session: Session, kind: str) -> w.Component:
    sources, reading = session.files(kind)
    shown = sources[source_in_view(session, kind)]
    if len(sources) == 1:
        return w.box("import-files", html.H3(shown.label))
    labels = {each.label: each.label + " (hidden)" * each.hidden for each in sources}
    what = "sheet" if shown.sheet else "file"
    return w.box(
        "import-files",
        w.select(f"{what.title()} shown", show_source, kind, labels, shown.label),
        w.tick(f"This {what} has its own answers", answer_apart, kind, shown.label in reading.each),
    )


def _failure(session: Session, kind: str) -> list[w.Component]:
    rule, units = own_reading(session, kind).failure, {each.unit for each in outcome_of(session, kind).series}
    rules = {"peak": "the peak"}
    if any(each.failure is not None for each in outcome_of(session, kind).series):
        rules |= {"critical": "the critical state"}
    if "mm" in units:
        rules |= {"residual": "the residual"} | {f"displacement={mm}": f"{mm} mm" for mm in (2, 4, 5, 6, 10)}
    if any(each.failure is not None and each.unit != "mm" for each in outcome_of(session, kind).series):
        rules |= {"stress-ratio": words.choice("stress-ratio")} | {
            f"strain={at}": f"{at}% strain" for at in (2, 5, 10, 15, 20)
        }
    quantity, _, amount = rule.partition("=")
    rules.setdefault(rule, f"{quantity} of {amount}" if amount else words.choice(rule))
    return [w.select(answers.LABELS["failure"], choose_reading, f"{kind} failure", rules, rule)] * (len(rules) > 1)


def _choices(session: Session, kind: str) -> list[w.Component]:
    (sources, reading), own, columns = session.files(kind), own_reading(session, kind), columns_of(session, kind)

    def menu(name: str, choices: dict[str, str], usual: str = "automatic") -> w.Component:
        return w.select(
            answers.LABELS[name], choose_reading, f"{kind} {name}", {"": usual} | choices, getattr(own, name)
        )

    names: tuple[str, ...] = (
        tuple(name for name in CHOICES if name not in ("branch", "test")) if kind == "data" else _RETENTION_CHOICES
    )
    names = _AGS_CHOICES if any(map(is_ags, sources)) else names
    rows, more = _failure(session, kind), [menu(name, {c: words.choice(c) for c in CHOICES[name]}) for name in names]
    sheets = {each.sheet: each.sheet + " (hidden)" * each.hidden for each in sources if each.sheet}
    if len(sheets) > 1:
        rows.append(menu("sheet", sheets, "every visible sheet" if any(s.hidden for s in sources) else "every sheet"))
    if kind == "data" and columns:
        rows.insert(0, menu("test", {each: words.choice(each) for each in CHOICES["test"]}, "as the columns say"))
        ways = {"": "nothing"} | {c.key: c.label for c in columns if c.role in (None, "name")}
        ways |= {BY_FILE: "the files' names"} if len(sources) > 1 else {}
        rows.append(w.select(answers.LABELS["by"], choose_reading, "data by", ways, reading.by))
        more.append(w.entry(answers.LABELS["stage"], choose_reading, "data stage", own.stage or "", hint="automatic"))
        more.append(w.tick(answers.LABELS["undrained"], choose_reading, "data undrained", reading.undrained))
    if len(sources) > 1 and any(each.failure is not None for each in outcome_of(session, kind).series):
        more.append(w.entry(answers.LABELS["group"], choose_reading, "data group", own.group or "", hint="automatic"))
    if any(source.encoding for source in sources):
        more.insert(
            0, menu("encoding", PAGES | ({own.encoding: answers.alphabet(own.encoding)} if own.encoding else {}))
        )
    brief = in_brief(outcome_of(session, kind).notes if not outcome_of(session, kind).questions else [])
    lines = [*brief.routine, *brief.unused, *brief.doubts]
    return [
        w.box("import-usual", *rows),
        w.fold(f"{kind}-more", "More choices", *more),
        w.fold(f"{kind}-notes", "How it was read", w.notes(lines[:_MOST_NOTES]), hidden=not lines),
    ]


def _foot(session: Session, kind: str) -> list[w.Component]:
    message = w.message("import", session.messages.get(kind))
    if not trouble_with(session, kind):
        return [message, w.button("Done", finish_import, look="primary", id="import-done")]
    accept = w.button("Accept our guesses", accept_guesses, kind, look="primary", id="import-accept")
    return [message, w.button("Cancel", discard_draft, id="import-cancel"), *[accept] * has_guesses(session, kind)]


def _contents(session: Session, kind: str) -> list[w.Component]:
    title = "Columns and units" if kind == "data" else "Retention data: columns and units"
    return [
        html.Div([html.H2(title, id="import-title"), w.button("Close", open_import, "close")], className="heading"),
        w.box(
            "import-body",
            w.box("import-questions", *_questions(session, kind), role="status"),
            w.box("import-cells", _files(session, kind), *cells(session, kind)),
            w.box("import-specimens", *specimen_table(session, kind)),
            w.box("import-sketch", *plot(session, kind)),
            w.box("import-choices", *_choices(session, kind)),
        ),
        w.box("import-foot", *_foot(session, kind)),
    ]


def import_panel(session: Session) -> w.Component:
    kind = session.importing
    contents = _contents(session, kind) if kind is not None and kind in FIELDS and session.files(kind)[0] else []
    marks = {"data-open": str(bool(contents)), "aria-label": "Columns and units"}
    return html.Dialog(contents, id="import-dialog", **marks)
