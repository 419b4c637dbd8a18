"""`viz.figure`, which makes a figure of a user's function that draws on a canvas."""

import functools
import inspect
import keyword
import math
import re
from collections.abc import Callable, Collection, Mapping
from string import ascii_lowercase
from typing import TYPE_CHECKING, Any

from viz.errors import InputError, choose
from viz.figures.canvas import Canvas, Spec
from viz.figures.options import SIDES
from viz.figures.registry import FIGURES, FigureKind
from viz.figures.subject import single
from viz.fitting.strength import Fit
from viz.soil.parameters import Parameter
from viz.soil.tests import Tests
from viz.style.meta import meta_of
from viz.style.style import KEYWORDS
from viz.user_code import failure

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# What a function may ask for by name, beside its canvas and its parameters.
_DATA = ("model", "tests")
_RESERVED = {"canvas", "subject", "hide", "unit", "title", "suction_runs", "style", *_DATA, *KEYWORDS}
# The page, the command and a style use these where a figure's name could stand. A letter names a panel.
_RESERVED_FIGURES = ("panels", "swcc", *ascii_lowercase)
_NAME = re.compile(r"[a-z][a-z0-9_-]*")


def _check_name(name: object, what: str) -> None:
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise InputError(
            f"{name!r} cannot name a {what}. Use small letters, digits and hyphens, and start with a letter."
        )


def _check_parameter(name: str, spec: Parameter) -> None:
    if name in _RESERVED or not name.isidentifier() or keyword.iskeyword(name):
        raise InputError(f"{name!r} cannot name a figure's parameter, since it is not free as a keyword. Rename it.")
    if not isinstance(spec, Parameter):
        raise InputError(f'Declare {name} with viz.Parameter, such as viz.Parameter("{name}", "kPa", 100, low=0).')
    if spec.scale == "log" and not math.isfinite(spec.low):
        raise InputError(f"{name} has a logarithmic scale, which starts from its lower limit. Give it one, as low=0.")
    spec.check(name, spec.typical)


def _check_arguments(function: Callable[..., Any], parameters: Collection[str]) -> None:
    signature = inspect.signature(function)
    try:
        signature.bind(None, **dict.fromkeys([*parameters, *(name for name in _DATA if name in signature.parameters)]))
    except TypeError as error:
        raise InputError(
            f"{function.__name__} does not match its figure: {error}. It takes the canvas, then each declared "
            "parameter by name, and `model` or `tests` if it needs them."
        ) from None


def _only_tests(subject: Any) -> Tests | None:
    """The tests of what a figure is given. They are not fitted, so they may be too few for that."""
    if subject is None or isinstance(subject, Tests):
        return subject
    return subject.tests if isinstance(subject, Fit) else single(subject, None, "chosen").tests


class _UserFigure:
    """Builds the plain dict of a user's figure, as a built-in figure's own function does."""

    def __init__(self, name: str, function: Callable[..., Any]) -> None:
        self.name, self.function = name, function
        arguments = inspect.signature(function).parameters
        self.takes_model, self.takes_tests = "model" in arguments, "tests" in arguments
        self.needs_tests = self.takes_tests and arguments["tests"].default is inspect.Parameter.empty

    def _data(self, kind: FigureKind, subject: Any, tests: Tests | None) -> tuple[dict[str, Any], list[str]]:
        """The model and tests that the function asks for, and what its key must say of them."""
        data: dict[str, Any] = {}
        provenance = []
        if self.takes_model:
            if subject is None:
                raise InputError(kind.term(), " draws a strength model. Give it a fit, a model or tests.")
            soil = single(subject, tests, self.name)
            data["model"], tests, provenance = soil.model, soil.tests, soil.provenance
        if self.takes_tests:
            data["tests"] = tests = tests or _only_tests(None if self.takes_model else subject)
            if tests is None and self.needs_tests:
                raise InputError(kind.term(), " draws tests, and there are none. Give a file of results.")
        return data, provenance

    def spec(
        self, kind: FigureKind, canvas: Canvas, subject: Any, tests: Tests | None, given: Mapping[str, Any]
    ) -> Spec:
        values, (data, provenance) = kind.values(given), self._data(kind, subject, tests)
        try:
            self.function(canvas, **data, **values)
        except InputError:
            raise
        except Exception as error:
            file = inspect.unwrap(self.function).__code__.co_filename
            raise InputError("The figure ", kind.term(), f" failed{failure(error, file)}") from error
        if not canvas.panels:
            raise InputError(kind.term(), " has no axes. Its function must call canvas.panel or canvas.scene.")
        if any(panel.is_3d for panel in canvas.panels) != kind.is_3d:
            raise InputError(
                kind.term(), f" is {'2D' if kind.is_3d else '3D'}. Declare it with is_3d={not kind.is_3d}."
            )
        if kind.is_3d and not canvas.data:  # Plotly knows a scene only by its traces, and every layer may be hidden.
            canvas.panels[0].markers("axes", [[math.nan] * 3])
        if not canvas.meta["keys"]:
            lines = [canvas.parameter(kind.parameters[name], value) for name, value in values.items()]
            canvas.panels[0].key([*lines, *provenance])
        spec = canvas.spec()
        meta_of(spec)["figure"] = self.name
        return spec


