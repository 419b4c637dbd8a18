"""The explorer's presentation mode, in a real browser."""

import pytest
from browsing import User
from explorer import settle
from playwright.sync_api import expect

TITLE_PIXELS = """(() => {
  const title = [...plot.querySelectorAll("svg > g")].find(text => text.textContent.startsWith("Net normal"));
  return title.getBoundingClientRect().width;
})()"""


def present(user):
    user.page.press("#present", "Enter")
    expect(user.page.locator("#present-leave")).to_be_visible()
    settle(user.page)


def assert_in_view(user, *selectors):
    for selector in selectors:
        expect(user.page.locator(selector).first).to_be_in_viewport(ratio=0.98)


@pytest.mark.parametrize("size", [(1920, 1080), (1024, 768), (390, 844), (844, 390)], ids=str)
def test_the_figure_its_sliders_and_its_doubts_fill_the_screen(browser, url, pictures, size):
    with User(browser, url, pictures, size) as user:
        page = user.page
        settle(page)
        usual = user.plot(TITLE_PIXELS)
        present(user)
        user.shot(f"presenting-{size[0]}")
        assert user.plot(TITLE_PIXELS) > {1920: 1.9, 1024: 1.3}.get(size[0], 1) * usual
        assert page.locator("button:visible, select:visible").all_inner_texts() == ["Leave"]
        assert_in_view(user, "#main-plot", ".badge.fitted", "#slide-cohesion-input", "#parameter-phi_b")

        user.click("#present-leave")
        user.choose("#figure", "wetting")
        present(user)
        user.type("#parameter-phi_b", "28")
        user.shot(f"presenting-wetting-{size[0]}")
        assert_in_view(user, "#main-plot", "#play", ".badge.by-hand", "#presented-doubts li")
        if size[0] > 500:
            assert_in_view(user, "#side-plot")
        else:  # The scene has a phone's whole width.
            assert page.locator("#main-plot svg").first.bounding_box()["width"] > 340
        assert page.evaluate("(({scrollWidth: x, scrollHeight: y}) => [x, y])(document.documentElement)") == list(size)


def test_it_works_by_keyboard_and_is_no_step_for_undo(user):
    page = user.page
    present(user)
    expect(page.locator("#undo")).to_have_attribute("aria-disabled", "true")
    expect(page.locator("#main-plot")).to_be_focused()
    reached = []
    for _ in range(6):
        page.keyboard.press("Shift+Tab")
        reached.append(page.evaluate("document.activeElement.id"))
    assert reached[-1] == "slide-cohesion-input"
    page.keyboard.press("PageUp")
    settle(page)
    expect(page.locator(".badge")).to_have_text("Set by hand")
    page.keyboard.press("Escape")
    expect(page.locator("#present")).to_be_focused()
    user.click("#undo")
    expect(page.locator(".badge.fitted")).to_be_visible()
    expect(page.locator("#present-leave")).to_be_hidden()


def test_wetting_plays_and_the_end_of_the_full_screen_ends_the_mode(user):
    page = user.page
    user.choose("#figure", "wetting")
    present(user)
    start = page.inner_text("#reading-cut_suction")
    page.press("#play", "Enter")
    expect(page.locator("#reading-cut_suction")).not_to_have_text(start)
    expect(page.locator("#play")).to_have_text("Play")
    settle(page)
    page.evaluate("document.exitFullscreen()")
    expect(page.locator("#present")).to_be_visible()


def test_it_sets_the_journal_size_aside_outlasts_a_reload_and_offers_the_way_back_from_a_turn(user):
    page = user.page
    user.click("#on-paper")
    present(user)
    page.reload()
    settle(page)
    expect(page.locator("#main-plot.on-paper")).to_have_count(0)
    user.drag((500, 300), (400, 330))
    settle(page)
    user.click("#views button:visible")
    expect(page.locator("#views button:visible")).to_have_count(0)
    user.click("#present-leave")
    expect(page.locator("#main-plot.on-paper")).to_be_visible()


def test_a_fit_in_doubt_with_many_sliders_stays_in_doubt(browser, url, pictures):
    with User(browser, url, pictures, (1024, 768)) as user:
        settle(user.page)
        user.choose("#model", "per-level")
        user.click("#hold-phi_1")
        user.type("#parameter-phi_1", "50")
        present(user)
        user.shot("presenting-doubt")
        assert_in_view(user, ".badge.failed", "#doubts li")
