"""How files of tests enter and leave a study, and what becomes of the choices that were made about its sets."""

from collections.abc import Sequence

from dash_app.examples import example_of, example_retention
from dash_app.session import Session
from viz import InputError, Source, Study, Tests
from viz.study.carrying import carried_left_out, carried_modelling
from viz.study.remembered import Files

PASTED, TYPED = "Pasted cells", "Typed table"


def _afresh(session: Session, files: Files) -> Study:
    """A study of these files alone, with the look of the one before."""
    old = session.study
    looks = {name: value for name, value in old.options.items() if name in ("unit", "hide")}
    study = Study(*files, export=old.export, options=looks, style=old.style, camera=old.camera)
    # A curve that was added ahead of the tests is theirs. One that went with earlier tests is another soil's.
    if (not old.data or example_of(old)) and old.retention_data != example_retention():
        kept = ("retention_data", "retention_reading", "retention_held", "curve")
        study = study.replace(**{name: getattr(old, name) for name in kept})
    return study


def _replaced(session: Session, files: Files) -> list[int]:
    """The places of the files that new ones stand in for: their namesakes, or the table that was pasted over."""
    names = {source.name for source in files.sources}
    if names & {PASTED, TYPED}:
        return [session.files_place]
    return [at for at, own in enumerate(session.study.files) if {source.name for source in own.sources} <= names]


def _tidied(old: Study, new: Study, shown: str | None) -> Study:
    """Without what was said of sets that are gone. `shown` is the set to show, if it is still there."""
    pools = {name: [member for member in members if member in new.found] for name, members in new.pools.items()}
    new = new.replace(pools={name: members for name, members in pools.items() if members}, left_out={}, set=None)
    overlaid = tuple(name for name in new.overlaid_sets if name in new.sets)
    tidy = new.replace(
        set=shown if shown in new.sets else None,
        left_out=carried_left_out(old, new),
        overlaid_sets=overlaid,
        all_sets=new.all_sets and bool(overlaid or not new.overlaid_sets),
    )
    if not old.data or old.modelling(None) != new.modelling(None) or old.sets.keys() == new.sets.keys():
        return tidy
    return tidy.with_modelling(carried_modelling(old, new))


def corrected(study: Study, sources: Sequence[Source]) -> tuple[int, tuple[Source, ...]] | None:
    """If the files are new versions of only some that were read together: their place, and all of those, renewed."""
    names = {source.name for source in sources}
    for place, (own, _) in enumerate(study.files):
        if names < {source.name for source in own}:
            in_order = dict.fromkeys(source.name for source in own)
            return place, tuple(s for name in in_order for s in (sources if name in names else own) if s.name == name)
    return None


def _first_set(study: Study, place: int) -> str:
    own = [found.item for found in study.found.values() if found.place == place]
    usable = [item.name for item in own if isinstance(item, Tests)]
    if not usable:
        raise InputError(getattr(own[0], "error", ""))
    return usable[0]


def _changed(session: Session, files: Files) -> Study:
    """The files on screen, edited or read in another way."""
    old, place = session.study, session.files_place
    groups = old.files
    new = old.with_files([*groups[:place], files, *groups[place + 1 :]])
    first = _first_set(new, place)
    if groups and files.reading.undrained != groups[place].reading.undrained:  # c′ and c_u are different things.
        new = new.replace(held={}, by_hand=None)
    is_still_there = session.set_name in new.found or session.set_name in new.pools
    return _tidied(old, new, old.set if is_still_there and isinstance(old.set, str) else first if place else None)


def with_tests(session: Session, files: Files, *, is_new: bool) -> Study:
    """New files add their sets, which start with no model of another set's. They replace an example."""
    if not is_new:
        return _changed(session, files)
    old, replaced = session.study, _replaced(session, files)
    if not old.data or example_of(old) or len(replaced) == len(old.files):
        study = _afresh(session, files)
        _first_set(study, 0)
        return study
    for place in reversed(replaced):
        old = without_files(session.replace(study=old), place)
    new = old.with_files([*old.files, files])
    new = new.replace(set=_first_set(new, len(old.files)), all_sets=False, overlaid_sets=(), figure=None)
    fresh = {name: Study().modelling(None) for name in new.found}
    return new.with_modelling(fresh | old.modelling_by_name()).with_options({"example_state": None})


def without_files(session: Session, place: int) -> Study:
    old = session.study
    groups = old.files
    if len(groups) < 2 or not 0 <= place < len(groups):
        raise InputError("Those files are the only ones, or are gone already. Choose other data instead.")
    new = old.with_files(groups[:place] + groups[place + 1 :])
    # A set that was numbered to tell it from one in these files now has that one's name.
    was = {
        (found.place - (found.place > place), found.own_name): name
        for name, found in old.found.items()
        if found.place != place
    }
    now = {was[found.place, found.own_name]: name for name, found in new.found.items()} | {
        name: name for name in old.pools
    }
    pools = {name: [now[member] for member in members if member in now] for name, members in old.pools.items()}
    kept = {
        name: indices for name, indices in old.left_out.items() if name not in pools or pools[name] == old.pools[name]
    }
    new = new.replace(
        pools={name: members for name, members in pools.items() if members},
        left_out={now[name]: indices for name, indices in kept.items() if name in now},
        all_sets=False,
        overlaid_sets=(),
        compose=tuple(panel | {"set": now.get(panel["set"])} for panel in old.compose),
        set=None,
    )
    names = {item.name for item in new.sets.everything}
    shown = now.get(session.set_name or "")
    modelling = {now[name]: own for name, own in old.modelling_by_name().items() if now.get(name) in names}
    return new.replace(set=shown if shown in names else None).with_modelling(modelling)
