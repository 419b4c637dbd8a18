"""The flags that commands share. `from_flags` makes a study of what was given."""

from collections.abc import Callable, Sequence
from typing import Any

import click
import cloup

from viz.cli.from_flags import check_wordings as check_wordings
from viz.cli.from_flags import study_from as study_from
from viz.cli.from_flags import tell_reading as tell_reading
from viz.cli.from_flags import tell_unchosen as tell_unchosen
from viz.cli.output import tell
from viz.cli.paths import input_path, input_paths, plain_path
from viz.errors import InputError
from viz.export.save import ENGINES
from viz.figures.options import OPTIONS
from viz.figures.registry import FIGURES
from viz.fitting.measured_saturation import SATURATIONS
from viz.fitting.regression import REGRESSIONS
from viz.lab.options import CHOICES, ROLES, VALUES
from viz.soil.models import MODELS

# The commands reach these through this module.
from viz.soil.power import ENVELOPES
from viz.soil.retention import CURVES
from viz.style.style import DECIMAL_MARKS
from viz.typeset.presets import PRESETS
from viz.typeset.space.views import VIEWS
from viz.user_code import LOAD, load

Decorator = Callable[[Any], Any]
_READING_HELP = {
    "decimal": "The decimal mark, where 1,234 could be read both ways.",
    "test": "The kind of test, where the columns could be either's.",
    "pq": "Whose p and q the columns hold.",
    "suction_sign": "What to do with negative suctions.",
    "strength": "Which strength to read. Both: the peak, and a triaxial log's critical state or a box's residual.",
    "compression": "The sign of compressive stresses, strains and forces in the file.",
    "area": "The area that a force acts on. Default: corrected in a triaxial cell, initial in a shear box.",
    "branch": "Which to fit, of retention data that reverse. Default: drying.",
    "layout": "Whether rows are tests at failure or readings of a raw log.",
    "stresses": "Whether stresses are net at failure, total, or effective before shearing.",
    "loading": "Which way triaxial specimens were sheared, where the signs do not say.",
}


def group(title: str, *options: Decorator) -> Decorator:
    """Options that --help lists under one heading."""
    return cloup.option_group(title, *options)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _reading_choice(name: str) -> Decorator:
    return cloup.option(_flag(name), type=click.Choice(CHOICES[name]), help=_READING_HELP[name])


def _figure_option(name: str) -> Decorator:
    option, flag = OPTIONS[name], _flag("display_unit" if name == "unit" else name)
    if option.kind == "flag":
        return cloup.option(f"{flag}/--no-{flag[2:]}", f"option_{name}", default=None, help=f"{option.label}.")
    shape = {"number": "N", "numbers": "N,N", "text": "TEXT", "paths": "KIND[=WATER[,AIR]]", "names": "NAME,NAME"}.get(
        option.kind, "NAME"
    )
    choices = f": {', '.join(option.choices)}".replace("²", "2") if option.choices else ""
    return cloup.option(
        flag,
        f"option_{name}",
        metavar=shape,
        multiple=option.kind in ("choices", "paths", "names"),
        help=f"{option.label}{choices}.",
    )


def figure_names(given: Sequence[str]) -> list[str]:
    for name in given:
        if name not in FIGURES:
            known = ", ".join(FIGURES)
            raise InputError(f"There is no figure {name!r}. Choose from: {known}. Or load one of your own", LOAD, ".")
    return list(dict.fromkeys(given))


def _load(context: click.Context, option: click.Parameter, names: tuple[str, ...]) -> tuple[str, ...]:
    paths = input_paths(context, option, names)
    for path in paths:
        before = [*MODELS.values(), *FIGURES.values()]
        load(path)
        if before == [*MODELS.values(), *FIGURES.values()]:
            tell(f"Warning: {path} defines no figure and no model.")
    return paths


