"""WebKitGTK, which shares its engine with Safari, on a display of its own."""

import contextlib
import os
import shutil
import subprocess

import pytest

pytest.importorskip("selenium")

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

ENTER = webdriver.Keys.ENTER
IS_INSTALLED = all(map(shutil.which, ["WebKitWebDriver", "Xvfb"]))


@contextlib.contextmanager
def _display():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


@contextlib.contextmanager
def launch(folder):
    """The browser keeps its caches and downloads in `folder`."""
    with _display() as display:
        settings = {"DISPLAY": display, "GDK_BACKEND": "x11", "HOME": str(folder), "NO_AT_BRIDGE": "1"}
        service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=os.environ | settings)
        with webdriver.WebKitGTK(options=webdriver.WebKitGTKOptions(), service=service) as driver:
            driver.set_window_rect(0, 0, 1300, 800)
            yield driver


def wait_for(driver, expression):
    return WebDriverWait(driver, 60, 0.1).until(lambda _: driver.execute_script(f"return {expression}"), expression)


def find(driver, selector):
    return WebDriverWait(driver, 60, 0.1).until(lambda _: driver.find_element("css selector", selector), selector)


def drag(driver, selector, across, down=0):
    """From the middle of an element."""
    actions = webdriver.ActionChains(driver, duration=50).click_and_hold(find(driver, selector))
    for _ in range(4):
        actions.move_by_offset(across // 4, down // 4)
    actions.release().perform()
