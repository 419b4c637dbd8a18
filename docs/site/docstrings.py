"""Docstrings and signatures as `help()` shows them, in Markdown.

They are taken from the imported objects, because a figure's docstring and a model's defaults are completed on import.
Griffe's own reader of numpydoc is not used. It shows the first of several choices as the default, and gives parameters
that share an entry the default of the first.
"""

import functools
import html
import importlib
import inspect
import re
import textwrap
from typing import Any

import griffe

SECTION = re.compile(r"^(\w+)\n-{3,}\n", re.M)
ENTRY = re.compile(r"^(\S.*)\n?((?: .*\n?)*)", re.M)


def prose(text: str) -> str:
    """Outside code, <i> stays as it is written, and τ_f and φ^b get their subscript and superscript."""
    parts = re.split(r"(`+[^`]*`+)", text)
    for index in range(0, len(parts), 2):
        part = re.sub(r"\b(\w)_([a-z]+)\b", r"\1<sub>\2</sub>", html.escape(parts[index], quote=False))
        parts[index] = part.replace("φ^b", "φ<sup>b</sup>")
    return "".join(parts)


def paragraph(text: str) -> str:
    if text.startswith((">>>", "@")):
        return f"```{'python' if text[0] == '@' else 'pycon'}\n{text}\n```"
    return prose(text)


def entry(head: str, description: str) -> str:
    names, _, kind = head.partition(" : ")
    text = "- " + ", ".join(f"**`{name}`**" for name in names.split(", ")) + (f" ({prose(kind)})" if kind else "")
    return f"{text}: {prose(' '.join(description.split()))}" if description else text


def markdown_of(docstring: str) -> str:
    opening, *sections = SECTION.split(docstring)
    blocks = [paragraph(text) for text in opening.strip().split("\n\n")]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        blocks.append(f"**{title}**")
        if title in ("Parameters", "Attributes", "Returns", "Raises"):
            blocks.append("\n".join(entry(*found) for found in ENTRY.findall(body)))
        else:
            blocks += map(paragraph, textwrap.dedent(body).strip().split("\n\n"))
    return "\n\n".join(blocks)


def parameter(declared: inspect.Parameter) -> griffe.Parameter:
    is_plain = isinstance(declared.default, str | int | float | tuple | None)
    default = None if declared.default is declared.empty else repr(declared.default) if is_plain else "..."
    return griffe.Parameter(declared.name, kind=griffe.ParameterKind(declared.kind.description), default=default)


def parameters(function: Any) -> griffe.Parameters:
    return griffe.Parameters(*map(parameter, inspect.signature(function).parameters.values()))


def describe(shown: Any, imported: Any) -> None:
    is_property = isinstance(imported, property | functools.cached_property)
    if not (callable(imported) or is_property or inspect.ismodule(imported)):
        return
    shown = shown.final_target if shown.is_alias else shown
    docstring = inspect.getdoc(imported) or ""
    shown.docstring = griffe.Docstring(markdown_of(docstring), parent=shown)
    if inspect.ismodule(imported):
        for name in imported.__all__:
            describe(shown[name], getattr(imported, name))
    elif shown.is_class:
        # A result, such as a Fit, is not made by its user, and lists attributes in place of parameters.
        arguments = parameters(imported) if "\nParameters\n" in docstring else None
        shown.set_member("__init__", griffe.Function("__init__", parameters=arguments))
        for name, member in shown.all_members.items():
            if not name.startswith("_"):
                describe(member, getattr(imported, name, None))
    elif shown.is_function:
        shown.parameters = parameters(imported)


class ImportedDocstrings(griffe.Extension):
    def on_package(self, *, pkg: griffe.Module, **_: Any) -> None:
        describe(pkg, importlib.import_module(pkg.name))
