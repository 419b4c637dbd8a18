"""The actions on a study's sets: showing, ticking, pooling and overlaying them."""

import itertools
from collections.abc import Iterable
from typing import Any

from dash_app.actions.drawer import toggled
from dash_app.actions.registry import action
from dash_app.session import REPORT_SCOPES, Session
from viz import InputError, Study, pool
from viz.errors import choose
from viz.figures.registry import FIGURES
from viz.lab.sets import Sets
from viz.study.study import ABOUT, SECTIONS, Modelling


def keeping_other_sets(before: Session, after: Session) -> Session:
    """An action changes the study's model and values, which are those of the set on screen. The others keep theirs."""
    old, new = before.study, after.study
    is_settled = new.per_set is not old.per_set  # The action saw to it, or brought another study.
    if is_settled or not old.data or old.modelling(None) == new.modelling(None) or len(new.sets.everything) < 2:
        return after
    names = {*(item.name for item in new.sets.everything), *new.per_set} - {after.set_name}
    kept = {name: own for name, own in old.modelling_by_name().items() if name in names}
    return after.replace(study=new.with_modelling(kept))


def _showing(session: Session, study: Study) -> Session:
    """Another set on screen, in the same figure if that suits it."""
    study = study.replace(figure=None).with_options({"example_state": None})
    changed = session.replace(study=study, highlight=None, in_view=None)
    return changed.changed(figure=session.study.figure) if session.study.figure in changed.figures else changed


@action("set", message_at="data", frees_view=True)
def show_set(session: Session, _: str, name: str) -> Session:
    study = session.study
    if study.overlaid_sets and name not in study.overlaid_sets:
        study = study.replace(all_sets=False, overlaid_sets=())
    return _showing(session, study.choosing(name))


def _with_ticks(session: Session, names: Iterable[str]) -> Session:
    wanted = set(names)
    ticked = [item.name for item in session.study.sets.everything if item.name in wanted]
    return session.replace(ticked=ticked, report_scope="ticked" if ticked else "all")


@action("tick", message_at="table")
def tick_set(session: Session, name: str, is_ticked: bool) -> Session:
    return _with_ticks(session, {*session.ticked, name} if is_ticked else set(session.ticked) - {name})


def _ticked(session: Session, fewest: int) -> Sets:
    sets = Sets(tests for tests in session.study.sets if tests.name in session.ticked)
    if len(sets) < fewest:
        raise InputError("Tick two or more usable sets first." if fewest > 1 else "Tick some usable sets first.")
    return sets


def _free_name(study: Study, name: str) -> str:
    taken = {item.name for item in study.sets.everything}
    return next(
        each for each in itertools.chain([name], (f"{name} {n}" for n in itertools.count(2))) if each not in taken
    )


@action("pool", message_at="table", frees_view=True)
def pool_ticked(session: Session, *_: Any) -> Session:
    """A ticked pool brings its samples. The new one has the model and the retention curve that they share."""
    study, ticked = session.study, _ticked(session, 2)
    members = list(dict.fromkeys(sample.name for tests in ticked for sample in tests.by_sample()))
    made = pool(study.sets.matching(members))
    name = _free_name(study, " ".join(filter(None, [made.name, made.origin.code or made.origin.legend])))
    own = [study.modelling(tests)._replace(by_hand=None) for tests in ticked]
    shared = own[0] if all(each == own[0] for each in own) else Study().modelling(None)
    study = study.replace(pools=study.pools | {name: members}, set=name, all_sets=False, overlaid_sets=())
    study = study.with_modelling(session.study.modelling_by_name() | {name: shared})
    return _with_ticks(_showing(session, study), [name])


