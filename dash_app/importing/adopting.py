"""How files of tests enter and leave a study. What was chosen for their sets follows by identity."""

import dataclasses
from collections.abc import Sequence

from dash_app.actions.sets import showing_set
from dash_app.examples import example_of, example_retention
from dash_app.session import Session
from viz import InputError, Reading, Source, Study, Tests
from viz.study.contents import Contents, free_name
from viz.study.identities import SetId
from viz.study.panels import Panel
from viz.study.remembered import Files

PASTED, TYPED = "Pasted cells", "Typed table"


def with_look_of(old: Study, new: Study) -> Study:
    """Other data keep the style, the view, the title block, and each figure's own edits."""

    def look(panel: Panel) -> Panel:
        hidden = {name: value for name, value in panel.options.items() if name == "hide"}
        return panel.replace(options=hidden, asleep={}, zoom={})

    display = old.contents.display.replace(composed=(), shelved=()).with_each_panel(look)
    options = {name: value for name, value in display.options.items() if name in ("unit", "hide")}
    contents = new.contents.with_display(alone=display.alone, options=options, style=display.style, camera=old.camera)
    return new.holding(contents).replace(export=old.export, about=old.about, sections=old.sections)


def _afresh(session: Session, files: Files) -> Session:
    """A study of these files alone."""
    old, choice, study = session.study, session.choice, Study(*files)
    _first_set(study.contents, 0)
    # A curve that was added ahead of the tests is theirs. One that went with earlier tests is another soil's.
    if (not old.data or example_of(old)) and choice.retention_data != example_retention():
        kept = ("retention_data", "retention_reading", "retention_held", "curve")
        study = study.replace(**{name: getattr(choice, name) for name in kept})
    return session.replace(study=with_look_of(old, study), ticked=[], figure_waiting=None, mistyped=None)


def _names(sources: Sequence[Source]) -> set[str]:
    return {source.name for source in sources}


def unused_name(session: Session, name: str) -> str:
    """A name that no file has or had, so that a new table is not taken for a corrected one."""
    return free_name(name, {file for record in session.contents.register.sets.values() for file in record.files})


def placed(study: Study, sources: Sequence[Source]) -> list[Files]:
    """New files, each as it is to be read. One that has an earlier file's name takes its place among that one's group.

    Files with new names join the first group that is corrected, as they would have if they had come with it.
    """
    if example_of(study) or _names(sources) & {PASTED, TYPED}:
        return [Files(tuple(sources), Reading())]
    groups, others = [], [source for source in sources if source.name not in _names(study.data)]
    for own, reading in (files for files in study.files if _names(files.sources) & _names(sources)):
        in_order = dict.fromkeys(source.name for source in own)
        renewed = [s for name in in_order for s in (sources if name in _names(sources) else own) if s.name == name]
        groups.append(Files((*renewed, *others), reading))
        others = []
    return groups or [Files(tuple(sources), Reading())]


def _first_set(contents: Contents, place: int) -> SetId:
    own = [found.item for found in contents.found.values() if found.place == place]
    usable = [item.name for item in own if isinstance(item, Tests)]
    if not usable:
        raise InputError(getattr(own[0], "error", ""))
    return contents.identities[usable[0]]


def _changed(session: Session, place: int, files: Files) -> Session:
    """The set on screen stays, if it is still there."""
    groups = session.study.files
    contents = session.contents.with_files([*groups[:place], files, *groups[place + 1 :]])
    first, shown = _first_set(contents, place), session.set_id
    if shown is None or contents.is_gone(shown):
        return showing_set(session, contents, first if place else None).replace(in_view=session.in_view)
    return session.holding(contents.choosing([shown] if len(contents.items) > 1 else []))


def with_tests(session: Session, files: Files, *, is_new: bool) -> Session:
    """New files add their sets, or correct the files of their names. They replace an example."""
    old, names = session.study, _names(files.sources)
    if not is_new and old.data:
        return _changed(session, session.files_place, files)
    replaces = bool(names & {PASTED, TYPED})
    if not old.data or example_of(old) or (replaces and len(old.files) == 1):
        return _afresh(session, files)
    groups = old.files
    if replaces:
        del groups[session.files_place]
        sources = (dataclasses.replace(each, name=unused_name(session, each.name)) for each in files.sources)
        files = Files(tuple(sources), files.reading)
    elif corrected := [place for place, group in enumerate(groups) if names & _names(group.sources)]:
        return _changed(session, corrected[0], files)
    contents = session.contents.with_files([*groups, files])
    if not contents.display.overlaid:
        contents = contents.with_display(all_sets=False)
    return showing_set(session, contents, _first_set(contents, len(groups)))


def without_files(session: Session, place: int) -> Session:
    groups = session.study.files
    if len(groups) < 2 or not 0 <= place < len(groups):
        raise InputError("Those files are the only ones, or are gone already. Choose other data instead.")
    contents, shown = session.contents.with_files(groups[:place] + groups[place + 1 :]), session.set_id
    return showing_set(session, contents, None if shown is None or contents.is_gone(shown) else shown)
