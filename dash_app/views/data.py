"""The data panel: where the tests and the retention curve come from, and how they were read."""

from dash import html

from dash_app.actions.data import (
    NO_DATA,
    choose_example,
    choose_reading,
    discard_draft,
    place_pasted,
    remove_files,
    trouble_with,
)
from dash_app.actions.drawer import toggle_drawer, use_sample
from dash_app.actions.import_panel import open_import
from dash_app.actions.sets import go_on_without_missing, remove_pool, rename_pool, show_set
from dash_app.examples import EXAMPLES, example_of
from dash_app.session import Session
from dash_app.views import widgets as w
from viz import Tests
from viz.lab.brief import in_brief
from viz.lab.grid.numbers import is_number
from viz.lab.questions import Questions
from viz.lab.sets import BadSet


def draft_box(session: Session, kind: str) -> w.Component:
    if not session.has_draft(kind):
        return w.box(f"{kind}-draft")
    trouble, cancel = trouble_with(session, kind), w.button("Cancel", discard_draft, look="link")
    if trouble is None:
        return w.box(f"{kind}-draft", html.P("The curve will be added with the tests.", className="quiet"))
    is_empty = not any(is_number(cell) for source in session.files(kind)[0] for cell in source.text[:9999].split())
    if is_empty and session.drawer == "table":
        hint = html.P("Fill in the table under the figure, which follows once a row is whole.", className="quiet")
        return w.box(f"{kind}-draft", hint, cancel)
    is_asked = isinstance(trouble, Questions)
    text = "The new data are not in use yet: they need your answers." if is_asked else trouble.message
    reopen = w.button("Answer the questions" if is_asked else "Show the columns", open_import, kind)
    answers = html.Div([reopen, cancel], className="answers")
    return w.box(f"{kind}-draft", html.Div([w.message(f"{kind} draft", text), answers], className="draft"))


def _pasted(session: Session) -> w.Component:
    if session.pasted is None:
        return w.box("pasted")
    ways = {"add": "Add it as a set", "replace": "Replace the files", "cancel": "Cancel"}
    buttons = html.Div([w.button(text, place_pasted, way) for way, text in ways.items()], className="answers")
    return w.box("pasted", html.Div([html.P("You pasted a whole table."), buttons], className="draft"))


def reading_box(session: Session, kind: str, notes: list[str]) -> w.Component:
    """The way to the import panel, and what was assumed or not used."""
    brief = in_brief(notes)
    title = "Columns and units" + f" ({len(brief.doubts)} to check)" * bool(brief.doubts)
    return w.box(
        f"{kind}-reading",
        w.button(title, open_import, kind, look="link", id=f"import-{kind}", **{"aria-haspopup": "dialog"}),
        w.notes(brief.doubts, "warnings") if brief.doubts else None,
        w.notes(brief.unused) if brief.unused else None,
        hidden=not session.files(kind)[0] or session.has_draft(kind),
    )


def _files(session: Session) -> w.Component:
    """Files that were added to others can be taken out again."""
    rows = []
    for place, (sources, _) in enumerate(session.study.files if session.study.added else ()):
        names = ", ".join(dict.fromkeys(source.name for source in sources))
        remove = w.button("Remove", remove_files, str(place), look="link", **{"aria-label": f"Remove {names}"})
        rows.append(html.Div([html.Span(names, title=names), remove], className="file quiet"))
    return w.box("data-files", *rows)


def _samples(pool: Tests | None) -> w.Component:
    if pool is None or not pool.members:
        return None
    ticks = [w.tick(sample.name, use_sample, sample.name, sample.used.any()) for sample in pool.by_sample()]
    return w.fold("samples", f"Samples in the fit: {pool.sample_count} of {len(ticks)}", *ticks)


def _missing(session: Session, name: str | None) -> tuple[int, int]:
    """How many of a pool's sets it waits for, and how many it has."""
    pool = session.contents.pools.get(session.contents.identities.get(name or ""))  # type: ignore[arg-type]
    return (len(session.contents.missing_members(pool)), len(pool.members)) if pool else (0, 0)


def _state(session: Session, item: Tests | BadSet) -> str:
    if isinstance(item, Tests):
        return ""
    return " (waiting)" if _missing(session, item.name)[0] else " (unusable)"


def _sets(session: Session) -> w.Component:
    if not session.has_several_sets:
        return w.box("sets")
    sets, shown = session.study.sets.everything, session.set_name
    names = {item.name: item.name + _state(session, item) for item in sets}
    label = "Close the table of sets" if session.drawer == "sets" else f"Compare or pool the {len(sets)} sets"
    ways = [w.button(label, toggle_drawer, "sets", look="link", id="open-sets")]
    is_pool = shown in session.study.pools
    ways += [w.button("Remove this pool", remove_pool, look="link", id="remove-pool")] if is_pool else []
    missing, members = _missing(session, shown)
    if 0 < missing < members:
        ways.append(w.button("Go on without what is missing", go_on_without_missing, look="link", id="trim-pool"))
    return w.box(
        "sets",
        w.select("Set", show_set, "", names, shown),
        w.box("pool-name", w.entry("Name", rename_pool, "", shown or "") if is_pool else None),
        html.Div(ways, className="answers"),
        w.box("pool-samples", _samples(session.tests)),
    )


def _split(session: Session) -> w.Component:
    if not session.tests or not session.tests.soils or session.has_draft("data"):
        return w.box("split")
    column, soils = session.tests.soils
    return w.box(
        "split", w.button(f"Split into {len(soils)} soils", choose_reading, "data by", **{"data-value": column})
    )


def data_panel(session: Session) -> w.Component:
    study, tests, example = session.study, session.tests, example_of(session.study)
    own = {} if example or not study.data else {"": ", ".join(dict.fromkeys(source.name for source in study.data))}
    choices = own | {name: f"Example: {label}" for name, (label, _) in EXAMPLES.items()}
    choices[NO_DATA] = "No data: type the parameters"
    count = ""
    if tests:
        more = f" of {len(tests.members)} samples" if len(tests.members) > 1 else ", synthetic" * bool(example)
        if left_out := int((~tests.used).sum()):
            more += f", {left_out} left out"
        count = f"{len(tests)} {tests.kind} test{'s' * (len(tests) > 1)}{more}. "
    is_open = session.drawer == "table"
    drop = "Drop more files, or " if own else "Drop files here, or "
    return html.Section(
        [
            html.H2("Data"),
            w.select("Data", choose_example, "", choices, example or ("" if study.data else NO_DATA), bare=True),
            w.upload(html.Span([drop, html.U("browse"), html.Small("Excel, CSV, text or AGS")]), "data", "drop"),
            _files(session),
            w.message("data", session.messages.get("data")),
            draft_box(session, "data"),
            _pasted(session),
            _sets(session),
            w.box(
                "data-count",
                count,
                w.button("Close the table" if is_open else "Edit or paste", toggle_drawer, "table", look="link"),
                className="quiet",
            ),
            reading_box(session, "data", list(tests.notes) if tests and not session.has_draft("data") else []),
            _split(session),
        ]
    )
