"""``stackga ui`` in headless Chromium. Screenshots are left in pytest's temporary folder."""

import re
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

import stackga
from support.waiting import free_port

pytestmark = pytest.mark.browser

PATIENCE_MS = 120_000
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
GAME = {"name": "cbsg", "grid": "ieee9", "gamma_a": 0.45, "gamma_d": 0.45}
SWEEP = {"game.gamma_a": [0.3, 0.75], "game.gamma_d": [0.15, 0.45]}


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "These tests need chromium on PATH."
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """What ``stackga ui`` prints, for a store with a run, a sweep and a robust defence."""
    folder = tmp_path_factory.mktemp("store")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        stackga.run({"game": GAME, "solver": "bpega"})
        stackga.run({"game": GAME, "solver": "cbbi", "sweep": SWEEP})
        stackga.run({"game": GAME, "solver": {"name": "rd", "inner": "cbbi"}})
    port = free_port()
    command = [sys.executable, "-m", "stackga", "ui", "--no-browser", "--port", str(port)]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as ui:
        try:
            printed = ui.stdout.readline().strip()
            assert printed.startswith(f"http://127.0.0.1:{port}/")
            yield printed
        finally:
            ui.terminate()


@pytest.fixture(scope="module")
def window(browser, address):
    """One for all the tests, since loading the UI takes most of their time."""
    page = browser.new_page(viewport={"width": 1800, "height": 1100})
    page.set_default_timeout(PATIENCE_MS)
    home, strays = address.split("#")[0], []

    def refuse(route):
        strays.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith(home), refuse)
    yield page
    assert strays == []


@pytest.fixture
def page(window, address, tmp_path):
    window.goto(address)
    yield window
    window.screenshot(path=tmp_path / "page.png")


def run_link(page, name):
    return page.get_by_role("grid").get_by_role("link", name=name)


def unfold(page, name):
    page.get_by_role("gridcell", name=name).get_by_role("button").click()


def open_tab(page, run, tab):
    run_link(page, run).click()
    page.get_by_role("tab", name=tab).click()


def test_it_lands_on_the_runs(page):
    expect(page.get_by_role("heading", name="Runs")).to_be_visible()
    for name in ("bpega on cbsg", "sweep of 4 cells", "rd on cbsg"):
        expect(run_link(page, name)).to_be_visible()


def test_cells_and_inner_solves_unfold_below_their_parents(page):
    cells = run_link(page, re.compile(r"gamma_a=.*gamma_d="))
    expect(run_link(page, "sweep of 4 cells")).to_be_visible()
    expect(cells).to_have_count(0)
    unfold(page, "sweep of 4 cells")
    expect(cells).to_have_count(4)
    unfold(page, "rd on cbsg")
    expect(run_link(page, "estimated")).to_be_visible()


def test_a_metric_is_drawn_as_a_curve(page):
    open_tab(page, "bpega on cbsg", "Model metrics")
    page.get_by_placeholder("Search metric charts").fill("leader_mean_fitness")
    expect(page.locator(".js-plotly-plot")).to_have_count(1)
    curve = page.locator(".js-plotly-plot .scatterlayer path.js-line").first
    expect(curve).to_be_visible()
    expect(curve).to_have_attribute("d", re.compile(r"M.*L.*L"))


@pytest.mark.parametrize(
    ("run", "image"),
    [("bpega on cbsg", "network.png"), ("sweep of 4 cells", "follower_utility.png")],
)
def test_a_plot_is_shown(page, run, image):
    open_tab(page, run, "Artifacts")
    page.get_by_text("plots", exact=True).click()
    page.get_by_text(image, exact=True).click()
    picture = page.locator("main img[src^='data:'], main img[src^='blob:']").first
    expect(picture).to_be_visible()
    page.wait_for_function("image => image.naturalWidth > 1000", arg=picture.element_handle())
