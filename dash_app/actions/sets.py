"""The actions on a study's sets: showing, ticking, pooling and overlaying them."""

from collections.abc import Iterable
from typing import Any

from dash_app.actions.drawer import toggled
from dash_app.actions.registry import action
from dash_app.session import Session
from viz import InputError
from viz.errors import choose
from viz.figures.registry import FIGURES
from viz.lab.sets import Sets
from viz.study import pools
from viz.study.changing import given_to
from viz.study.contents import Contents
from viz.study.identities import SetId
from viz.study.storage import REPORT_SCOPES
from viz.study.study import ABOUT, SECTIONS


def showing_set(session: Session, contents: Contents, identity: SetId | None) -> Session:
    """Another set on screen. An overlay that does not hold it waits until one of its own sets is shown."""
    display, waits = contents.display, False
    if display.overlaid and (display.all_sets or session.overlay_waits):
        waits = identity not in display.overlaid
        contents = contents.with_display(all_sets=not waits)
    changed = session.holding(contents.choosing([] if identity is None else [identity]))
    study = changed.study.with_options({"example_state": None})
    return changed.replace(study=study, highlight=None, in_view=None, mistyped=None, overlay_waits=waits)


@action("set", message_at="data", frees_view=True)
def show_set(session: Session, _: str, name: str) -> Session:
    contents = session.contents
    return showing_set(session, contents, contents.identities[contents.sets.matching(name).everything[0].name])


def _with_ticks(session: Session, names: Iterable[str]) -> Session:
    wanted = set(names)
    ticked = [item.name for item in session.study.sets.everything if item.name in wanted]
    usual_scope = "ticked" if ticked else "all"
    return session.replace(ticked=ticked, report_scope=session.report_scope if session.is_scope_chosen else usual_scope)


@action("tick", message_at="table")
def tick_set(session: Session, name: str, is_ticked: bool) -> Session:
    return _with_ticks(session, {*session.ticked, name} if is_ticked else set(session.ticked) - {name})


def _ticked(session: Session, fewest: int) -> Sets:
    sets = Sets(tests for tests in session.study.sets if tests.name in session.ticked)
    if len(sets) < fewest:
        raise InputError("Tick two or more usable sets first." if fewest > 1 else "Tick some usable sets first.")
    return sets


@action("pool", message_at="table", frees_view=True)
def pool_ticked(session: Session, *_: Any) -> Session:
    ticked = [session.contents.identities[tests.name] for tests in _ticked(session, 2)]
    contents, identity = pools.with_pool_of(session.contents, ticked)
    shown = showing_set(session, contents.with_display(all_sets=False), identity)
    if not pools.agree(contents, ticked):
        shown = shown.failed(
            "table",
            InputError("These sets' choices differ, so the pool starts afresh in those that differ."),
        )
    return _with_ticks(shown, [contents.names[identity]])


def _pool_on_screen(session: Session) -> SetId:
    if session.set_id is None or session.set_id not in session.contents.pools:
        raise InputError("The set on screen is not a pool. Choose one first.")
    return session.set_id


@action("rename-pool", message_at="data")
def rename_pool(session: Session, _: str, text: Any) -> Session:
    return session.holding(pools.renamed(session.contents, _pool_on_screen(session), " ".join(str(text).split())))


@action("remove-pool", message_at="data", frees_view=True)
def remove_pool(session: Session, *_: Any) -> Session:
    changed = showing_set(session, pools.without_pool(session.contents, _pool_on_screen(session)), None)
    return _with_ticks(changed, changed.ticked)


@action("trim-pool", message_at="data", frees_view=True)
def go_on_without_missing(session: Session, *_: Any) -> Session:
    return session.holding(pools.without_missing_members(session.contents, _pool_on_screen(session)))


@action("overlay-sets", message_at="table", frees_view=True)
def overlay_ticked(session: Session, *_: Any) -> Session:
    contents, display = session.contents, session.display
    ticked = tuple(contents.identities[tests.name] for tests in _ticked(session, 2))
    contents = contents.with_display(
        all_sets=True, overlaid=ticked, composed=(), shelved=display.composed or display.shelved
    )
    changed = showing_set(session, contents, session.set_id if session.set_id in ticked else ticked[0])
    if not (FIGURES[changed.figure].overlays and changed.stand_in and FIGURES[changed.figure].suits(changed.stand_in)):
        changed = changed.changed(figure=None)
    changed.drawing.plain_spec()
    return changed


@action("share-model", message_at="table")
def share_model(session: Session, *_: Any) -> Session:
    """Values set by hand are one set's alone, and a held c′ or φ′ means nothing to undrained tests."""
    contents = session.contents
    others = [tests for tests in _ticked(session, 1) if tests.name != session.set_name]
    if other_kind := [tests.name for tests in others if tests.strength_kind is not session.strength_kind]:
        raise InputError(f"Undrained and effective strengths share no model. Untick {other_kind[0]}, and any like it.")
    given = {
        contents.identities[each.name]: given_to(session.choice, contents.choice_of(each), each) for each in others
    }
    return session.holding(contents.replace(choices=contents.choices | given))


def report_figures(session: Session) -> list[str]:
    """Those that a report holds unless others are chosen."""
    return [name for name in session.figures if FIGURES[name].is_built_in and not FIGURES[name].on_request]


@action("report", message_at="study")
def set_report_choice(session: Session, name: str, value: Any) -> Session:
    study, (what, _, part) = session.study, name.partition(" ")
    if name in ABOUT:
        return session.changed(about={key: text for key, text in (study.about | {name: str(value)}).items() if text})
    if what in ("sections", "report_figures"):
        every = list(SECTIONS if what == "sections" else [*FIGURES, *study.user_figures])
        usual = every if what == "sections" else report_figures(session)
        chosen = toggled(getattr(study, what) or usual, choose(part, every, "part of a report"), value)
        if not chosen:
            raise InputError("A report needs at least one. Tick another first.")
        return session.changed(**{what: () if set(chosen) == set(usual) else tuple(chosen)})
    if name == "full":
        return session.replace(report_in_full=bool(value))
    return session.replace(report_scope=choose(value, REPORT_SCOPES, "scope"), is_scope_chosen=True)


@action("ticks", message_at="table")
def tick_only(session: Session, _: str, names: list[str] | None) -> Session:
    return _with_ticks(session, names or ())


@action("more-ticks", message_at="table")
def tick_more(session: Session, _: str, names: list[str]) -> Session:
    return _with_ticks(session, [*session.ticked, *names])


@action("all-sets", message_at="options", frees_view=True)
def overlay_every_set(session: Session, _: str, is_on: bool) -> Session:
    overlaid = session.display.overlaid  # An overlay of other sets cannot be shown with this one.
    display = session.display.replace(all_sets=bool(is_on), overlaid=overlaid if session.set_id in overlaid else ())
    return session.showing(display).replace(overlay_waits=False)
