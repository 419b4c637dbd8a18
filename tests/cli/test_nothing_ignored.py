"""No input is written over, and no option is passed over in silence."""

import json
import shutil
import stat
from pathlib import Path

import pytest
from samples import DATA, REAL, ROOT, SITE

import viz
from viz.cli import drawing, fitting

EXAMPLES = ROOT / "viz" / "examples"
STRATA = REAL / "ags" / "strata.ags"
needs_strata = pytest.mark.skipif(not STRATA.exists(), reason="needs the public data")


@pytest.mark.parametrize(
    "arguments",
    [
        ["lab.csv", "-o", "lab.csv"],
        ["lab.csv", "-o", "sub/../lab.csv"],
        ["lab.csv", "-o", "absent/../lab.csv"],
        ["sub/parameters.csv", "--paper", "absent/../sub", "--figure", "circles"],
        ["lab.csv", "--swcc", "curve.csv", "-o", "curve.csv"],
        ["sub/parameters.csv", "--paper", "sub", "--figure", "circles"],
    ],
)
def test_what_was_read_is_never_written_over(run, arguments):
    Path("sub").mkdir()
    for name, example in {"lab.csv": "triaxial", "sub/parameters.csv": "triaxial", "curve.csv": "peak-swcc"}.items():
        shutil.copyfile(EXAMPLES / f"{example}.csv", name)
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    status, _, said = run("report", *arguments)
    assert status and "was read as input" in said
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


@pytest.mark.parametrize(("command", "suffix"), [("plot", "svg"), ("report", "xlsx")])
def test_a_name_too_long_for_the_file_system_is_refused(run, command, suffix):
    status, _, said = run(command, "example:triaxial", "-o", f"{'a' * 300}.{suffix}")
    assert status and "cannot be written" in said


def test_a_file_keeps_its_permissions_and_a_read_only_one_stays(run):
    out = Path("out.csv")
    out.write_text("old")
    out.chmod(0o600)
    mode = out.stat().st_mode
    assert run("report", "example:triaxial", "-o", out)[0] == 0 and out.stat().st_mode == mode
    out.chmod(stat.S_IREAD)
    assert "read-only" in run("report", "example:triaxial", "-o", out)[2]


@pytest.mark.parametrize("name", ["results.xlsx", "slope.csv"])
def test_our_own_results_in_a_folder_are_not_data(run, name):
    Path("logs").mkdir()
    for log in (DATA / "cases").glob("machine-[0-9]*.csv"):
        shutil.copyfile(log, Path("logs", log.name))
    before = json.loads(run("fit", "logs", "--json")[1])["sets"]
    for _ in range(2):
        assert run("report", "logs", "-o", Path("logs", name))[0] == 0
    _, printed, said = run("fit", "logs", "--json")
    assert [each["parameters"] for each in json.loads(printed)["sets"]] == [each["parameters"] for each in before]
    assert "results that unsatviz wrote" in said


