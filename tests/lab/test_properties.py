"""What a test has beside its stresses: its void ratio, strain, stiffness and dilation."""

import numpy as np
import pytest

import viz
from viz.lab.meaning.headers import meaning_of


def made(name, **more):
    known = {"void_ratio": [0.7, 0.6], "strain": [2, 3], "e50": [9e3, 12e3], "dilation": [8, np.nan]}
    return viz.Tests(name=name, sigma3=[50, 100], deviator=[110, 210], **known | more)


def test_properties_follow_their_tests_through_a_subset_and_a_pool():
    pooled = viz.pool(made("A").subset(np.array([False, True])), made("B", void_ratio=np.nan).without(0))
    np.testing.assert_equal(pooled.void_ratio, [0.6, np.nan, np.nan])
    np.testing.assert_equal(pooled.strain, [3, 2, 3])
    np.testing.assert_equal(pooled.e50, [12e3, 9e3, 12e3])
    np.testing.assert_equal(pooled.dilation, [np.nan, 8, np.nan])


def test_critical_strengths_pool_only_with_their_like():
    assert viz.pool(made("A", is_critical=True), made("B", is_critical=True)).strength == "triaxial critical"
    with pytest.raises(viz.InputError, match="1 triaxial and 1 triaxial critical"):
        viz.pool(made("A"), made("B", is_critical=True))


@pytest.mark.parametrize("header", ["Void ratio", "e", "e [-]", "Voids ratio, e", "Porenzahl", "Índice de vazios"])
def test_headers_of_a_void_ratio(header):
    assert meaning_of(header) == ("void_ratio",)


@pytest.mark.parametrize("header", ["E (MPa)", "e (%)", "e0", "Initial void ratio"])
def test_headers_that_are_no_void_ratio_at_failure(header):
    assert "void_ratio" not in meaning_of(header)


def test_a_table_of_results_gives_its_void_ratios_and_strains(tmp_path):
    file = tmp_path / "peat.csv"
    file.write_text("sigma3,deviator,Void ratio,Strain at failure (%)\n50,110,4.2,3\n100,210,,5\n200,400,3.1,8\n")
    tests = viz.read(file, layout="results")
    np.testing.assert_equal(tests.void_ratio, [4.2, np.nan, 3.1])
    np.testing.assert_allclose(tests.strain, [3, 5, 8])
