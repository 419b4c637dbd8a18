"""The import panel's specimens, and its plot of them."""

from dash import html

from dash_app.actions.import_panel import EVERY_SPECIMEN, keep_specimen, type_failure, type_value
from dash_app.importing.outcome import Lack, lacks_of, outcome_of, specimens_of
from dash_app.importing.sketch import COLOURS, Sketch
from dash_app.session import Session
from dash_app.views import widgets as w
from viz.lab.options import VALUES
from viz.typed_numbers import box_text

_TITLES = {"sigma3": "Confining stress σ₃", "diameter": "Diameter", "height": "Height", "width": "Box width"}


def _title(name: str) -> str:
    return f"{_TITLES.get(name, VALUES[name][0].capitalize())} ({VALUES[name][1]})"


def _text(number: float | None) -> str:
    return "" if number is None else box_text([number])


def _colours(names: list[str]) -> dict[str, str]:
    return {name: COLOURS[index % len(COLOURS)] for index, name in enumerate(names)}


def _for_all(kind: str, name: str, lack: Lack) -> w.Component:
    numbers = {lack.given.get(specimen) for specimen in lack.specimens}
    text = _text(numbers.pop()) if len(numbers) == 1 else ""
    return w.entry(f"{_title(name)} of every specimen", type_value, f"{kind} {name} {EVERY_SPECIMEN}", text, bare=True)


def specimen_table(session: Session, kind: str) -> list[w.Component]:
    names, lacks, reading = specimens_of(session, kind), lacks_of(session, kind), session.files(kind)[1]
    if not names:
        return []
    curves = {each.name: each for each in reversed(outcome_of(session, kind).series) if each.unit}
    units = " or ".join(sorted({each.unit for each in curves.values()}))
    head = ["Specimen", *map(_title, lacks), *[f"Failure at ({units})"] * bool(curves)]
    rows = []
    if lacks and len(names) > 1:
        rows.append([html.Span("All alike", className="quiet"), *(_for_all(kind, *pair) for pair in lacks.items())])
    for index, (name, colour) in enumerate(_colours(names).items()):
        is_kept = name not in reading.drop
        tick = w.tick(name, keep_specimen, f"{kind} {index}", is_kept, name=f"Use {name}")
        cells = [[tick, html.Span(className="swatch", style={"background": colour})]]
        for value, lack in lacks.items():
            text, guess = _text(lack.given.get(name)), _text(lack.guessed.get(name))
            label, key = f"{_title(value)} of {name}", f"{kind} {value} {index}"
            box = w.entry(label, type_value, key, text, hint=guess and f"{guess}?", bare=True)
            cells.append(box if is_kept and name in lack.specimens else [])
        if (curve := curves.get(name)) and curve.failure is not None:
            label, usual = f"Failure of {name}, at {curve.unit}", w.number_text(abs(curve.x[curve.failure]))
            text = _text(reading.failure_at.get(name))
            cells.append(w.entry(label, type_failure, f"{kind} {index}", text, hint=usual, bare=True))
        rows.append(cells)
    body = [html.Tr([html.Td(cell) for cell in (cells + [[]] * len(head))[: len(head)]]) for cells in rows]
    table = html.Table([html.Thead(html.Tr([html.Th(text) for text in head])), html.Tbody(body)], className="specimens")
    return [html.Div(table, className="scrolls")]


def plot(session: Session, kind: str) -> list[w.Component]:
    outcome = outcome_of(session, kind)
    if not outcome.series:
        return [html.P("A plot appears here once the data can be read.", className="quiet")]
    sketch, is_blind = Sketch(outcome.series), any(question.is_blind for question in outcome.questions)
    title = "Our guess at what will be read" if outcome.questions else "What is read"
    title = "Our guess at the shape, until the rest is given" if is_blind else title
    can_pick = bool(sketch.first.unit)
    picture = html.Img(
        src=sketch.address(_colours(specimens_of(session, kind)), has_scale=not is_blind),
        alt=f"{sketch.first.y_title} against {sketch.first.x_title.lower()}",
        id="import-plot",
        **({"data-pick": kind} if can_pick else {}),
    )
    hint = "Rings mark failure. Click a curve to move its ring." if can_pick else ""
    return [html.H3(title), picture, html.P(hint, className="quiet")]
