"""Whatever a refusal of a file offers reads it, or leads on to another question."""

from pathlib import Path

import pytest

import viz
from viz.lab.gathering import retention_from, sets_from
from viz.lab.grid.sources import load
from viz.lab.questions import Question, Questions
from viz.lab.trials import asking_once
from viz.messages import Blank, Remedy

CASES = sorted(path for path in (Path(__file__).parents[1] / "data" / "cases").iterdir() if path.suffix != ".md")


def refusal_of(read, sources, reading):
    try:
        read(sources, reading)
    except viz.InputError as error:
        return error
    return None


def complete(message):
    return [remedy for remedy in message.remedies if remedy.is_complete]


@pytest.mark.parametrize("read", [sets_from, retention_from])
def test_every_remedy_for_every_case_leads_on(read):
    tried = 0
    for path in CASES:
        try:
            sources, reading = load(path), viz.Reading()
        except viz.InputError as error:
            assert not complete(error.message), path.name
            continue
        refusal = refusal_of(read, sources, reading)
        if refusal is None:
            continue
        for each in refusal.questions if isinstance(refusal, Questions) else [refusal]:
            for remedy in complete(each.message):
                after = refusal_of(read, sources, reading.answered(remedy.options))
                is_further = isinstance(after, Questions) and after.questions[0].message != each.message
                assert after is None or is_further, (path.name, remedy)
                tried += 1
            reading = reading.answered(each.guess.options) if isinstance(each, Question) else reading
        if isinstance(refusal, Questions) and "best guess" in refusal.message:
            assert refusal_of(read, sources, reading) is None, path.name
    assert tried


def test_only_the_remedies_that_lead_on_are_kept():
    blank = Remedy(sheet=Blank("NAME"))

    def read(reading):
        if reading.sheet == "question":
            raise Question("Which?", guess=Remedy(pq="lambe"))
        if reading.sheet != "good":
            raise viz.InputError("Choose", *(Remedy(sheet=name) for name in ("bad", "good", "question")), blank, ".")
        return ["tests"]

    with pytest.raises(viz.InputError) as raised:
        asking_once(read, viz.Reading())
    assert raised.value.message.remedies == [Remedy(sheet="good"), Remedy(sheet="question"), blank]


def test_an_answer_that_fails_is_said_to_have_been_tried():
    with pytest.raises(Questions) as raised:
        viz.read_retention(CASES[0].with_name("heads-cross-zero.csv"))
    [question] = raised.value.questions
    assert question.message.remedies == [Remedy(suction_sign="flip")]
    assert "keep it (tried" in question.message
