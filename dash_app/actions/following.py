"""What the page does before and after an action, so that the figure follows the set and the model on screen."""

from collections.abc import Collection

from dash_app.panels import main_letters, panels_of, with_changed, with_options
from dash_app.session import Session
from viz import InputError
from viz.figures.options import OPTIONS, option_term
from viz.figures.registry import FIGURES
from viz.figures.surfaces.wetting import choose_example
from viz.messages import Message
from viz.study.drawing import can_draw, figure_of
from viz.study.panels import Panel

# These wait for the Sections tick, and not for another set.
CUTS = ("cut_suction", "cut_stress")
OF_PATHS = ("path", "skempton", "sheared")


def with_side_free(session: Session) -> Session:
    if not session.holds_side:
        return session
    return with_options(session, {"suction_runs": None}, main_letters(session)).replace(holds_side=False)


def with_example_load(session: Session) -> Session:
    """The wetting example is chosen once. One that followed the soil would always fail at the same suction."""
    names = [panel["figure"] for panel in session.study.compose] or [session.study.figure]
    if not any(name and "example_state" in FIGURES[name].options for name in names) or not session.subject:
        return session
    try:
        filled = dict(zip(main_letters(session), session.drawing.panels, strict=False))
    except InputError:
        return session
    for letter, panel in filled.items():
        is_open = "example_state" in panel.kind.options and not panel.options.keys() & {"state", "example_state"}
        if is_open and panel.result.cause is None and not panel.result.subject.is_saturated:
            session = with_options(session, {"example_state": choose_example(panel.result.subject)}, [letter])
    return session


def without_idle_shearing(session: Session) -> Session:
    """The slider of ideal paths goes when they do, so its value must go too."""
    for letter, panel in panels_of(session).items():
        given = session.display.given_for(panel)
        if "sheared" in given and not given.keys() & panel.kind.options & {"path", "skempton"}:
            session = with_options(session, {"sheared": None}, [letter])
    return session


def _suits(session: Session, figure: str) -> bool:
    return bool(session.stand_in and FIGURES[figure].suits(session.stand_in))


def with_figure_that_suits(before: Session, after: Session) -> Session:
    """The user's figure waits while it does not suit, and comes back when it does."""
    figure, waiting = after.study.figure, after.figure_waiting
    if waiting and not figure and after.subject and _suits(after, waiting):
        return after.changed(figure=waiting).replace(figure_waiting=None)
    is_kept = figure and figure == before.study.figure and after.subject and not after.study.compose
    is_other_soil = after.set_name != before.set_name or bool(before.choice.retention) != bool(after.choice.retention)
    if figure and is_kept and is_other_soil and not _suits(after, figure):
        return after.changed(figure=None).replace(figure_waiting=figure)
    return after


def with_cut_on_its_axis(before: Session, after: Session) -> Session:
    """A cut at 18% must not become one at 18 kPa, nor lie outside another soil's water contents."""
    letters, subject = main_letters(after), after.subject
    options = [after.display.given_for(panels_of(after)[letter]) for letter in letters]
    cuts = [given["cut_suction"] for given in options if "cut_suction" in given]
    is_same_axis = before.strength_kind.third_axis == after.strength_kind.third_axis
    if not subject or not cuts or (is_same_axis and subject.is_known_at(cuts).all()):
        return after
    return with_options(after, {"cut_suction": (subject.start + subject.usual_suction()) / 2}, letters)


def _draws(session: Session) -> bool:
    try:
        return can_draw(figure_of(session.shown))
    except InputError:
        return False


def _woken(panel: Panel, names: Collection[str] = OPTIONS) -> Panel:
    woken = {name: value for name, value in panel.asleep.items() if name in names and name not in CUTS}
    return panel.replace(
        options=panel.options | woken, asleep={n: v for n, v in panel.asleep.items() if n not in woken}
    )


def with_options_that_apply(session: Session) -> Session:
    """An option that was chosen for another soil must not take this figure away. It waits until it applies again."""
    display, letters = session.display, main_letters(session)
    panels = [panels_of(session)[letter] for letter in letters]
    if not session.subject or not any(panel.asleep or display.given_for(panel) for panel in panels):
        return session
    every = with_changed(session, letters, _woken) if any(panel.asleep for panel in panels) else session
    if _draws(every):
        return every

    def put_to_sleep(panel: Panel) -> Panel:
        given = {n: v for n, v in display.given_for(panel).items() if n in panel.kind.options and n not in CUTS}
        kept = {name: value for name, value in panel.options.items() if name not in given}
        return panel.replace(options=kept | dict.fromkeys(given.keys() & display.options), asleep=panel.asleep | given)

    drawn, waiting = with_changed(every, letters, put_to_sleep), []
    if not _draws(drawn):
        return session
    for letter in letters:
        for name in [name for name in panels_of(drawn)[letter].asleep if name not in CUTS]:
            trial = with_changed(drawn, [letter], lambda panel: _woken(panel, [name]))  # noqa: B023
            if _draws(trial):
                drawn = trial
            else:
                waiting.append(option_term(name))
    return drawn.failed(
        "options", InputError(Message.joined(waiting, ", ", " and "), " cannot apply here, and will wait.")
    )
