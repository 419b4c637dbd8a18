"""A file that cannot be read: the questions at a real terminal, and the offer of the explorer where there is none."""

import json
import math
import os
import select
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest
from pytest import approx

import viz.cli

COMMAND = [sys.executable, "-m", "viz"]
GRID = "Rig 4\ncal;5;6;7;8\n\n1;50;150\n2;100;300\n3;200;600\n\nsum;99;12;7\n"
# The kind of test, the columns and their units, for the logs below. The time is no pore pressure, suction or name.
LOG_ANSWERS = ["", "1", "3", "1", "s rad", "2", "1", "", "", "", "", "kpa", "%"]


def write_logs(header="time,e ax,s ax,s rad"):
    """Synthetic. Each peaks at σ1 = 3 σ3, so that c′ = 0 and φ′ = 30°."""
    Path("my logs").mkdir()
    for name, s3 in zip("abc", (50, 100, 200), strict=True):
        rows = [f"{30 * n},{n / 2},{s3 + 2 * s3 * n / 10 * math.exp(1 - n / 10):.3f},{s3}" for n in range(25)]
        Path("my logs", f"{name}.csv").write_text("\n".join([header, *rows]))


def phi(printed):
    return json.loads(printed)["sets"][0]["parameters"]["phi"]["value"]


def repeating(said):
    return shlex.split(said.rpartition("with no questions:")[2])[1:]


@pytest.fixture
def answering(run, monkeypatch):
    """The command, with a user who gives these answers and then closes the input."""

    def command(answers, *arguments):
        left = list(answers)

        def typed(_):
            if not left:
                raise EOFError
            return left.pop(0)

        monkeypatch.setattr(viz.cli, "has_terminal", lambda: True)
        monkeypatch.setattr(click.termui, "visible_prompt_func", typed)
        outcome = run(*arguments)
        monkeypatch.setattr(viz.cli, "has_terminal", lambda: False)
        assert not left, outcome[2]
        return outcome

    return command


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "openpty"), reason="There is no pseudo-terminal.")
def test_at_a_real_terminal_the_printed_command_repeats_the_result():
    write_logs()
    ours, theirs = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "fit", "my logs", "--json"], stdin=theirs, stderr=theirs, stdout=subprocess.PIPE
    ) as process:
        os.write(ours, "".join(f"{answer}\n" for answer in LOG_ANSWERS).encode())
        try:
            printed = process.communicate(timeout=60)[0]
        finally:
            process.kill()
    said = b""
    while select.select([ours], [], [], 0.1)[0]:
        said += os.read(ours, 9999)
    os.close(ours)
    os.close(theirs)
    assert printed.startswith(b"{") and phi(printed) == approx(30, abs=0.01)
    assert said.decode().count("What kind of test") == 1
    line = said.decode().strip().splitlines()[-1].replace("unsatviz", shlex.join(COMMAND), 1)
    assert subprocess.run(line, shell=True, capture_output=True, check=True).stdout == printed


def test_a_bad_answer_is_asked_again(answering):
    write_logs()
    answers = ["", "7", "1", "none", "9", "3", "1", "3", "4", "2", "1", "", "", "", "", "miles", "kPa", "%"]
    status, printed, said = answering(answers, "fit", "my logs", "--json")
    assert (status, phi(printed)) == (0, approx(30, abs=0.01))
    assert "Column 3 is the axial stress σ1 already" in said and "Type one of " in said


@pytest.mark.parametrize("arguments", [["plot", "--figure", "kf", "-o", "a.svg"], ["report", "-o", "a.csv"]])
def test_other_commands_ask_and_an_answer_replaces_a_wrong_flag(answering, run, arguments):
    write_logs("time,e ax,s $ax,s rad")
    status, _, said = answering(LOG_ANSWERS, *arguments, "my logs", "--column", "sigma3=typo")
    written = Path(arguments[-1]).read_bytes()
    Path(arguments[-1]).unlink()
    assert status == 0 and "sigma1=#3" in repeating(said) and "sigma3=typo" not in repeating(said)
    assert run(*repeating(said))[0] == 0 and Path(arguments[-1]).read_bytes() == written


def test_rows_are_chosen_in_a_grid_with_no_header(answering, run):
    Path("grid.txt").write_text(GRID)
    answers = ["2", "0", "4", "6", "", "1", "3", "1", "2", "", "", "", "", "", "kPa"]
    status, printed, said = answering(answers, "fit", "grid.txt", "--json")
    assert (status, phi(printed)) == (0, approx(30))
    assert run(*repeating(said))[1] == printed


def test_a_missing_value_is_asked_for_each_specimen(answering):
    for name, s3 in (("a", 50), ("b", 100)):
        rows = [f"{n / 2},{2 * s3 * n / 10 * math.exp(1 - n / 10):.3f}" for n in range(25)]
        Path(f"{name}.csv").write_text("\n".join(["Axial strain (%),Deviator stress (kPa)", *rows]))
    _, printed, said = answering(["", "fifty", "50", "100"], "fit", "a.csv", "b.csv", "--json")
    assert phi(printed) == approx(30, abs=0.01) and repeating(said)[-2:] == ["--value", "sigma3=50,100"]


@pytest.mark.parametrize(
    ("arguments", "flag"), [(["swcc"], "--column"), (["fit", "example:triaxial", "--swcc"], "--swcc-column")]
)
def test_retention_data_are_asked_about(answering, run, arguments, flag):
    Path("wet.csv").write_text("aa,bb\n1,40\n10,39\n50,31\n200,19\n1000,11\n9000,7\n")
    status, printed, said = answering(["", "1", "2", "2", "kPa", "%"], *arguments, "wet.csv", "--json")
    assert status == 0 and f"{flag} suction=aa {flag} saturation=bb" in said
    assert run(*repeating(said))[1] == printed


@pytest.mark.parametrize("answers", [["q"], ["", "1", "Q"], []])
def test_giving_up_offers_the_explorer(answering, answers):
    write_logs()
    status, printed, said = answering(answers, "fit", "my logs", "--json")
    assert (status, printed) == (2, "") and said.endswith('unsatviz app "my logs"\n')


def test_with_no_terminal_the_explorer_is_offered_with_the_reading_flags(run):
    write_logs()
    status, printed, said = run("plot", "my logs", "--unit", "psi", "--model", "vilar", "-o", "a.svg")
    assert (status, printed) == (2, "") and 'unsatviz app "my logs" --unit psi\n' in said
    Path("open.csv").write_text("cell pressure (kPa),sigma_a (kPa)\n10,50\n30,70\n")
    assert "unsatviz app open.csv\n" in run("fit", "open.csv")[2]
    assert "unsatviz app" not in run("fit", "absent.csv")[2]


def test_the_odd_file_among_several_is_the_one_that_is_shown(answering):
    write_logs("time,axial strain (%),sigma1 (kPa),sigma3 (kPa)")
    odd = Path("my logs", "c.csv")
    odd.write_text(odd.read_text().replace("sigma1 (kPa),sigma3 (kPa)", "aa,bb"))
    assert "The columns of c.csv" in answering(["q"], "fit", "my logs")[2]
