"""The explorer opens and works in a browser that stores nothing, and says that work is not being kept."""

import json
import os

import pytest
from browsing import User
from choreographer.browsers import Chromium
from explorer import FLAGS, settle
from playwright.sync_api import expect

REFUSED = "Object.defineProperty(window, '{}', {{get() {{ throw new DOMException('Denied', 'SecurityError'); }}}})"
FAULTS = {
    "no IndexedDB": REFUSED.format("indexedDB"),
    "full sessionStorage": "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }",
}


def works_and_warns(user):
    settle(user.page)
    user.type("#parameter-phi", "27")
    assert "27.0°" in user.key
    expect(user.page.locator("#not-kept")).to_contain_text("not keeping your work")
    user.click("#undo")
    assert "27.0°" not in user.key


@pytest.mark.browser
def test_with_site_data_blocked_in_the_browsers_settings(playwright, url, pictures, tmp_path):
    (tmp_path / "Default").mkdir()
    settings = {"profile": {"default_content_setting_values": {"cookies": 2}}}
    (tmp_path / "Default" / "Preferences").write_text(json.dumps(settings))
    path = os.environ.get("BROWSER_PATH") or Chromium.find_browser(skip_local=False)
    context = playwright.chromium.launch_persistent_context(tmp_path, executable_path=path, args=FLAGS)
    with context, User(context, url, pictures) as user:
        for store in ("localStorage", "sessionStorage"):
            assert user.page.evaluate(f"try {{ {store} }} catch (error) {{ error.name }}") == "SecurityError"
        works_and_warns(user)
        user.shot("not-kept")
        assert user.page.evaluate("document.documentElement.scrollHeight <= innerHeight")
        assert json.loads(user.download("study").read_text("utf-8"))
        user.click("#present")
        user.click("#present-leave")
        expect(user.page.locator("header")).to_be_visible()


@pytest.mark.parametrize("fault", FAULTS)
def test_with_one_store_out_of_use(browser, url, fault):
    with browser.new_context() as context:
        context.add_init_script(FAULTS[fault])
        with User(context, url, None) as user:
            works_and_warns(user)


def test_with_a_full_quota(browser, url):
    with browser.new_context() as context:
        tools, origin = context.new_cdp_session(context.new_page()), url.rstrip("/")
        tools.send("Storage.overrideQuotaForOrigin", {"origin": origin, "quotaSize": 1})
        with User(context, url, None) as user:
            works_and_warns(user)


def test_site_data_that_is_cleared_under_the_page_stops_no_edit(user, url):
    user.type("#parameter-phi", "25")
    expect(user.page.locator("#not-kept")).to_be_hidden()
    tools = user.page.context.new_cdp_session(user.page)
    tools.send("Storage.clearDataForOrigin", {"origin": url.rstrip("/"), "storageTypes": "all"})
    works_and_warns(user)
