"""Values typed for each specimen stay with their specimens while the table is edited."""

import pytest
from page_state import act, dropped

from dash_app.importing.outcome import lacks_of

NAMED = "name,deviator (kPa)\nA,150\nB,250\nC,460\n"
UNNAMED = "suction (kPa),deviator (kPa)\n0,150\n0,250\n0,460\n"
both_tables = pytest.mark.parametrize("table", [NAMED, UNNAMED], ids=["named", "unnamed"])


def answered(table, numbers=("50", "100", "200")):
    session = dropped({"cu.csv": table})
    for index, number in enumerate(numbers):
        session = act(session, "value", f"data sigma3 {index}", number)
    assert not session.draft
    return act(session, "import-done")


def typed(session, row, *cells):
    for column, text in enumerate(cells):
        session = act(session, "cells", value={"row": row, "column": column, "text": text})
        assert not session.messages
    return session


def stresses(session):
    return dict(zip(session.tests.measured.tolist(), session.tests.confining.tolist(), strict=True))


@both_tables
def test_a_new_row_is_taken_and_its_value_asked_for(table):
    session = typed(answered(table).changed(held={"cohesion": 0}), 3, "0", "650")
    lack = lacks_of(session, "data")["sigma3"]
    assert (session.importing, [lack.given.get(name) for name in lack.specimens]) == ("data", [50, 100, 200, None])
    assert stresses(session) == {150: 50, 250: 100, 460: 200}
    session = act(session, "value", "data sigma3 3", "300")
    assert stresses(session) == {150: 50, 250: 100, 460: 200, 650: 300}
    assert (session.draft, session.study.held, session.study.reading.drop) == (None, {"cohesion": 0}, ())


@both_tables
def test_rows_can_be_edited_while_a_value_is_awaited(table):
    session = typed(typed(answered(table).changed(held={"cohesion": 0}), 3, "0", "650"), 4, "0.0", "850")
    session = typed(act(session, "value", "data sigma3 4", "400"), 0, "", "")
    session = act(session, "value", "data sigma3 2", "300")
    assert (stresses(session), session.study.held) == ({250: 100, 460: 200, 650: 300, 850: 400}, {"cohesion": 0})


@both_tables
def test_an_emptied_row_takes_only_its_own_value_away(table):
    session = typed(answered(table), 0, "", "")
    assert (session.draft, stresses(session)) == (None, {250: 100, 460: 200})
    session = act(typed(session, 0, "0", "90"), "value", "data sigma3 0", "20")
    assert stresses(session) == {90: 20, 250: 100, 460: 200}


@both_tables
def test_emptying_the_new_row_ends_the_question(table):
    session = typed(typed(answered(table), 3, "0", "650"), 3, "", "")
    assert (session.draft, session.study.reading.drop) == (None, ())
    assert stresses(session) == {150: 50, 250: 100, 460: 200}


@both_tables
def test_an_unticked_specimen_stays_the_unticked_one(table):
    session = typed(act(answered(table + "0,650\n", ("50", "100", "200", "300")), "keep", "data 2", False), 0, "", "")
    assert stresses(session) == {250: 100, 650: 300}


def test_a_renamed_specimen_keeps_its_value():
    assert stresses(typed(answered(NAMED), 0, "Z")) == {150: 50, 250: 100, 460: 200}


@both_tables
def test_an_added_file_leaves_the_values_and_the_new_row(table):
    other = {"name": "other.csv", "content": "c2lnbWEzIChrUGEpLGRldmlhdG9yIChrUGEpCjEwLDYwCjMwLDEwMAo="}
    session = act(act(typed(answered(table), 3, "0", "650"), "upload", value=[other]), "set", value="cu")
    assert stresses(session) == {150: 50, 250: 100, 460: 200}
    session = act(act(session, "keep", "data 3", True), "value", "data sigma3 3", "300")
    assert (stresses(session)[650], list(session.study.sets.keys())) == (300, ["cu", "other"])


def test_one_value_for_all_holds_for_a_new_row():
    session = typed(act(dropped({"cu.csv": NAMED}), "value", "data sigma3 all", "100"), 3, "D", "650")
    assert (session.draft, stresses(session)[650]) == (None, 100)


def test_a_new_row_does_not_take_its_namesakes_value():
    session = act(answered(NAMED), "cells", value={"row": 3, "column": 0, "text": "A\t650"})
    assert session.messages["table"].startswith("Two specimens are called A")


def test_a_specimen_added_to_a_log_is_asked_about():
    curve = [0, 0.4, 0.7, 0.9, 1, 0.95]
    rows = {
        name: [f"{name}\t{at}\t{peak * share:g}" for at, share in enumerate(curve)]
        for name, peak in zip("ABC", (150, 250, 460), strict=True)
    }
    session = answered("\n".join(["name\taxial strain (%)\tdeviator (kPa)", *rows["A"], *rows["B"]]), ("50", "100"))
    session = act(session, "cells", value={"row": 12, "column": 0, "text": "\n".join(rows["C"])})
    assert stresses(act(session, "value", "data sigma3 2", "200")) == {150: 50, 250: 100, 460: 200}
