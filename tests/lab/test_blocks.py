"""Synthetic tables with c′ = 10 kPa and φ′ = 30° at peak, and c′ = 0 and φ′ = 22° at residual."""

import click
import pytest
from click.testing import CliRunner

import viz
from viz.cli.prompts import pick
from viz.errors import InputError
from viz.lab.meaning.stated import any_stress, stated_stress

HEADER = "Specimen,Normal stress (kPa),Shear stress (kPa)\n"
PEAK = "A,50,38.9\nB,100,67.7\nC,200,125.5\n"
RESIDUAL = "D,50,20.2\nE,100,40.4\nF,200,80.8\n"


@pytest.mark.parametrize("parting", ["", "\n", HEADER, "\nResidual\n\n", ",,\nRestfestigkeit,,\n", "残余强度,,\n"])
def test_blocks_off_one_envelope_are_doubted_and_each_can_be_fitted(parting):
    text = HEADER + PEAK + parting + RESIDUAL
    [doubt] = [note for note in viz.read(text).misreadings if "blocks" in note]
    assert parting == HEADER or parting.strip(",\n") in doubt
    for remedy, strengths in zip(doubt.remedies, ([38.9, 67.7, 125.5], [20.2, 40.4, 80.8]), strict=True):
        tests = viz.read(text, **remedy.options)
        assert tests.shear_stress.tolist() == strengths
        assert not tests.misreadings


@pytest.mark.parametrize("parting", ["", "\n", HEADER, "Second batch,,\n"])
def test_blocks_on_one_envelope_are_not_doubted(parting):
    assert not viz.read(HEADER + PEAK + parting + "D,50,39.5\nE,100,67\nF,200,126\n").misreadings


def test_blocks_at_other_water_contents_are_not_doubted():
    rows = "10,50,65.7\n10,100,94.5\n10,200,152.3\n\n20,50,38.9\n20,100,67.7\n20,200,125.5\n"
    assert not viz.read(f"Water content (%),Normal stress (kPa),Shear stress (kPa)\n{rows}").misreadings


def test_specimens_listed_twice_are_doubted():
    rows = "A,50,38.9\nA,50,20.2\nB,100,67.7\nB,100,40.4\nC,200,125.5\nC,200,80.8\n"
    assert any("listed again" in note for note in viz.read(HEADER + rows).misreadings)


@pytest.mark.parametrize("row", ["c and phi,10,30,", "D,300,90,membrane leak"])
def test_a_marked_row_off_the_envelope_is_doubted(row):
    text = HEADER.replace("\n", ",Remarks\n") + PEAK.replace("\n", ",\n")
    [doubt] = [note for note in viz.read(f"{text}{row}\n").misreadings if note.startswith("Row 5 (")]
    assert viz.read(f"{text}{row}\n", **doubt.remedies[0].options).names == ("A", "B", "C")
    assert not viz.read(f"{text}D,300,183.2,repeated\n").misreadings


def test_specimens_in_columns_are_named_by_their_own_row():
    text = "Specimen,A,B,C\nDepth (m),2.1,2.3,2.5\nNormal stress (kPa),50,100,200\nShear stress (kPa),38.9,67.7,125.5\n"
    assert viz.read(text, drop="B").names == ("A", "C")


@pytest.mark.parametrize("title", ["", "Peak shear stress (kPa)\n"])
@pytest.mark.parametrize("header", ["s = {} kPa", "Shear stress at {} kPa suction (kPa)"])
def test_a_strength_column_for_each_suction_gets_no_guess(title, header):
    headers = ",".join(header.format(suction) for suction in (0, 100, 200))
    rows = "50,38.9,65.7,92.5\n100,67.7,94.5,121.3\n200,125.5,152.3,179.1\n"
    with pytest.raises(InputError, match="one under another"):
        viz.read(f"{title}Normal stress (kPa),{headers}\n{rows}")


@pytest.mark.parametrize(
    "text",
    [
        "Test,Cell pressure (kPa),Δu (kPa),Deviator stress (kPa)\nA,400,40,154.6\nB,500,80,274.6\nBack pressure,300\n",
        "Cell pressure (kPa),Deviator stress (kPa),,,\n400,234.6,,Back pressure (kPa),300\n500,434.6,,,\n",
    ],
)
def test_a_back_pressure_under_or_beside_the_table_is_doubted(text):
    assert any("Back pressure" in note for note in viz.read(text).misreadings)


def test_either_of_two_tables_can_be_read():
    text = HEADER + PEAK + "\nSpecimen,Shear stress (kPa),Normal stress (kPa)\nD,20.2,50\nE,40.4,100\n"
    with pytest.raises(InputError) as refusal:
        viz.read(text)
    first, second = (viz.read(text, **remedy.options) for remedy in refusal.value.message.remedies)
    assert (first.shear_stress.tolist(), second.shear_stress.tolist()) == ([38.9, 67.7, 125.5], [20.2, 40.4])


@pytest.mark.parametrize("written", ["1 000", "1\u00a0000", "1,000", "1'000"])
def test_thousands_in_a_title(written):
    assert stated_stress("suction", [f"Suction = {written} kPa"]) == any_stress([f"Imu {written} kPa"]) == 1000


def test_enter_with_no_default_says_why_it_asks_again():
    command = click.command()(lambda: click.echo(pick("Which?", {"one": "first", "two": "second"})))
    output = CliRunner().invoke(command, input="\n2\n").output
    assert "Enter alone chooses nothing" in output
    assert output.endswith("second\n")


def test_the_doubt_on_a_marked_row_goes_when_its_test_is_left_out(tmp_path):
    rows = "".join(
        f"{name},{stress},{10 + 0.6 * stress},\n" for name, stress in zip("ABCE", (50, 100, 200, 400), strict=True)
    )
    (tmp_path / "box.csv").write_text(
        f"Test,Normal stress (kPa),Shear stress (kPa),Remark\n{rows}D,300,90,membrane leak\n"
    )
    tests = viz.read(tmp_path / "box.csv")
    assert [len(each.misreadings) for each in (tests, tests.without("D"))] == [1, 0]
