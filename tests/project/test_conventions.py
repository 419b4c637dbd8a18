"""Rules that keep each thing in one place. They read the source, so a new module is checked with no edit here."""

import ast
import inspect
import re

import pytest
from samples import ROOT

import viz


def parsed(*folders):
    for folder in folders:
        for path in sorted((ROOT / folder).rglob("*.py")):
            yield path.relative_to(ROOT).as_posix(), ast.parse(path.read_text("utf-8"))


@pytest.fixture(scope="module")
def source():
    return dict(parsed("viz", "dash_app"))


def strings(tree):
    """Those that the program uses, so not its docstrings."""
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    constants = (node for node in ast.walk(tree) if isinstance(node, ast.Constant) and id(node) not in docstrings)
    return [node.value for node in constants if isinstance(node.value, str)]


@pytest.mark.slow
def test_only_the_command_spells_its_flags_in_a_sentence(source):
    flag_in_sentence = re.compile(r"[ (]--[a-z]")
    found = [
        (name, text)
        for name, tree in source.items()
        if not name.startswith("viz/cli/")
        for text in strings(tree)
        if flag_in_sentence.search(text) and "var(--" not in text
    ]
    assert found == []


def test_meta_is_reached_through_its_typed_list(source):
    """mypy then checks every key."""
    found = [(name, text) for name, tree in source.items() for text in strings(tree) if re.search(r"\bmeta\.\w", text)]
    assert found == []
    for name, tree in source.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Subscript | ast.Attribute):
                assert not re.search(r"(\['meta'\]|get\('meta'[^)]*\))$", ast.unparse(node.value)), (name, node.lineno)


def test_no_test_module_imports_another():
    for name, tree in parsed("tests"):
        for node in ast.walk(tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not re.search(r"\btest_\w+", ast.unparse(node)), name


@pytest.mark.parametrize("name", [name for name in viz.__all__ if callable(getattr(viz, name))])
def test_a_public_name_documents_each_of_its_parameters(name):
    thing = getattr(viz, name)
    text = inspect.getdoc(thing)
    listed = {word for line in re.findall(r"^([\w*, ]+?)(?: : .*)?$", text, re.M) for word in re.findall(r"\w+", line)}
    assert set(inspect.signature(thing).parameters) <= listed
    if inspect.isfunction(thing):
        assert "\nReturns\n-------\n" in text
