"""Figures of pools, and overlays of many sets."""

import numpy as np
import pytest
from pdfs import pages
from pytest import approx

import viz
from viz.figures.registry import FIGURES


def boxes(count, **more):
    """On τ = 10 + σ/2, with the samples by turns 3 kPa over and under it."""
    stress = np.array([50, 100, 200])
    return [
        viz.Tests(
            name=f"BH{i} 2.00 m shear box", net_stress=stress, shear_stress=10 + stress / 2 + 3 * (-1) ** i, **more
        )
        for i in range(count)
    ]


def listed(figure):
    return [trace.name for trace in figure.data if trace.showlegend]


def test_the_key_counts_and_the_band_holds_the_line():
    figure = viz.mohr_circles(viz.pool(boxes(7)).without("BH6 2.00 m shear box"))
    assert "18 tests on 6 samples, 3 left out" in figure.layout.annotations[-1].text
    assert listed(figure) == ["95% confidence band on the mean", "Left out of the fit"]
    x, y = (np.array(figure.data[0][axis]).reshape(2, -1) for axis in "xy")
    assert (y[0] + y[1, ::-1]) / 2 == approx(10 + x[0] / 2, abs=1e-3)


@pytest.mark.parametrize("name", ["surface", "kf-surface", "contours", "circles", "kf", "suction", "chi", "predicted"])
def test_each_figure_marks_samples(name):
    sets = [
        viz.Tests(name=f"S{i} triaxial", suction=[0, 0, 99], sigma3=[50, 99, 50], deviator=[120 + i, 220, 190])
        for i in range(30)
    ]
    spec = FIGURES[name].build(viz.pool(sets), by_sample=True)
    assert {f"S{i}" for i in range(30)} <= set(listed(viz.figures.registry.to_figure(spec)))


def test_what_markers_cannot_do_is_said():
    assert "share a small dot" in str(viz.mohr_circles(viz.pool(boxes(32)), by_sample=True).layout.meta["notes"])
    assert "Only a pool" in str(viz.mohr_circles(boxes(1), by_sample=True).layout.meta["notes"])
    with pytest.raises(viz.InputError, match="Overlay fewer"):
        viz.mohr_circles(boxes(31))


@pytest.mark.parametrize("is_pool", [True, False])
def test_thirty_names_fit_one_column(is_pool):
    figure = viz.mohr_circles(viz.pool(boxes(30)) if is_pool else boxes(30), by_sample=is_pool)
    [page] = pages(viz.to_bytes(figure, "pdf", engine="matplotlib", width_mm=90))
    assert (page.clipped(), page.overlaps()) == ("", [])


def test_a_residual_set_is_named_as_one():
    figure = viz.mohr_circles({"A": boxes(1)[0], "B": boxes(2, is_residual=True)[1]})
    assert [name.partition(":")[0] for name in listed(figure)] == ["A", "B (residual)"]
