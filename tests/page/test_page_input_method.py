"""The key that confirms or cancels Chinese or Japanese input does nothing else."""

from explorer import settle
from playwright.sync_api import expect

WORD = "粘土"


def compose(user):
    """Ends a real composition with each key, in Chrome's order of events and then in Safari's."""
    tools = user.page.context.new_cdp_session(user.page)
    for key in ("Escape", "Enter"):
        press = (
            "Input.dispatchKeyEvent",
            {"type": "rawKeyDown", "key": key, "code": key, "windowsVirtualKeyCode": 229},
        )
        end = ("Input.insertText", {"text": WORD})
        if key == "Escape":
            end = ("Input.imeSetComposition", {"text": "", "selectionStart": 0, "selectionEnd": 0})
        for steps in ((press, end), (end, press)):
            tools.send("Input.imeSetComposition", {"text": "ねんど", "selectionStart": 3, "selectionEnd": 3})
            for step in steps:
                tools.send(*step)
    settle(user.page)


def check_box_stays_open(user, box):
    box.fill("")
    answers = user.page.get_attribute("body", "data-settled")
    compose(user)
    expect(box).to_be_focused()
    expect(box).to_have_value(2 * WORD)
    assert user.page.get_attribute("body", "data-settled") == answers


def test_no_editor_box_cell_menu_or_dialog_takes_the_input_methods_key(user):
    page = user.page
    user.text("stress-axis").click()
    check_box_stays_open(user, page.locator("#editor-text"))
    page.keyboard.press("Enter")
    settle(page)
    assert 2 * WORD in user.key

    user.click("#report > summary")
    user.click("#report-contents > summary")
    check_box_stays_open(user, page.locator("#report-contents input[type=text]").first)
    page.keyboard.press("Escape")
    expect(page.locator("#report")).not_to_have_attribute("open", "")
    settle(page)

    user.click("#tab-table")
    page.locator("#table-grid [row-id='1'] [col-id=c0]").dblclick()
    check_box_stays_open(user, page.locator("#table-grid .ag-cell input[type=text]"))
    page.keyboard.press("Escape")

    user.click("#export-open")
    check_box_stays_open(user, page.locator("#export-width_mm"))
    page.fill("#export-width_mm", "")
    page.keyboard.press("Escape")
    expect(page.locator("#export-dialog")).to_be_hidden()