def _signature(user: _UserFigure, kind: FigureKind) -> inspect.Signature:
    """For `help` and an editor."""
    argument = inspect.Parameter
    data = ["subject", "tests"] if user.takes_model else ["tests"] * user.takes_tests
    keywords = kind.values({}) | {name: kind.default(name) for name in sorted(kind.options)} | {"style": None}
    return inspect.Signature(
        [
            *(argument(name, argument.POSITIONAL_OR_KEYWORD, default=None) for name in data),
            *(argument(name, argument.KEYWORD_ONLY, default=value) for name, value in keywords.items()),
        ]
    )


def figure(
    name: str,
    title: str,
    caption: str = "",
    *,
    parameters: Mapping[str, Parameter] | None = None,
    layers: Mapping[str, str] | None = None,
    is_3d: bool = False,
) -> Callable[[Callable[..., Any]], Callable[..., "Figure"]]:
    """Make a figure of a function that draws on a `Canvas`, for Python, the command, the page and studies.

    The function takes the canvas, and then each parameter by name. If it has an argument called `model`, it gets the
    fitted or typed strength model. If it has one called `tests`, it gets the tests; with ``tests=None``, it can do
    without them. The parameters' values are written in a key, unless the function draws a key of its own.

    Parameters
    ----------
    name : str
        What the command and a study call it, such as "cam-clay".
    title : str
        Its name in the page's menu.
    caption : str, optional
        Its caption in a report, which holds it only when it is named.
    parameters : dict of Parameter, optional
        Its own parameters. Each starts at its `typical` value. A stress is in kPa, whatever unit is displayed.
    layers : dict of str, optional
        The title of each of its own layers that a user may hide.
    is_3d : bool
        Whether it draws on `Canvas.scene`.

    Returns
    -------
    callable
        A decorator. The decorated function returns a Plotly figure. It takes any model or tests, and as keywords the
        parameters, `hide`, `unit`, `title` and a style.

    Examples
    --------
    @viz.figure("line", "A line", parameters={"M": viz.Parameter("<i>M</i>", "", 1.2, low=0, high=3)})
    def line(canvas, M):
        panel = canvas.panel(viz.Axis("<i>p</i>′", 0, 100), viz.Axis("<i>q</i>", 0, 300))
        panel.lines("envelopes", [(0, 0), (100, 100 * M)])
    """
    own_parameters, own_layers = dict(parameters or {}), dict(layers or {})
    _check_name(name, "figure")
    if name in _RESERVED_FIGURES or (name in FIGURES and FIGURES[name].is_built_in):
        raise InputError(f"unsatviz uses the name {name!r} already. Give your figure another.")
    for layer in own_layers:
        _check_name(layer, "layer")
    for key, spec in own_parameters.items():
        _check_parameter(key, spec)

    def register(function: Callable[..., Any]) -> Callable[..., "Figure"]:
        _check_arguments(function, own_parameters)
        user = _UserFigure(name, function)

        def build(
            subject: Any = None,
            tests: Tests | None = None,
            *,
            hide: Collection[str] = (),
            unit: str = "kPa",
            title: str | None = None,
            **values: float,
        ) -> Spec:
            return user.spec(kind, Canvas(unit, hide, title, layers=own_layers), subject, tests, values)

        def build_3d(
            subject: Any = None,
            tests: Tests | None = None,
            *,
            hide: Collection[str] = (),
            unit: str = "kPa",
            title: str | None = None,
            suction_runs: str | None = None,
            **values: float,
        ) -> Spec:
            canvas = Canvas(unit, hide, title, layers=own_layers)
            canvas.side = suction_runs and choose(suction_runs, SIDES, "side")
            return user.spec(kind, canvas, subject, tests, values)

        kind = FIGURES[name] = FigureKind(
            name,
            title,
            caption or f"{title}.",
            build_3d if is_3d else build,
            suits=lambda subject: subject.tests is not None or not user.needs_tests,
            is_3d=is_3d,
            needs_fit=user.takes_model,
            drawn_from="subject" if user.takes_model else "tests" if user.takes_tests else "nothing",
            parameters=own_parameters,
            layers=own_layers,
            user_function=function,
        )

        @functools.wraps(function)
        def draw(*data: Any, **keywords: Any) -> "Figure":
            if kind.drawn_from == "nothing" and (data or keywords.keys() & {"subject", "tests"}):
                raise InputError(kind.term(), " takes no tests and no model. Give its parameters by name.")
            return kind.draw(*data, **keywords)

        draw.__signature__ = _signature(user, kind)  # type: ignore[attr-defined]
        return draw

    return register