# A value for each option, where its type does not give one.
VALUES = {
    "column": "name=none", "unit": "psi", "by": "suction", "set": "zzz", "sheet": "A", "encoding": "cp1253",
    "header_row": "3", "failure": "strain=5", "failure_at_each": "A=5", "drop_each": "A", "value": "diameter=50",
    "stage": "2", "depth": "1,2", "stratum": "CLAY", "pool_name": "All", "leave_out": "1", "model": "bilinear",
    "param": "phi=20", "equation": "c+sigma*tan(phi)+a*psi", "swcc": "example:peak-swcc", "swcc_column": "suction=1",
    "swcc_unit": "bar", "like": DATA / "study-version-3.json", "preset": "slide", "width_mm": "100", "dpi": "100",
    "depth_angle": "50", "depth_scale": "0.4", "text": "stress-axis=X", "font": "DejaVu Sans", "font_size": "7",
    "height_mm": "90", "style": "style.json", "figure": "kf", "across": "2", "slider": "phi", "paper": "paper",
    "option_hide": "key", "option_unit": "psi", "option_state": "50,100,200", "option_example_state": "50,100,200",
    "option_skempton": "0.5", "option_axes": "cambridge", "option_against": "saturation", "regression": "deviator",
    "envelope": "power", "decimal_mark": "comma", "engine": "plotly", "view": "camera",
    "option_max_suction": "90", "option_path": "drained", "first_row": "4", "last_row": "6",
}  # fmt: skip
COMMANDS = {
    "fit": (fitting.fit, ["example:triaxial"]),
    "swcc": (fitting.swcc, ["example:peak-swcc"]),
    "plot": (drawing.plot, ["example:triaxial", "--figure", "suction", "-o", "out.svg"]),
    "report": (drawing.report, ["example:triaxial", "-o", "out.csv"]),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_changes_the_result_or_says_why_not(run, name):
    command, usual = COMMANDS[name]
    Path("style.json").write_bytes(viz.Style(font_size=6).to_json())

    def outcome(*more):
        status, printed, said = run(name, *usual, *more)
        return status, printed, said, [path.read_bytes() for path in Path().glob("out.*")]

    plain, ignored = outcome(), []
    for option in command.params:
        if option.param_type_name == "option" and option.name not in ("out", "help"):
            value = VALUES.get(option.name) or list(getattr(option.type, "choices", ["60"]))[-1]
            if outcome(option.opts[-1], *([] if option.is_flag else [value])) == plain:
                ignored.append(option.opts[-1])
    assert not ignored, " ".join(ignored)


def test_a_second_value_is_refused_where_the_result_would_be_wrong(run):
    status, _, said = run("fit", "example:triaxial", "--by", "a", "--by", "b")
    assert status and "--by is given 2 times" in said


@needs_strata
def test_strata_add_up_and_made_ground_is_no_sand():
    def names(stratum):
        return set(viz.read_sets(STRATA, stratum=stratum, set="triaxial").keys())

    assert names(["203", "211"]) == names("203") | names("211") != names("211")
    assert names("SAND") == names("402") and names("made ground") == names("102") and len(names("CLAY")) == 11


def test_pools_by_stratum_are_those_of_each_stratum(run):
    site = Path("synthetic.ags")
    site.write_text(SITE, "utf-8")
    pools = viz.read_sets(site, by="stratum", pool=True, set="triaxial")
    assert pools["203 CLAY, triaxial"].names == viz.read(site, stratum="203", set="triaxial", pool=True).names
    status, _, said = run("fit", site, "--by", "NONSENSE", "--pool")
    assert status and "--by stratum" in said
    assert "read the same without this choice (--by NONSENSE)" in run("fit", site, "--by", "NONSENSE")[2]


def test_too_many_surfaces_are_refused_as_such():
    with pytest.raises(viz.InputError, match="12 surfaces, and these are 20"):
        viz.failure_surface([viz.Linear(c, 30, 15) for c in range(20)])


def test_a_bound_is_not_drawn_for_saturated_tests():
    with pytest.raises(viz.InputError, match="suction"):
        viz.fit(viz.Tests(sigma3=[50, 100, 200], deviator=[110, 190, 420]), "conservative")


def test_another_model_keeps_a_studys_curved_envelope_or_says_that_it_cannot(run, tmp_path):
    lines = (
        f"{s},{n},{5 + 2 * n**0.8 + s / (1.256 + s / 100):.2f}\n" for s in (0, 50, 200) for n in (25, 100, 200, 400)
    )
    source = viz.Source("lab.csv", "suction (kPa),net normal stress (kPa),shear stress (kPa)\n" + "".join(lines))
    study = viz.Study((source,), envelope="power").save(tmp_path / "curved.json")
    [fitted] = json.loads(run("fit", study, "--model", "vilar", "--json")[1])["sets"]
    assert fitted["parameters"]["exponent"]["value"] == pytest.approx(0.8, abs=0.02)
    assert "power envelope is not used" in run("fit", study, "--model", "per-level")[2]
    assert run("plot", study, "--model", "vilar,conservative", "-o", tmp_path / "both.svg")[0] == 0


def test_a_turn_is_held_to_the_limit_on_frames(run):
    status, _, said = run("plot", "example:triaxial", "--slider", "turn=0,360,100000", "-o", "turn.gif")
    assert status and "holds up to 1,000 frames" in said