_TABLE = [
    cloup.option("--column", multiple=True, metavar="ROLE=HEADER", help=f"What a column holds: {', '.join(ROLES)}."),
    cloup.option(
        "--unit", multiple=True, metavar="[ROLE=]UNIT", help="The unit of columns that name none, or of one role."
    ),
    cloup.option(
        "--by", metavar="HEADER", help='Split the table into sets by this column, logs by "#file", or pools by stratum.'
    ),
    cloup.option("--set", multiple=True, metavar="NAME", help="Only the sets whose names hold these words. Repeats."),
    cloup.option("--sheet", metavar="NAME", help="Only this sheet of a workbook."),
    cloup.option(
        "--header-row", type=int, metavar="N", help="The row that names the columns; 0 if none. By default it is found."
    ),
    cloup.option("--first-row", type=int, metavar="N", help="The first row of numbers to read."),
    cloup.option("--last-row", type=int, metavar="N", help="The last row of numbers to read."),
    *map(_reading_choice, ("decimal", "suction_sign", "branch")),
    cloup.option("--encoding", metavar="NAME", help="Of a text file that is not Unicode, such as cp1253 or gbk."),
    cloup.option("--like", metavar="STUDY", callback=input_path, help="Read these files as that study read its own."),
]
TABLE = group("Reading a table", *_TABLE)
LOGS = group(
    "Reading logs and unusual tests",
    cloup.option(
        "--failure",
        metavar="RULE",
        help="Failure in a raw log: peak (default), critical, stress-ratio, strain=15, displacement=5 or residual.",
    ),
    cloup.option(
        "--failure-at",
        "failure_at_each",
        multiple=True,
        metavar="SPECIMEN=N",
        help="One specimen's own strain (%) or displacement (mm) at failure.",
    ),
    cloup.option("--drop", "drop_each", multiple=True, metavar="SPECIMEN", help="Pass over this specimen. Repeats."),
    cloup.option(
        "--value",
        multiple=True,
        metavar="NAME=N[,N...]",
        help=f"What the file lacks, in kPa, mm or percent, for all specimens or for each: {', '.join(VALUES)}.",
    ),
    cloup.option("--stage", metavar="N", help="The shear stage of a machine's export. By default it is found."),
    *map(_reading_choice, ("test", "pq", "strength", "layout", "stresses", "loading", "compression", "area")),
    cloup.option(
        "--against",
        "option_against",
        type=click.Choice([*CHOICES["against"], "suction"]),
        help="The third axis of tests that measured no suction. With suctions, the axis of the suction-stress figure.",
    ),
    cloup.option("--undrained", is_flag=True, default=None, help="The tests are unconfined or UU: a level envelope."),
)
SETS = group(
    "Choosing and pooling sets",
    cloup.option("--every-set", is_flag=True, help="All of a study's sets, whichever it was saved with."),
    cloup.option("--depth", metavar="TOP,BASE", help="Only the sets from this range of depth, in metres."),
    cloup.option(
        "--stratum",
        multiple=True,
        metavar="WORDS",
        help="Only those of this stratum: its code, legend or words. Repeats.",
    ),
    cloup.option("--pool", is_flag=True, help="Fit the chosen sets of each kind of test as one."),
    cloup.option("--pool-name", metavar="NAME", help="--pool, with a name of your own."),
    cloup.option(
        "--leave-out", multiple=True, metavar="NAME", help="Draw this test or sample, but do not fit it. Repeats."
    ),
)
CURVE = cloup.option("--curve", type=click.Choice([*CURVES, "best"]), help="The form of the retention curve.")
PARAM = cloup.option(
    "--param", multiple=True, metavar="NAME=VALUE", help="Hold a parameter; the value fit releases it. Repeats."
)
MODEL = group(
    "The model",
    cloup.option("--model", multiple=True, metavar="NAME", help=f"{', '.join(MODELS)}; or all, to rank them."),
    PARAM,
    cloup.option(
        "--load",
        multiple=True,
        metavar="FILE.py",
        callback=_load,
        help="Run a file of your own figures or models. Repeats.",
    ),
    cloup.option("--envelope", type=click.Choice(ENVELOPES), help="power is curved in net stress. Default: straight."),
    cloup.option("--equation", metavar="TEXT", help='Your own model, such as "c + sigma*tan(phi) + a*psi/(b + psi)".'),
    cloup.option(
        "--characteristic", is_flag=True, default=None, help="The cautious straight envelope, in place of the mean."
    ),
    cloup.option("--regression", type=click.Choice(REGRESSIONS), help="For triaxial tests. Default: pq."),
    cloup.option(
        "--saturation", type=click.Choice(SATURATIONS), help="measured fits with each test's own S. Default: curve."
    ),
    cloup.option(
        "--swcc",
        metavar="FILE",
        callback=plain_path,
        help="Retention data. Type or hold its parameters as --param swcc.n=2.",
    ),
    CURVE,
    cloup.option("--swcc-column", multiple=True, metavar="ROLE=HEADER", help="--column, for the retention file."),
    cloup.option("--swcc-unit", multiple=True, metavar="[ROLE=]UNIT", help="--unit, for the retention file."),
)
FIGURE = group("What the figure shows", *(_figure_option(name) for name in OPTIONS if name != "against"))
EXPORT = group(
    "Paper and view",
    cloup.option("--view", type=click.Choice(VIEWS), help="How a 3D figure is drawn. webgl keeps the shaded bitmap."),
    cloup.option("--preset", metavar="NAME", help=f"{', '.join(PRESETS)}."),
    cloup.option("--width-mm", type=float, metavar="W", help="The width on paper."),
    cloup.option("--dpi", type=float, metavar="N", help="For PNG and TIFF."),
    cloup.option(
        "--engine",
        type=click.Choice(ENGINES),
        help="kaleido draws in a browser; auto needs none. plotly is Plotly's HTML.",
    ),
    cloup.option("--black-and-white/--colour", default=None, help="Tell lines apart by dash and marker."),
    cloup.option(
        "--depth-angle", type=float, metavar="DEGREES", help="Of the textbook view's suction axis; over 90 is left."
    ),
    cloup.option("--depth-scale", type=float, metavar="N", help="Its length. By default both suit the soil."),
)

STYLE = group(
    "Wording and type",
    cloup.option(
        "--text",
        multiple=True,
        metavar="ID=TEXT",
        help="Reword a text, such as stress-axis; ID= hides it. Repeats.",
    ),
    cloup.option("--font", metavar="NAME", help="An installed font."),
    cloup.option("--font-size", type=float, metavar="PT", help="The size of type on paper."),
    cloup.option("--decimal-mark", type=click.Choice(DECIMAL_MARKS), help="In figures. Default: point."),
    cloup.option("--height-mm", type=float, metavar="H", help="The height on paper."),
    cloup.option("--style", metavar="FILE", callback=input_path, help="A saved style, or a study whose style to take."),
)
