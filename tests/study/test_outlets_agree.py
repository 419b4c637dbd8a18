"""Every outlet of a study gives the same numbers, or the same refusal.

The cases are pairwise. A seeded sample runs by default, and all of them with UNSATVIZ_EVERY_CASE=1.
"""

import contextlib
import json
import random
import re
import runpy
from pathlib import Path
from typing import NamedTuple

import pytest
from made_up_lab import EQUATION, SAMPLES, SUCTIONS, ags_text, as_tests, log_text, made_up_rows, sample_name, table_text
from outlet_readers import (
    NUMBER,
    axis_titles,
    chart_words,
    csv_rows,
    is_rounding_of,
    plain,
    report_tables,
    rmse_in,
    sheets_of,
    svg_places,
    svg_words,
)
from routed_page import EVERY_CASE, RefusalError, Tab, difference, upload

import viz

AllPairs = pytest.importorskip("allpairspy").AllPairs


class Data(NamedTuple):
    drops: list  # The files that are dropped on the page together, in turn.
    tests: viz.Tests
    flags: tuple = ()
    actions: tuple = ()


class Choice(NamedTuple):
    keywords: dict  # Of viz.fit.
    flags: list
    actions: list


TABLE = made_up_rows(4, 12, 28, SUCTIONS, (50, 150, 300))
OTHER = made_up_rows(5, 20, 24, SUCTIONS, (50, 150, 300))
LOGS = made_up_rows(6, 8, 32, (0, 50, 150, 400), (50, 150, 300))
UNDRAINED = [(0, 100, 120.0), (0, 200, 131.0), (0, 300, 112.0), (0, 400, 126.0)]
MEMBERS = {sample_name(place): as_tests(rows, sample_name(place)) for place, rows in SAMPLES.items()}
SAMPLE = list(MEMBERS)[1]
DATA = {
    "table": Data([{"silt.csv": table_text(TABLE)}], as_tests(TABLE)),
    "logs": Data([{f"log-{n}.csv": log_text(row) for n, row in enumerate(LOGS, 10)}], as_tests(LOGS)),
    "two files": Data(
        [{"silt.csv": table_text(TABLE)}, {"clay.csv": table_text(OTHER)}], as_tests(OTHER), ("--set", "clay")
    ),
    "ags": Data([{"site.ags": ags_text(SAMPLES)}], MEMBERS[SAMPLE], ("--set", SAMPLE), [("set", "", SAMPLE)]),
    "pool": Data(
        [{"site.ags": ags_text(SAMPLES)}],
        viz.pool(*MEMBERS.values()),
        ("--pool-name", "Site"),
        [("ticks", "", list(MEMBERS)), ("pool",), ("rename-pool", "", "Site")],
    ),
    "undrained": Data(
        [{"uu.csv": "sigma3 (kPa),deviator stress (kPa)\n" + "".join(f"{m},{d}\n" for _, m, d in UNDRAINED)}],
        as_tests(UNDRAINED, undrained=True),
        ("--undrained",),
        [("choice", "data undrained", True)],
    ),
}
UNSATURATED, SATURATED = list(DATA)[:3], list(DATA)[3:]
MODELS = ["linear", "conservative", "bilinear", "piecewise", "bishop", "vanapalli", "suction-stress", "khalili"]
MODELS += ["vilar", "per-level"]
FOR_ANY_TESTS = ["linear", "all", "all+characteristic", "equation", "curved", "characteristic", "held", "typed"]
CHOICES = list(dict.fromkeys(MODELS + FOR_ANY_TESTS))
# "cut" is the surface with Sections ticked.
FIGURES = ["surface", "cut", "wetting", "kf-surface", "contours", "circles", "kf", "suction", "chi", "predicted"]
SATURATED_FIGURES = ["circles", "kf", "predicted", "depth", "surface"]
OPTIONS = {"cut": {"cut_suction": 80, "cut_stress": 120}, "wetting": {"state": "50,260,300"}}
WAYS = ["flags", "actions"]
AS_SVG = ("export", "format", "svg")
# Each outlet's name for c′, φ′, φᵇ and c_u.
WORKBOOK = {"cohesion": "c′ (kPa)", "phi": "φ′ (°)", "phi_b": "φb (°)", "c_u": "c_u (kPa)"}
REPORT = WORKBOOK | {"c_u": "cu (kPa)"}
SLOPE = {"cohesion": "Total cohesion c (kPa)", "phi": "phi' (deg)", "c_u": "c_u (kPa)"}
KEY = {"cohesion": "c ?′", "phi": "φ ?′", "phi_b": "φ ?b", "c_u": "c ?u"}


