"""Pointing at a table's header and at its first and last row, in the import panel."""

import dataclasses
from typing import Any

from dash_app.actions.data import ROLES_OF, correct_reading, offer, source_in_view
from dash_app.actions.registry import action
from dash_app.session import Session
from viz import Reading
from viz.errors import choose
from viz.lab.editing import with_own
from viz.lab.meaning.columns import NO_COLUMN
from viz.lab.options import NO_HEADER
from viz.study.remembered import columns_in


def _with_row(reading: Reading, name: str, row: int | None) -> Reading:
    """An earlier choice that the new one contradicts goes back to being found."""
    header, first, last = reading.header_row, reading.first_row, reading.last_row
    rows: dict[str, Any] = {name: row}
    if row and name == "header_row":
        rows |= {other: None for other, at in (("first_row", first), ("last_row", last)) if at and at <= row}
    elif row:
        rows |= {"header_row": None} if header and header >= row else {}
        rows |= {"last_row": None} if name == "first_row" and last and last < row else {}
        rows |= {"first_row": None} if name == "last_row" and first and first > row else {}
    return dataclasses.replace(reading, **rows)


def _pointed(session: Session, kind: str, name: str, row: int | None) -> Session:
    sources, reading = session.files(kind)
    source = sources[source_in_view(session, kind)]

    def change(earlier: Reading) -> Reading:
        """A column that was named by another header's words is forgotten."""
        changed = _with_row(earlier, name, row)
        found = {column.role for column in columns_in(source, dataclasses.replace(changed, each={}), ROLES_OF[kind])}
        kept = {role: key for role, key in changed.columns.items() if role in found or key == NO_COLUMN or not found}
        return dataclasses.replace(changed, columns=kept)

    read = [each for each in sources if not each.hidden and reading.sheet in (None, each.sheet)]
    if name == "last_row" and row and len(read) > 1:  # Logs differ in length, so one's end must not cut the others.
        own = with_own(reading, source.label, change(reading.for_source(source.label)))
        return offer(session.replace(in_view=source.label), kind, sources, own)
    return correct_reading(session, kind, change, is_of_column=False)


@action("row", message_at="{}")
def point_at_row(session: Session, key: str, text: Any) -> Session:
    kind, _, name = key.partition(" ")
    typed: dict[str, Any] = {choose(name, ("header_row", "first_row", "last_row"), "row"): str(text).strip() or None}
    return _pointed(session, kind, name, getattr(Reading(**typed), name))


@action("no-header", message_at="{}")
def say_no_header(session: Session, kind: str, has_none: bool) -> Session:
    return _pointed(session, kind, "header_row", NO_HEADER if has_none else None)


@action("more-rows", message_at="{}")
def show_more_rows(session: Session, _: str, shows_more: bool) -> Session:
    return session.replace(shows_more_rows=bool(shows_more))
