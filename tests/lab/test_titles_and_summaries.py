"""Synthetic shear box tests with c′ = 10 kPa, φ′ = 30° and φb = 15°, laid out as people lay them out."""

import math

import pytest

import viz
from viz.lab.questions import Questions

HEADER = "Normal stress (kPa),Shear stress (kPa)"
LEVELS, NORMALS = (0, 100, 200), (50, 100, 200)
SUCTIONS = [suction for suction in LEVELS for _ in NORMALS]


def shear(normal, suction):
    return round(10 + normal * math.tan(math.radians(30)) + suction * math.tan(math.radians(15)), 1)


def block(suction, before=""):
    return "".join(f"{before}{normal},{shear(normal, suction)}\n" for normal in NORMALS)


NAMED = f"Test,Suction (kPa),{HEADER}\n" + "".join(f"CP{s}{n},{s},{n},{shear(n, s)}\n" for s in LEVELS for n in NORMALS)


@pytest.fixture
def file(tmp_path):
    def write(text, name="soil.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def as_guessed(path, **options):
    with pytest.raises(Questions) as asked:
        viz.read(path, **options)
    (question,) = asked.value.questions
    return viz.read(path, **options, **question.guess.options)


TITLES = ["Suction = {} kPa", "Sucção: {} kPa", "# s = {}", "Imu {} kPa", "Imu (kPa): {}", "(ua - uw) = {} kPa"]
LAYOUTS = {
    "over headers": lambda title: "\n".join(f"{title.format(s)}\n{HEADER}\n{block(s)}" for s in LEVELS),
    "subheadings": lambda title: f"{HEADER}\n" + "".join(f"{title.format(s)},\n{block(s)}" for s in LEVELS),
    "beside names": lambda title: (
        f"Test,{HEADER}\n" + "".join(f"{title.format(s)},,\n{block(s, 'T,')}" for s in LEVELS)
    ),
    "under blocks": lambda title: f"{HEADER}\n" + "".join(f"{block(s)}{title.format(s)},\n" for s in LEVELS),
}


@pytest.mark.parametrize("title", TITLES)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_title_of_a_block_is_offered_as_its_suction(file, layout, title):
    tests = as_guessed(file(LAYOUTS[layout](title)))
    assert tests.suction.tolist() == SUCTIONS
    assert not [note for note in tests.notes if "says" in note or "holds no numbers" in note]


@pytest.mark.parametrize("title", ["Suction (kPa),{},", "Suction,{},", "{} kPa,,", ",{} kPa,"])
def test_a_title_whose_number_has_a_cell_of_its_own(file, title):
    text = f"Test,{HEADER}\n" + "".join(f"{title.format(s)}\n{block(s, 'T,')}" for s in LEVELS)
    assert as_guessed(file(text)).suction.tolist() == SUCTIONS


def test_other_titles_are_named_with_their_text(file):
    notes = " ".join(viz.read(file(LAYOUTS["over headers"]("w = 1{} %"))).notes)
    assert all(f"'w = 1{level} %'" in notes for level in LEVELS)


@pytest.mark.parametrize("header", ["Shear stress at s={} kPa (kPa)", "Shear {} kPa (kPa)"])
def test_a_suction_in_the_chosen_header_is_asked_about(file, header):
    rows = [["Normal stress (kPa)", *map(header.format, LEVELS)]]
    rows += [[normal, *(shear(normal, s) for s in LEVELS)] for normal in NORMALS]
    path = file("\n".join(",".join(map(str, row)) for row in rows))
    assert as_guessed(path, columns={"shear_stress": 3}).suction.tolist() == [100] * 3


def test_a_back_pressure_in_a_title_is_a_doubt_of_the_fit(file):
    path = file("Back pressure = 300 kPa\nCell pressure (kPa),Deviator stress (kPa)\n350,135\n400,235\n500,435\n")
    assert "Back pressure = 300 kPa" in viz.read(path).misreadings[0]
    assert not viz.read(path, stresses="net").misreadings


@pytest.mark.parametrize(
    "rows",
    [
        "Média,100,116.7,94.5\nDesvio padrão,86.6,66.1,44.7",
        "平均,100,116.7,104.2",
        "Summe,900,1050,937.5",
        "Mínimo,0,50,38.9\nMáximo,200,200,179.1",
        ",100,116.7,104.2\n,86.6,66.1,44.7",
        "Moyenne,,116.67,104.17\nCV,87,57,43",
    ],
)
def test_a_summary_is_known_by_its_numbers(file, rows):
    tests = viz.read(file(NAMED + rows))
    assert tests.suction.tolist() == SUCTIONS
    assert any(note.startswith("Skipped row 11: it is the") for note in tests.notes)


def test_each_block_may_have_its_mean(file):
    text = f"Test,Suction (kPa),{HEADER}\n"
    for s in LEVELS:
        text += block(s, f"T1,{s},") + f"Mittel,{s},116.7,{sum(shear(n, s) for n in NORMALS) / 3:.1f}\n"
    assert viz.read(file(text)).suction.tolist() == SUCTIONS


@pytest.mark.parametrize(
    "rows",
    [
        "T1,50,40\nT2,150,100\nT3,100,70",
        "A,50,40\nB,100,70\nC,150,100\nD,100,70",
        "T1,50,30\nT2,100,60\nT3,150,90\nT4,300,180",
        "T1,50,40\nT2,100,70\nT3,150,100\nRepeat,150,103",
        "Top,50,40\nBase,150,100\nMiddle,100,70",
    ],
)
def test_a_real_test_is_kept_though_it_is_the_middle_one_or_the_sum(file, rows):
    assert len(viz.read(file(f"Test,{HEADER}\n{rows}"))) == len(rows.splitlines())


@pytest.mark.parametrize("mark", ["", "〃"])
def test_a_suction_written_once_for_each_group_is_filled_down_when_asked(file, mark):
    rows = [f"{s if n == 50 else mark},{n},{shear(n, s)}" for s in LEVELS for n in NORMALS]
    assert as_guessed(file("\n".join([f"Suction (kPa),{HEADER}", *rows]))).suction.tolist() == SUCTIONS
    rows[3] = "100,50,"
    assert (
        as_guessed(file("\n".join([f"Suction (kPa),{HEADER}", *rows]))).suction.tolist() == SUCTIONS[:3] + SUCTIONS[4:]
    )


def test_rows_with_no_suction_are_skipped_and_named_where_the_rest_can_be_fitted(file):
    tests = viz.read(file(f"Suction (kPa),{HEADER}\n0,50,39\n0,100,68\n100,50,66\n,100,95\n,200,152\n"))
    assert (len(tests), any("rows 5, 6" in note for note in tests.notes)) == (3, True)


def test_sets_of_one_suction_each_are_named_and_offered_a_pool(file):
    paths = [file(f"{HEADER}\n{block(s)}", f"s={s}.csv") for s in LEVELS]
    with pytest.raises(Questions, match="Test 1 of s=100"):
        viz.read_sets(paths)
    sets = viz.read_sets(paths, values={"suction": LEVELS})
    assert any("fit them as one" in note for note in sets[0].notes)
    pool = viz.pool(sets)
    assert pool.suction.tolist() == SUCTIONS
    assert not any("fit them as one" in note for note in pool.notes)


def test_a_setting_that_was_accepted_is_not_called_unused(file):
    text = "Cell pressure (kPa),{}\n\nAxial strain (%),Deviator stress (kPa)\n0,0\n1,{}\n2,{}\n3,{}\n4,{}\n5,{}\n"
    paths = [file(text.format(s, s, 1.5 * s, 2 * s, 1.9 * s, 1.8 * s), f"T{s}.csv") for s in NORMALS]
    assert not [note for note in as_guessed(paths).notes if "Not used" in note]


@pytest.mark.parametrize("title", ["Всасывание {} кПа", "ua = 1{} kPa", "Suction level of {}", "pF 2.{}"])
def test_titles_that_differ_in_a_quantity_and_are_not_understood_are_a_doubt_of_the_fit(file, title):
    path = file(LAYOUTS["subheadings"](title))
    assert title.format(100) in viz.read(path).misreadings[0]
    assert not viz.read(path, columns={"suction": "none"}).misreadings


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"Suction (kPa),{s}\n{HEADER}\n{block(s)}\n" for s in LEVELS),
        f"Series,{HEADER}\n" + "".join(f"s = {s} kPa{block(s, ',')}" for s in LEVELS),
        f"{HEADER},\n" + "".join(block(s).replace("\n", f",suction {s} kPa\n", 1) for s in LEVELS),
        f"{HEADER}\nSaturated\n{block(0)}" + "".join(f"Suction {s / 1000} MPa\n{block(s)}" for s in LEVELS[1:]),
    ],
    ids=["settings", "first column", "beside", "first untitled"],
)
def test_other_places_for_a_block_s_suction(file, text):
    assert as_guessed(file(text)).suction.tolist() == SUCTIONS


def test_a_result_under_the_table_is_no_suction(file):
    assert not viz.read(file(f"{HEADER}\n{block(0)}Cohesion = 10 kPa\n")).misreadings


@pytest.mark.parametrize("rest", ["Clay,50,39\nClay,100,60\n", "Repeat,50,39\n"])
def test_a_test_that_equals_the_least_of_those_above_is_kept(file, rest):
    tests = viz.read(file(f"Name,{HEADER}\nSilt,50,39\nSilt,100,68\nSilt,200,125\n{rest}"))
    assert len(tests) == 3 + rest.count("\n")
