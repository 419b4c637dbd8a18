"""Printing under the narrow encodings that Windows gives a pipe, in real processes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

NARROW = ["cp1252", "cp437", "cp932", "ascii"]
PRINTS = """
import viz
tests = viz.read("example:triaxial")
fit = viz.fit(viz.read("example:nonlinear"))
print(tests, fit, fit.warnings, fit.doubts, *fit.warnings)
help(viz.fit)
print(viz.InputError("\\u03c6\\u2032 = 20\\xb0, \\u03c3\\u2083 \\u2212 \\u03c8, \\ud55c"))
"""
PHI = "import viz; print(viz.InputError('\\u03c6'))"


def python(setting, *arguments, **more):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"} | more
    if setting:
        environment["PYTHONIOENCODING"] = setting
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, check=False)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("encoding", "last"),
    [
        ("cp1252", "phi' = 20°, sigma3 - psi, \\ud55c"),
        ("cp437", "φ' = 20°, σ3 - psi, \\ud55c"),
        ("cp932", "φ′ = 20°, σ3 － ψ, \\ud55c"),
        ("ascii", "phi' = 20 deg, sigma3 - psi, \\ud55c"),
        ("utf-8", "φ′ = 20°, σ₃ − ψ, 한"),
    ],
)
def test_python_spells_what_its_encoding_lacks(encoding, last):
    done = python(encoding, "-c", PRINTS)
    assert (done.returncode, done.stdout.decode(encoding).splitlines()[-1]) == (0, last)


@pytest.mark.slow
def test_a_handler_that_the_user_names_is_kept():
    assert python("cp1252:replace", "-c", PHI).stdout.strip() == b"?"
    assert b"UnicodeEncodeError" in python("cp1252:strict", "-c", PHI).stderr


def test_the_import_leaves_the_streams_as_they_were():
    state = "print([(stream.encoding, stream.errors) for stream in (sys.stdout, sys.stderr)])"
    before, after = python("cp1252", "-c", f"import sys; {state}; import viz; {state}").stdout.splitlines()
    assert before == after


@pytest.mark.slow
@pytest.mark.parametrize(
    "change", ["sys.stdout = sys.stderr = None", "sys.stdout = io.StringIO()", "sys.stdout.close()"]
)
def test_the_import_needs_no_real_stream(change):
    assert python("cp1252", "-c", f"import io, sys; {change}; import viz").returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize("encoding", NARROW)
def test_the_command_obeys_the_encoding(encoding):
    done = python(encoding, "-m", "viz", "fit", "example:nonlinear")
    text = (done.stdout + done.stderr).decode(encoding)
    assert done.returncode == 0 and "\\" not in text
    assert ("φ" if encoding in ("cp437", "cp932") else "phi'") in text
    helped = python(encoding, "-m", "viz", "plot", "--help")
    assert helped.returncode == 0 and "--figure" in helped.stdout.decode(encoding)


@pytest.mark.slow
def test_the_command_writes_utf8_unless_told_and_obeys_a_handler():
    command = ("-m", "viz", "fit", "example:triaxial")
    assert "φ′".encode() in python("", *command, LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0").stdout
    assert b"&#966;" in python("cp1252:xmlcharrefreplace", *command).stdout
    strict = python("cp1252:strict", *command)
    assert strict.returncode == 2 and b"Take :strict out" in strict.stderr and b"Traceback" not in strict.stderr


@pytest.mark.slow
def test_json_loses_nothing():
    Path("土 φ′.csv").write_text("sigma3 (kPa),sigma1 (kPa)\n50,170\n100,310\n200,600\n", "utf-8")
    narrow, wide = (python(name, "-m", "viz", "fit", "土 φ′.csv", "--json").stdout for name in ("ascii", "utf-8"))
    assert json.loads(narrow) == json.loads(wide)
    assert json.loads(narrow)["sets"][0]["name"] == "土 φ′"


def test_a_tables_columns_line_up_after_its_symbols_are_spelled():
    lines = python("cp1252", "-m", "viz", "fit", "example:triaxial").stdout.decode("cp1252").splitlines()
    header = next(line for line in lines if line.endswith("Residual"))
    last_row = next(line for line in lines if line.startswith("Test 4"))
    assert "sigma_3" in header and len(header) == len(last_row)
