"""No option is passed over in silence. One that changes nothing gets a warning that says why.

A figure's or a reading's options are tried: the result is made again without each. The rest have a rule here.
"""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import click
import cloup

from viz.cli.output import tell
from viz.errors import InputError
from viz.figures.options import OPTIONS
from viz.figures.registry import FIGURES
from viz.soil.tests import Tests
from viz.study.study import ABOUT, Study

# A second value for one of these would leave the result wrong, and not only other than was meant.
_ONLY_ONCE = {"by", "depth", "sheet", "swcc", "failure", "stage", "equation", "like", "pool_name"}


class Command(cloup.Command):
    """It notices an option that is given twice, where click would keep the last alone."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        for option, count in Counter(given).items():
            if count > 1 and isinstance(option, click.Option) and not option.multiple:
                if option.name in _ONLY_ONCE:
                    raise InputError(f"{option.opts[-1]} is given {count} times, and takes one value. Give it once.")
                tell(f"Warning: {option.opts[-1]} is given {count} times, so only the last counts.")
        return super().parse_args(ctx, args)


@dataclass(frozen=True)
class Work:
    """What a command is doing. `formats` are those of its figures, and `has_3d` says whether any is 3D."""

    study: Study
    flags: Mapping[str, Any]
    formats: Collection[str] = ()
    has_3d: bool = False
    # A report sets its figures for its own page.
    has_page: bool = True

    @property
    def is_oblique(self) -> bool:
        return self.has_3d and self.study.export.view == "textbook"


Rule = tuple[Callable[[Work], Any], str]
_FIGURES: Rule = (lambda work: work.formats, "no figure is drawn")
_PAGE: Rule = (lambda work: work.formats and work.has_page, "no figure is drawn at that size")
_OBLIQUE: Rule = (lambda work: work.is_oblique, "it is for the textbook view of a 3D figure")
_RETENTION_FILE: Rule = (lambda work: work.study.retention_data, "there is no retention file")
_DATA: Rule = (lambda work: work.study.data, "there are no tests")
_SEVERAL_SETS: Rule = (lambda work: work.study.data and len(work.study.sets) > 1, "there are not several sets")
# When each option acts, and why it is idle otherwise.
RULES: dict[str, Rule] = {
    **dict.fromkeys(("text", "font", "font_size", "decimal_mark", "height_mm", "style", "black_and_white"), _FIGURES),
    **dict.fromkeys(("preset", "width_mm"), _PAGE),
    **dict.fromkeys(("depth_angle", "depth_scale"), _OBLIQUE),
    **dict.fromkeys(("swcc_column", "swcc_unit"), _RETENTION_FILE),
    **dict.fromkeys(("set", "depth", "stratum"), _DATA),
    **dict.fromkeys(("pool", "pool_name", "every_set", "overlay"), _SEVERAL_SETS),
    "like": (lambda work: work.study.data or work.study.retention_data, "no file is read"),
    "view": (lambda work: work.has_3d or work.flags["view"] == "webgl", "no figure is 3D"),
    "dpi": (lambda work: {"png", "tiff", "gif", "docx"} & set(work.formats), "only a bitmap has dots"),
    "engine": (
        lambda work: set(work.formats) - {"svg", "gif", "pgf", "pptx", "pdf"} or work.study.export.view == "webgl",
        "every engine writes this file alike",
    ),
    "curve": (lambda work: work.study.retention, "there is no retention curve"),
    "regression": (
        lambda work: any(tests.is_triaxial and not tests.undrained for tests in work.study.chosen_sets),
        "it is for triaxial tests in effective or net stress",
    ),
    "formats": (lambda work: work.flags["paper"], "it is for the figures of --paper"),
    "full": (lambda work: work.formats and len(work.study.chosen_sets) > 1, "it is for a report on several sets"),
}


def _is_given(value: Any) -> bool:
    return value is not None and value != ()


def _warn(name: str, reason: str) -> None:
    option = next(each for each in click.get_current_context().command.params if each.name == name)
    tell(f"Warning: {option.opts[-1]} changes nothing, since {reason}.")


def tell_idle(work: Work, but: Collection[str] = ()) -> None:
    context = click.get_current_context()
    for name, (acts, reason) in RULES.items():
        is_typed = context.get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE
        if is_typed and name not in but and not acts(work):
            _warn(name, reason)


def tell_idle_in_figures(study: Study, flags: Mapping[str, Any], names: Sequence[str]) -> None:
    """`names` are the figures that are drawn."""
    for option in OPTIONS:
        if _is_given(flags.get(f"option_{option}")) and option != "title":
            sets: Sequence[Tests | None] = study.chosen_sets or [None]
            if not any(study.option_acts(option, name, tests) for name in names for tests in sets):
                _warn(f"option_{option}", "the figures come out the same without it")


def tell_idle_in_report(study: Study, flags: Mapping[str, Any], names: Sequence[str], *, has_pages: bool) -> None:
    """`names` are the figures that it holds. The end of an axis is also that of a bound, or of a slope table."""
    for name in (*ABOUT, "section", "option_title"):
        if _is_given(flags[name]) and not has_pages:
            _warn(name, "a table has no title block and no sections")
    for name in flags["figure"]:
        if name not in names:
            tell(f"Warning: there is no figure {name} in the report, since it does not suit these tests or this file.")
    in_tables = {"option_max_suction": None} if study.characteristic or not has_pages else {}
    in_tables |= {"option_max_stress": None} if study.characteristic else {}
    tell_idle_in_figures(study, {**flags, **in_tables}, [name for name in dict.fromkeys(names) if name in FIGURES])