def choice_of(name, data):
    if name in (*MODELS, "all"):
        choice = Choice({"model": name}, ["--model", name], [("model", "", name)])
        if name != "vanapalli":
            return choice
        curve = {"alpha": 0.02, "n": 1.6, "theta_s": 0.42, "theta_r": 0.06}
        flags = [part for key, value in curve.items() for part in ("--param", f"swcc.{key}={value}")]
        actions = [("retention", "curve"), *(("retention", key, str(value)) for key, value in curve.items())]
        keywords = choice.keywords | {"retention": viz.VanGenuchten(**curve)}
        return Choice(keywords, choice.flags + flags, actions + choice.actions)
    if name == "all+characteristic":
        best, cautious = choice_of("all", data), choice_of("characteristic", data)
        return Choice(best.keywords | cautious.keywords, best.flags + cautious.flags, best.actions + cautious.actions)
    if name == "characteristic":
        return Choice({"characteristic": True}, ["--characteristic"], [("characteristic", "", True)])
    if name == "curved":
        return Choice({"envelope": "power"}, ["--envelope", "power"], [("envelope", "", True)])
    if name == "equation":
        text = EQUATION if data in UNSATURATED else "c + k*sigma^m"
        return Choice({"model": "equation", "equation": text}, ["--equation", text], [("equation", "", text)])
    values = {"cohesion": 58 if data == "undrained" else 7}
    if name == "typed" and data != "undrained":
        values |= {"phi": 27, "phi_b": 9} if data in UNSATURATED else {"phi": 27}
    actions = [("hold", "cohesion", True)] if name == "held" and data != "undrained" else []
    actions += [("parameter", key, str(value)) for key, value in values.items()]
    flags = [part for key, value in values.items() for part in ("--param", f"{key}={value}")]
    return Choice({"hold": values}, flags, actions)


def cases():
    """A refusal would hide a figure, so the choices that need suction meet saturated tests apart from the rest."""
    every = [*AllPairs([CHOICES, FIGURES, UNSATURATED, WAYS]), *AllPairs([FOR_ANY_TESTS, SATURATED_FIGURES, SATURATED])]
    every = [(choice, figure, data, (*way, WAYS[n % 2])[0]) for n, (choice, figure, data, *way) in enumerate(every)]
    every += [(model, "circles", data, "actions") for model in MODELS[1:] for data in SATURATED]
    once_wrong = [
        ("all+characteristic", "wetting", "table", "flags"),
        ("all", "circles", "two files", "actions"),
        ("characteristic", "circles", "undrained", "actions"),
        ("characteristic", "depth", "pool", "flags"),
        ("held", "depth", "pool", "actions"),
        ("curved", "depth", "pool", "flags"),
        ("all", "kf", "ags", "flags"),
        ("vilar", "cut", "logs", "actions"),
        ("typed", "wetting", "table", "actions"),
    ]
    return list(dict.fromkeys(once_wrong + (every if EVERY_CASE else random.Random(1).sample(every, 4))))


def gist(refusal):
    """The first words of a reason, since the page and the command word a remedy each in its own way."""
    reason = refusal.rpartition("Error: ")[2]
    return " ".join(re.sub(rf"^({re.escape(SAMPLE)}|Site|uu): ", "", reason).lower().split()[:3])


