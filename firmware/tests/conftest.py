"""Fixtures of the browser tests."""

import shutil

import pytest
from browser_screen import SIZES, Screen, demo
from playwright.sync_api import sync_playwright

_QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
# The first two render an unseen address bar, for a second of each context's time. The flag replaces
# Playwright's own, so the rest are those of its choices that bear on these tests.
_FEATURES_OFF = (
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,AimEnabled,PaintHolding,"
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,"
    "HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,"
    "OptimizationHints,PreconnectToSearch"
)


@pytest.fixture(scope="module")
def chromium():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if (path := next(found, None)) is None:
        pytest.skip("The browser tests need Chromium on PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*_QUIET, _FEATURES_OFF])


@pytest.fixture(scope="session")
def new_demo_folder(tmp_path_factory):
    """A first start calibrates the simulated bomb, so that is done once and copied."""
    folder = tmp_path_factory.mktemp("new-demo")
    with demo(folder):
        pass
    return folder


@pytest.fixture
def demo_folder(chromium, new_demo_folder, tmp_path):
    return shutil.copytree(new_demo_folder, tmp_path / "demo")


@pytest.fixture(params=list(SIZES))
def demo_screen(request, chromium, demo_folder):
    with demo(demo_folder) as address, Screen(chromium, address, request.param) as screen:
        yield screen


@pytest.fixture(params=list(SIZES))
def unhurried_screen(request, chromium, demo_folder):
    """For flows that never wait for the rig, which then takes next to no processor time."""
    with demo(demo_folder, speed=1) as address, Screen(chromium, address, request.param) as screen:
        yield screen