def _renamed(session: Session, old: str, new: str | None) -> Study:
    """The study with a pool under another name, or with none."""
    study = session.study

    def names(given: Iterable[str]) -> list[str]:
        return [name for name in (new if each == old else each for each in given) if name]

    def keyed(given: dict[str, Any]) -> dict[str, Any]:
        return {name: value for key, value in given.items() for name in names([key])}

    modelling: dict[str, Modelling] = keyed(study.modelling_by_name())
    study = study.replace(
        set=new,
        pools=keyed(study.pools),
        left_out=keyed(study.left_out),
        overlaid_sets=tuple(names(study.overlaid_sets)),
        compose=tuple(panel | {"set": new} if panel["set"] == old else panel for panel in study.compose),
    )
    return study.with_modelling(modelling)


def _pool_on_screen(session: Session) -> str:
    if session.set_name not in session.study.pools:
        raise InputError("The set on screen is not a pool. Choose one first.")
    return str(session.set_name)


@action("rename-pool", message_at="data")
def rename_pool(session: Session, _: str, text: Any) -> Session:
    old, new = _pool_on_screen(session), " ".join(str(text).split())
    if new != old and (not new or _free_name(session.study, new) != new):
        raise InputError("A pool needs a name that no other set has. Type another.")
    ticked = [new if name == old else name for name in session.ticked]
    return session.replace(study=_renamed(session, old, new), ticked=ticked)


@action("remove-pool", message_at="data", frees_view=True)
def remove_pool(session: Session, *_: Any) -> Session:
    return _with_ticks(_showing(session, _renamed(session, _pool_on_screen(session), None)), session.ticked)


@action("overlay-sets", message_at="table", frees_view=True)
def overlay_ticked(session: Session, *_: Any) -> Session:
    ticked = _ticked(session, 2)
    study = session.study.choosing(session.set_name if session.set_name in ticked else ticked[0].name)
    changed = _showing(session, study.replace(all_sets=True, overlaid_sets=tuple(ticked.keys()), compose=()))
    if not FIGURES[changed.figure].overlays:
        changed = changed.changed(figure=None)
    changed.study.plain_spec(changed.figure, changed.tests)
    return changed


@action("share-model", message_at="table")
def share_model(session: Session, *_: Any) -> Session:
    """Values set by hand are one set's alone, and a held c′ or φ′ means nothing to undrained tests."""
    study = session.study
    own = study.modelling(None)._replace(by_hand=None)
    others = [tests for tests in _ticked(session, 1) if tests.name != session.set_name]
    if other_kind := [tests.name for tests in others if tests.strength_kind is not session.strength_kind]:
        raise InputError(f"Undrained and effective strengths share no model. Untick {other_kind[0]}, and any like it.")
    return session.replace(study=study.with_modelling(study.modelling_by_name() | {t.name: own for t in others}))


def report_figures(session: Session) -> list[str]:
    """Those that a report holds unless others are chosen."""
    return [name for name in session.figures if not FIGURES[name].on_request]


@action("report", message_at="study")
def set_report_choice(session: Session, name: str, value: Any) -> Session:
    study, (what, _, part) = session.study, name.partition(" ")
    if name in ABOUT:
        return session.changed(about={key: text for key, text in (study.about | {name: str(value)}).items() if text})
    if what in ("sections", "report_figures"):
        every = list(SECTIONS if what == "sections" else FIGURES)
        usual = every if what == "sections" else report_figures(session)
        chosen = toggled(getattr(study, what) or usual, choose(part, every, "part of a report"), value)
        if not chosen:
            raise InputError("A report needs at least one. Tick another first.")
        return session.changed(**{what: () if set(chosen) == set(usual) else tuple(chosen)})
    if name == "full":
        return session.replace(report_in_full=bool(value))
    return session.replace(report_scope=choose(value, REPORT_SCOPES, "scope"))


@action("ticks", message_at="table")
def tick_only(session: Session, _: str, names: list[str] | None) -> Session:
    return _with_ticks(session, names or ())


@action("more-ticks", message_at="table")
def tick_more(session: Session, _: str, names: list[str]) -> Session:
    return _with_ticks(session, [*session.ticked, *names])


@action("all-sets", message_at="options", frees_view=True)
def overlay_every_set(session: Session, _: str, is_on: bool) -> Session:
    return session.changed(all_sets=bool(is_on), overlaid_sets=())
