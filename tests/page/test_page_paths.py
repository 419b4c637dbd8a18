"""Ideal paths in the explorer, in a real browser."""

from explorer import settle
from playwright.sync_api import expect


def test_a_typed_path_plays_to_failure_and_leaves_nothing_behind(user):
    page = user.page

    def type_paths(text):
        if not page.locator("#option-path").is_visible():
            user.click("#options > summary")
        page.fill("#option-path", text)
        page.press("#option-path", "Enter")
        settle(page)

    type_paths("drained; constant-water=0.2")
    expect(page.locator("#reading-sheared")).to_have_text("100 %")
    page.press("#play", "Enter")
    expect(page.locator("#reading-sheared")).not_to_have_text("100 %")
    expect(page.locator("#play")).to_have_text("Play", timeout=20_000)
    expect(page.locator("#reading-sheared")).to_have_text("100 %")
    settle(page)
    type_paths("")
    expect(page.locator("#play")).to_have_count(0)
    expect(page.locator("body")).not_to_contain_text("needs an ideal path")


def test_a_slider_that_is_moved_during_play_stops_it_where_it_is(user):
    page = user.page
    page.evaluate("unsatviz.act({do: 'option', key: 'path', value: 'drained'})")
    settle(page)
    page.press("#play", "Enter")
    expect(page.locator("#reading-sheared")).not_to_have_text("100 %")
    page.press("#slide-phi input", "PageUp")
    expect(page.locator("#play")).to_have_text("Play")
    settle(page)
    place = float(page.input_value("#cut-sheared-input"))
    assert (place < 100, page.inner_text("#reading-sheared")) == (True, f"{place:g} %")