class Case:
    """It gathers every disagreement, so that one does not hide the next."""

    def __init__(self, run, choice, figure, data):
        self.run, self.faults, self.figure = run, [], figure
        self.choice_name, self.choice, self.data = choice, choice_of(choice, data), DATA[data]
        self.is_undrained, self.is_cautious = data == "undrained", "characteristic" in choice
        files = {name: text for drop in self.data.drops for name, text in drop.items()}
        for name, text in files.items():
            Path(name).write_text(text, encoding="utf-8")
        self.inputs = [*files, *self.data.flags]
        self.arguments = [*self.inputs, *self.choice.flags]
        name, options = "surface" if figure == "cut" else figure, OPTIONS.get(figure, {})
        self.figure_flags = ["--figure", name, *(f"--{key.replace('_', '-')}={v}" for key, v in options.items())]
        self.figure_flags += ["--with-chart"] * (figure in OPTIONS)
        self.figure_actions = [("figure", "", name), *[("sections", "", True)] * (figure == "cut")]
        self.figure_actions += [("cut" if figure == "cut" else "option", *option) for option in options.items()]

    def expect(self, is_right, fault):
        if not is_right:
            self.faults.append(fault)

    @contextlib.contextmanager
    def outlet(self, name):
        try:
            yield name
        except RefusalError as refusal:
            self.faults.append(f"{name} refuses, and fit --json does not: {refusal}")

    def command(self, *arguments):
        status, output, errors = self.run(*arguments)
        if status:
            raise RefusalError(errors.rpartition("Error: ")[2].strip())
        return output

    def fitted(self, *arguments):
        (result,) = json.loads(self.command("fit", *arguments, "--json"))["sets"]
        return result

    def written(self, command, path, *arguments):
        self.command(command, *arguments, "-o", path)
        return Path(path).read_bytes()

    def page_by_actions(self):
        tab = Tab().act(*map(upload, self.data.drops), *self.data.actions)
        assert not tab.messages, f"the page does not take the data: {tab.messages}"
        return tab.act(*self.choice.actions)

    def direct_fit(self):
        keywords = dict(self.choice.keywords)
        if keywords.get("model") == "all":
            best = self.fitted(*self.inputs, "--model", "all")
            keywords |= {"model": best["model"], "envelope": best["envelope"]}
        return viz.fit(self.data.tests, **keywords)

    def named(self, values):
        if not self.is_undrained:
            return values
        return {"c_u" if name == "cohesion" else name: value for name, value in values.items() if name != "phi"}

    def same(self, outlet, shown, wanted=None):
        """`shown` has an outlet's numbers by name."""
        wanted = self.values if wanted is None else wanted
        for name, value in wanted.items():
            if name in shown:
                self.expect(
                    is_rounding_of(shown[name], value),
                    f"{outlet} has {name} {shown[name]!s:.7}, and fit --json {value:.5g}",
                )
        self.expect(shown.keys() & wanted.keys(), f"{outlet} has none of the numbers of fit --json")

    def same_strength(self, outlet, row, headers):
        self.same(outlet, {name: row.get(header) for name, header in headers.items()}, self.strength)

    def same_rmse(self, outlet, shown):
        self.same(outlet, {"RMSE": shown}, {"RMSE": self.result["rmse"]})

    def marked(self, outlet, words):
        is_marked = "haracteristic" in words
        self.expect(is_marked == self.is_cautious, f"{outlet} {'is' if is_marked else 'is not'} marked characteristic")

    def check_json(self):
        self.values = values_of(self.result["parameters"])
        if self.is_undrained:  # Only some outlets list φ_u, which is zero.
            self.values.pop("phi", None)
        direct = self.direct_fit()
        self.same("viz.fit", {name: direct.parameters.get(name, viz.Estimate(None)).value for name in self.values})
        self.same_rmse("viz.fit", (direct.mean or direct).rmse)
        self.expect(bool(self.result["mean"]) == self.is_cautious, "fit --json has a mean only beside a cautious line")
        self.mean = self.named(values_of(self.result["mean"] or self.result["parameters"]))
        # A model with a φ′ for each level is summed up at zero suction.
        self.strength = self.named({"cohesion": direct.model.cohesion, "phi": direct.model.phi} | self.values)

    def check_workbook(self, outlet, content):
        sheets = sheets_of(content)
        (summary,) = (row for row in sheets["Summary"] if row["Set"] == self.name)
        self.same_strength(f"{outlet}'s Summary", summary, WORKBOOK)
        self.same_rmse(outlet, next((value for header, value in summary.items() if "RMSE" in header), None))
        self.marked(f"{outlet}'s Summary", summary["Model"])
        if self.is_cautious:
            means = {name: summary.get(f"Mean {WORKBOOK[name]}") for name in ("cohesion", "phi", "c_u")}
            self.same(f"{outlet}'s Mean columns", means, self.mean)
        listed = {row["Name"]: row.get("Value") for row in sheets["Parameters"] if row["Set"] == self.name}
        self.same(outlet, {name: listed.get(name) for name in self.named(self.values)}, self.named(self.values))

    def check_report(self, outlet, content):
        tables = list(report_tables(content))
        caption, rows = next(table for table in tables if "Summary" in table[0])
        self.same_strength(f"{outlet}'s summary", rows[0], REPORT)
        self.marked(f"{outlet}'s summary", caption + rows[0].get("Model", ""))
        listed = [row["Value"] for caption, rows in tables if "Parameters" in caption for row in rows]
        listed = [text for text in listed if re.fullmatch(NUMBER, text)]
        for name, value in self.values.items():
            is_listed = any(is_rounding_of(text, value) for text in listed)
            self.expect(is_listed, f"{outlet} lists {listed}, and fit --json has {name} {value:.5g}")
        self.same_rmse(outlet, rmse_in(plain(content.decode())))

    def check_slope_table(self, outlet, content):
        first = next(row for row in csv_rows(content) if row["Set"] == self.name)
        self.marked(outlet, first["Model"])
        self.same_strength(outlet, first, SLOPE)

    def check_key(self, outlet, words):
        """A key need not give numbers. Those that it gives are the result's, beside its mean or other models'."""
        if self.figure == "depth":
            self.expect(not self.is_cautious or "mean" in words.lower(), f"{outlet} does not say that it shows means")
            return
        for name, symbol in KEY.items():
            shown = re.findall(rf"(?<!\w){symbol} = ({NUMBER})(?:°(?! to)| kPa)", words)
            if shown and name in (values := self.named(self.values)):
                is_shown = any(is_rounding_of(text, values[name]) for text in shown)
                self.expect(is_shown, f"{outlet} has {name} {shown}, and fit --json {values[name]:.5g}")
                self.marked(outlet, words)
        if (rmse := rmse_in(words)) and "all" not in self.choice_name:
            self.same_rmse(outlet, rmse)

    def check_depths(self, charts):
        keywords = {key: value for key, value in self.choice.keywords.items() if key in ("hold", "envelope")}
        traces = [trace for chart in charts for trace in chart["data"] if "markers" in trace.get("mode", "")]
        points = [point for trace in traces for point in zip(trace["x"], trace["y"], strict=True) if None not in point]
        for (_, depth), (name, tests) in zip(SAMPLES, MEMBERS.items(), strict=True):
            own, drawn = viz.fit(tests, **keywords).model, sorted({x for x, y in points if y == depth})
            is_drawn = all(any(abs(x - value) < 0.01 for x in drawn) for value in (own.cohesion, own.phi))
            self.expect(is_drawn, f"the screen has {name} at {drawn}, and viz.fit at {own.cohesion:.4g}, {own.phi:.4g}")

    def check_command(self):
        with self.outlet("the command's workbook") as name:
            self.check_workbook(name, self.written("report", "results.xlsx", *self.arguments))
        with self.outlet("the command's report") as name:
            sections = ["--section", "summary", "--section", "results"]
            self.check_report(name, self.written("report", "report.html", *self.arguments, *sections))
        with self.outlet("the command's slope table") as name:
            self.check_slope_table(name, self.written("report", "slope.csv", *self.arguments))

    def check_study(self, outlet, path):
        with self.outlet(outlet):
            result = self.fitted(path)
            self.expect(result["model"] == self.result["model"], f"{outlet} has another model than fit --json")
            self.same(outlet, dict.fromkeys(self.values) | values_of(result["parameters"]))

    def check_panel(self, outlet, tab):
        """Says whether the page has the result at all. If not, its files would only repeat the fault."""
        before = len(self.faults)
        self.expect(not tab.messages, f"{outlet} refuses, and fit --json does not: {tab.messages}")
        self.same(outlet, dict.fromkeys(self.values) | tab.boxes)
        return len(self.faults) == before

    def check_page(self, tab):
        self.same_rmse("the page's goodness line", rmse_in(tab.text("goodness")))
        self.marked("the page's badge", tab.text("status"))
        # The Sets tab needs a second set.
        beside = Tab(tab.state).act(upload({"spare.csv": table_text(OTHER)}), ("drawer", "sets"))
        row = beside.sets[self.name]
        self.same_strength("the Sets tab", row, {name: name for name in WORKBOOK})
        self.marked("the Sets tab", f"{row['model']} {row['kind']}")
        alone = [("ticks", "", [self.name])] if tab.having("id", "set") else []
        with self.outlet("the page's workbook") as name:
            self.check_workbook(name, tab.download("workbook", *alone))
        with self.outlet("the page's report") as name:
            self.check_report(name, tab.download("report-html", *alone, ("report", "sections figures", False)))
        with self.outlet("the page's slope table") as name:
            self.check_slope_table(name, tab.download("slope", *alone))

    def same_figure(self, outlet, figure, export):
        if isinstance(figure, RefusalError) or isinstance(export, RefusalError):
            one, other = (
                gist(str(each)) if isinstance(each, RefusalError) else "a figure" for each in (figure, export)
            )
            self.expect(one == other, f"{outlet} gives “{one}”, and the page's export “{other}”")
            return
        one, other = svg_words(figure).split(), svg_words(export).split()
        only = [" ".join(word for word in a if word not in b)[:120] for a, b in ((one, other), (other, one))]
        self.expect(one == other, f"{outlet} and the page's export differ in words: “{only[0]}” against “{only[1]}”")
        place = one == other and difference(svg_places(figure), svg_places(export), absolute=0.1)
        self.expect(not place, f"{outlet} and the page's export differ in their lines, at {place}")

    def check_screen(self, charts, export):
        words, exported = " ".join(map(chart_words, charts)), svg_words(export)
        self.check_key("the screen's key", words)
        for title in (title for chart in charts for title in axis_titles(chart)):
            is_exported = "".join(title.split()) in "".join(exported.split())
            self.expect(is_exported, f"the screen has the axis “{title}”, and the page's export does not")
        one, other = (sorted(set(re.findall(rf"= ({NUMBER})", text))) for text in (words, exported))
        self.expect(one == other, f"the screen states {one}, and the page's export {other}")
        if self.figure == "depth" and self.data.tests.members and self.choice_name not in ("typed", "equation"):
            self.check_depths(charts)

    def check_figures(self, tab, plotted):
        export = attempt(tab.download, "figure", AS_SVG)
        self.same_figure("plot", plotted, export)
        Path("saved.json").write_bytes(tab.download("study"))
        self.check_study("the page's saved study", "saved.json")
        if isinstance(export, RefusalError):
            return
        self.same_figure("plot of the saved study", attempt(self.written, "plot", "saved.svg", "saved.json"), export)
        self.check_key("the exported key", svg_words(export))
        self.check_screen(tab.charts(), export)
        with self.outlet("the script") as name:
            Path("script").mkdir()
            Path("script/figure.py").write_bytes(tab.download("script", AS_SVG))
            with contextlib.chdir("script"):
                runpy.run_path("figure.py")
            (figure,) = Path("script").glob("*.svg")
            self.same_figure(name, figure.read_bytes(), export)

    def check_numbers(self, way):
        self.name = self.result["name"]
        self.check_json()
        self.check_command()
        plotted = attempt(self.written, "plot", "plot.svg", *self.arguments, *self.figure_flags)
        if not isinstance(plotted, RefusalError):
            self.check_key("plot's key", svg_words(plotted))
        self.command("report", *self.arguments, "--paper", "paper", "--figure", "kf", "--format", "svg")
        self.check_study("the paper's study", "paper/study.json")
        # The paper's study is at a journal's size, and plot is not.
        study = {"study.json": Path("paper/study.json").read_text(encoding="utf-8")}
        tab = Tab().act(upload(study), ("export", "preset", "")) if way == "flags" else self.page_by_actions()
        if self.check_panel("the page", tab):
            self.check_page(tab)
            self.check_figures(tab.act(*self.figure_actions), plotted)
            reopened = Tab().act(upload({"saved.json": Path("saved.json").read_text(encoding="utf-8")}))
            self.check_panel("the reopened page", reopened)

    def check_refusals(self):
        reason = gist(str(self.result))
        paths = {"plot.svg": "plot", "results.xlsx": "report", "report.html": "report", "slope.csv": "report"}
        for path, command in paths.items():
            answer = attempt(self.written, command, path, *self.arguments)
            said = str(answer) if isinstance(answer, RefusalError) else "a file"
            self.expect(reason in said.lower(), f"{command} to {path} gives “{said}”, and fit --json “{self.result}”")
        tab = self.page_by_actions()
        self.expect(reason in tab.messages.lower(), f"the page says “{tab.messages}”, and fit --json “{self.result}”")
        # The page may decline the choice. If it takes it, its files must refuse too.
        if not rmse_in(tab.text("goodness")):
            answer = attempt(tab.download, "figure", AS_SVG)
            self.expect(isinstance(answer, RefusalError), "the page exports a figure, and fit --json refuses")


def values_of(parameters):
    return {name: estimate["value"] for name, estimate in parameters.items() if estimate["value"] is not None}


def attempt(outlet, *arguments):
    try:
        return outlet(*arguments)
    except RefusalError as refusal:
        return refusal


@pytest.mark.slow
@pytest.mark.parametrize(("choice", "figure", "data", "way"), cases())
def test_every_outlet_gives_the_same_numbers_or_the_same_refusal(run, choice, figure, data, way):
    case = Case(run, choice, figure, data)
    case.result = attempt(case.fitted, *case.arguments)
    if isinstance(case.result, RefusalError):
        assert data in SATURATED, f"{choice} should fit the {data}: {case.result}"
        case.check_refusals()
    else:
        case.check_numbers(way)
    faults = "".join(f"\n- {fault}" for fault in dict.fromkeys(case.faults))
    assert not case.faults, f"{data}, {choice}, {figure}, by {way}:{faults}"
