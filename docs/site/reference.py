"""The pages of the Python reference: every public name, on the page of the package that defines it."""

import inspect
from collections.abc import Iterator, Mapping
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import dash_app
import viz

OVERVIEW = "reference/python.md"
# Each page's title, and the modules whose names it holds. The longest match wins.
PAGES = {
    "reading": ("Reading tests", ["viz.lab", "viz.soil.tests", "viz.soil.shear_box"]),
    "fitting": ("Fitting", ["viz.fitting"]),
    "models": ("Models and curves", ["viz.soil", "viz.MODELS", "viz.CURVES"]),
    "figures": ("Figures", ["viz.figures"]),
    "saving": ("Styling and saving", ["viz.export", "viz.style", "viz.sweeps", "viz.PRESETS"]),
    "studies": ("Studies and reports", ["viz.study", "viz.reporting"]),
    "drawing": (
        "Drawing your own",
        ["viz.figures.canvas", "viz.figures.drawing", "viz.figures.user_figures", "viz.user_code", "viz.geometry"],
    ),
    "dash": ("Dash", ["dash_app"]),
    "errors": ("Errors and the version", ["viz.errors", "viz.__version__"]),
}
# The methods and properties that are meant for users. A class's other members serve the rest of the package.
MEMBERS = {
    "Canvas": "panel scene stress note spec",
    "Comparison": "ranking",
    "Fit": "parameters doubts warnings shear_strength band lower_bound residuals rmse r_squared aicc levels "
    "test_results critical_state_line to_dict",
    "Panel": "lines markers area mesh label key",
    "RetentionCurve": "water_content saturation effective_saturation suction_at air_entry_value",
    "RetentionFit": "parameters doubts warnings band rmse to_dict",
    "StrengthModel": "shear_strength added_strength suction_strength total_cohesion sigma1_at_failure suction_stress "
    "effective_stress chi_at phi_b_secant phi_b_tangent peak_suction",
    "StressPath": "excess_pore_pressure skempton_a skempton_a_bar skempton_b",
    "Study": "open save fit draw replace",
    "Style": "open save replace",
    "Sweep": "save to_bytes",
    "Tests": "without subset by_sample sigma3 sigma1 deviator net_stress shear_stress p q",
    "Wetting": "factor_of_safety failure_suction failure_pore_pressure",
}


def public_names() -> Iterator[tuple[str, Any]]:
    """Functions come first, since they are where a user starts."""
    for package in (viz, dash_app):
        for name in sorted(package.__all__, key=lambda name: (not name[0].islower(), name.isupper(), name)):
            yield f"{package.__name__}.{name}", getattr(package, name)


def page_of(name: str, thing: Any) -> str:
    home = thing.__module__ if callable(thing) else name
    matches = [(len(module), page) for page, (_, modules) in PAGES.items() for module in modules if module in home]
    if not matches:
        raise LookupError(f"{name} has no page in the reference. Add {home} to PAGES in {__file__}.")
    return max(matches)[1]


def entry(name: str, thing: Any) -> str:
    if isinstance(thing, Mapping):
        keys = ", ".join(f'`"{key}"`' for key in thing)
        return f'<a id="{name}"></a>\n\n## `{name}`\n\nA dictionary, with the keys {keys}.'
    if isinstance(thing, str):
        return f'<a id="{name}"></a>\n\n## `{name}`\n\n`"{thing}"`'
    members = MEMBERS.get(name.rpartition(".")[2], "").split()
    for member in members:
        getattr(thing, member)  # mkdocstrings would pass over one that has been renamed.
    if inspect.ismodule(thing):
        members = [member for member in thing.__all__ if inspect.isfunction(getattr(thing, member))]
    return (
        f"::: {name}\n    options:\n      members: {members or 'false'}\n      inherited_members: {members or 'false'}"
    )


def names_on(page: str) -> dict[str, Any]:
    return {name: thing for name, thing in public_names() if page_of(name, thing) == page}


def on_files(files: Files, config: MkDocsConfig) -> None:
    for page, (title, _) in PAGES.items():
        text = "\n\n".join([f"# {title}", *(entry(name, thing) for name, thing in names_on(page).items())])
        files.append(File.generated(config, f"reference/python/{page}.md", content=text))


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    if page.file.src_uri != OVERVIEW:
        return markdown
    rows = ["## All names", "", "| page | names |", "|---|---|"]
    for path, (title, _modules) in PAGES.items():
        links = (f"[`{name.removeprefix('viz.')}`](python/{path}.md#{name})" for name in names_on(path))
        rows.append(f"| [{title}](python/{path}.md) | {', '.join(links)} |")
    return "\n".join([markdown, *rows])
