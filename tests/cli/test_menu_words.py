from viz.cli.asking import _worded
from viz.messages import Remedy


def test_a_column_that_goes_by_its_number_is_shown_with_its_header():
    labels = ["Suction (kPa)", "Normal stress (kPa)"]
    assert (
        _worded(Remedy(columns={"net_stress": "2"}), labels) == "column 2, 'Normal stress (kPa)', is the normal stress"
    )


def test_a_bare_flag_is_put_in_words():
    assert _worded(Remedy(undrained=True), []) == "The tests are unconfined or undrained (--undrained)"
