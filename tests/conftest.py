import gc
import os
from pathlib import Path

import pytest
from browsing import browser, playwright, url, user  # noqa: F401
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "agg"


def pytest_addoption(parser):
    parser.addoption("--pictures", metavar="DIR", help="Keep the exported figures and page screenshots, to look at.")


def pytest_collection_modifyitems(items):
    for item in items:
        if "playwright" in getattr(item, "fixturenames", ()) or "kaleido" in item.name:
            item.add_marker("browser")


def pytest_collection_finish():
    # Thousands of tests and their libraries are no garbage, and need not be searched for it again and again.
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture
def pictures(request):
    folder = request.config.getoption("--pictures", None)
    if folder:
        Path(folder).mkdir(parents=True, exist_ok=True)
    return folder and Path(folder)


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    """The command's exit status, standard output and standard error."""
    from viz.cli import main

    def command(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code, *capsys.readouterr()

    return command


@pytest.fixture
def registries():
    """For a test that defines models or figures. They are forgotten after it, or when it calls this."""
    from viz import MODELS
    from viz.figures.registry import FIGURES

    before = dict(MODELS), dict(FIGURES)

    def restore():
        for registry, entries in zip((MODELS, FIGURES), before, strict=True):
            registry.clear()
            registry.update(entries)

    yield restore
    restore()
