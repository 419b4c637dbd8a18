"""A small drag in the explorer, before and after the true sheet arrives."""

import browsing
import numpy as np
from explorer import settle
from pytest import approx

browser, url, user = browsing.browser, browsing.url, browsing.user


def test_a_small_drag_keeps_the_textbook_view_and_the_key_in_its_corner(user):
    def corners():
        return np.array(user.plot("unsatviz.plots.viewer(plot).data.scenes[0].corners"))

    def key_place():
        """Across from the shear axis, and down the window, in pixels."""
        box = user.page.locator("#main-plot svg > g", has_text="c′ =").first.bounding_box()
        return box["x"] - user.on_screen(0, 0)[0], box["y"]

    eye, before = user.eye, corners()
    place = key_place()
    user.drag((1100, 300), (1110, 306))
    settle(user.page)
    after = corners()
    assert user.eye != approx(eye, abs=0.02)
    assert (after[1, 1], after[3, 0]) == approx((after[0, 1], after[0, 0])), "the front is still square to the page"
    assert after[1, 0] - after[0, 0] == approx(before[1, 0] - before[0, 0], rel=0.1)
    assert key_place() == approx(place, abs=5)
    user.click("#views button:has-text('Textbook')")
    assert user.eye == approx(eye, abs=1e-3)
