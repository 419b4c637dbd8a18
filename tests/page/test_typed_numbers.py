"""Every box of the page reads numbers by one rule, and the command's lists keep their own."""

import random

import pytest

import viz
from viz.figures.options import OPTIONS, parse_option, typed_option
from viz.typed_numbers import box_text, parse_number, parse_numbers, typed_numbers


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("0,1", [0.1]),
        ("88,9", [88.9]),
        ("0,500", [0.5]),
        (",5", [0.5]),
        ("−0,25", [-0.25]),
        ("1,5e3", [1500]),
        ("0,5; 0,9", [0.5, 0.9]),
        ("0,5;0,9", [0.5, 0.9]),
        ("0,5, 0,9", [0.5, 0.9]),
        ("0.5,1", [0.5, 1]),
        ("50, 200", [50, 200]),
        ("50,200,150", [50, 200, 150]),
        ("10,70,300", [10, 70, 300]),
        ("50 , 200,", [50, 200]),
        (" 10 70\t300 ", [10, 70, 300]),
    ],
)
def test_a_list_box_reads(text, numbers):
    assert typed_numbers(text, "It") == numbers


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("1,000", "1000 or 1.000"),
        ("50,200", "50200 or 50.200 or 50; 200"),
        ("1,000,000", "1000000 or 1; 000; 000 or 1.000; 000"),
        ("0,5,0,9", "0; 5; 0; 9 or 0.5; 0.9"),
        ("1.200,5", "1200.5 or 1.200; 5"),
        ("1 000", "1000 or 1; 000"),
        ("50 ,2", "50; 2 or 50; 0.2"),
    ],
)
def test_what_reads_in_two_ways_is_refused_with_readings_that_can_be_typed(text, readings):
    with pytest.raises(viz.InputError) as refused:
        typed_numbers(f"7; {text}", "It")
    assert str(refused.value) == f"It: {text} may be {readings}. Write one of those."
    assert all(typed_numbers(reading, "It") for reading in readings.split(" or "))


@pytest.mark.parametrize("text", ["", " ; ", ",", "x", "1,x", "1,,2", "nan", "1e999", "50 kPa", "1.2.3", None])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(viz.InputError, match="takes numbers"):
        typed_numbers(text, "It")


def outcome(read, text):
    try:
        return read(text, "It")
    except viz.InputError:
        return None


@pytest.mark.parametrize("seed", range(5))
def test_numbers_are_read_as_they_were_meant_or_refused_and_what_is_shown_reads_back(seed):
    pick = random.Random(seed)
    for _ in range(400):
        count = pick.randint(1, 4)
        numbers = [round(pick.uniform(-1, 9) * 10 ** pick.randint(-6, 8), pick.randint(0, 9)) for _ in range(count)]
        assert typed_numbers(box_text(numbers), "It") == numbers
        mark, between = pick.choice(".,"), pick.choice([";", "; ", " ", ", ", " ; "])
        words = [box_text([number]).replace(".", mark) for number in numbers]
        alone = [outcome(parse_number, word) for word in words]
        assert all(read in (number, None) for read, number in zip(alone, numbers, strict=True))
        assert mark == "," or None not in alone
        assert outcome(typed_numbers, between.join(words)) == (None if None in alone else numbers)


def test_whatever_a_single_box_takes_a_list_box_takes_as_the_same_number():
    pick = random.Random(0)
    for _ in range(20_000):
        text = "".join(pick.choices("0015,,. -", k=pick.randint(1, 7)))
        if (found := outcome(typed_numbers, text)) and len(found) == 1:
            assert outcome(parse_number, text) == found[0], text
        else:
            assert not found or outcome(parse_number, text) is None, text


@pytest.mark.parametrize("name", [name for name, option in OPTIONS.items() if option.kind == "numbers"])
def test_only_the_page_takes_the_comma_of_a_list_as_decimal(name):
    assert (typed_option(name, "0,1"), typed_option(name, [0, 1]), typed_option(name, " ")) == ([0.1], [0, 1], None)
    assert parse_option(name, "0,1") == parse_numbers("0,1", name) == [0, 1]
    assert parse_option(name, "50,200,150") == [50, 200, 150]
