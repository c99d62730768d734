"""``stackga ui`` in headless Chromium. Screenshots are left in pytest's temporary folder."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import stackga
from stackga.output.tracking.server import landing_page
from stackga.output.tracking.store import Store
from stackga.studies.compare.present.variant_runs import VariantRuns
from support.ones import OPERATORS, ones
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
DUEL = "support.duel:Duel"
COMPARE = {
    "seeds": 3,
    "evaluations": 1000,
    "variants": {"paper": {}, "creep": {"mutation": "creep"}},
}
SPECS = {
    "bpega on cbsg ieee9: mutation=creep": {
        "game": GAME,
        "solver": {"name": "bpega", "mutation": "creep"},
    },
    "rd on Duel: inner=cbbi": {"game": DUEL, "solver": {"name": "rd", "inner": "cbbi"}},
    "rd on Duel #2: inner=cbbi": {"game": DUEL, "solver": {"name": "rd", "inner": "cbbi"}},
    "gamma_a 0.6/0.75 × gamma_d 0.45/0.75": {
        "game": GAME,
        "solver": "cbbi",
        "sweep": {"game.gamma_a": [0.6, 0.75], "game.gamma_d": [0.45, 0.75]},
    },
    "paper vs creep": {"game": GAME, "solver": "bpega", "compare": COMPARE},
    # These two fill the 100 runs that the table loads.
    "prize 0..54": {"game": DUEL, "sweep": {"game.prize": list(range(55))}},
    "seed 0..54": {"game": DUEL, "sweep": {"seed": list(range(55))}},
}


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "These tests need chromium on PATH."
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("store")


@pytest.fixture(scope="module")
def address(folder):
    """What ``stackga ui`` prints, for a store with seven studies."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for spec in SPECS.values():
            (stackga.compare if "compare" in spec else stackga.run)(spec)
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
    page = browser.new_context(viewport={"width": 1900, "height": 1100}).new_page()
    page.context.set_default_timeout(PATIENCE_MS)
    home, strays = address.split("#")[0], []

    def refuse(route):
        strays.append(route.request.url)
        route.abort()

    page.context.route(lambda url: not url.startswith(home), refuse)
    yield page
    assert strays == []


@pytest.fixture
def page(window, address, tmp_path):
    window.goto("about:blank")  # A saved view applies when the page loads.
    window.goto(address)
    yield window
    window.screenshot(path=tmp_path / "page.png")


def run_link(page, name):
    return page.get_by_role("grid").get_by_role("link", name=name)


def follow(page, name):
    """A description's links open in a new tab."""
    with page.context.expect_page() as opened:
        page.get_by_role("link", name=name).click()
    return opened.value


def open_tab(page, run, tab):
    run_link(page, run).click()
    page.get_by_role("tab", name=tab).click()


def assert_shows_the_studies(page):
    for name in SPECS:
        expect(run_link(page, name)).to_be_visible()
    for text in ("55 proven optimal", "heuristic, not proven"):
        expect(page.get_by_role("gridcell", name=text, exact=True).first).to_be_visible()
    expect(page.get_by_role("columnheader", name="leader_utility").first).to_be_visible()


def test_it_lands_on_every_study_with_its_verdict(page):
    assert_shows_the_studies(page)


def test_a_study_has_its_verdict_and_leads_to_its_cells(page):
    run_link(page, "gamma_a 0.6/0.75").click()
    expect(page.get_by_text("4 proven optimal. The leader gets")).to_be_visible()
    with follow(page, "Show its runs") as cells:
        expect(run_link(cells, re.compile(r"gamma_a=.*gamma_d=.*\d$")).first).to_be_visible()


def test_the_curves_come_first(page):
    open_tab(page, "bpega on cbsg ieee9: mutation", "Model metrics")
    first = page.locator(".js-plotly-plot").first.locator(".scatterlayer path.js-line").first
    expect(first).to_have_attribute("d", re.compile(r"M.*L"))
    page.get_by_placeholder("Search metric charts").fill("curves/leader_mean_fitness")
    expect(page.locator(".js-plotly-plot")).to_have_count(1)
    curve = page.locator(".js-plotly-plot .scatterlayer path.js-line").first
    expect(curve).to_be_visible()
    expect(curve).to_have_attribute("d", re.compile(r"M.*L.*L"))


@pytest.mark.parametrize(
    ("run", "image"),
    [
        ("bpega on cbsg ieee9: mutation", "network.png"),
        ("gamma_a 0.6/0.75", "follower_utility.png"),
    ],
)
def test_a_plot_is_shown(page, run, image):
    open_tab(page, run, "Artifacts")
    page.get_by_text("plots", exact=True).click()
    page.get_by_text(image, exact=True).click()
    picture = page.locator("main img[src^='data:'], main img[src^='blob:']").first
    expect(picture).to_be_visible()
    page.wait_for_function("image => image.naturalWidth > 1000", arg=picture.element_handle())


def test_a_plain_mlflow_ui_leads_to_the_studies(page, address):
    page.goto(re.sub(r"viewStateShareKey=[^&]*&", "", address))
    page.get_by_role("link", name="Show the studies alone").wait_for()
    with follow(page, "Show the studies alone") as studies:
        assert_shows_the_studies(studies)


def assert_shares_a_chart(page, metric, variants):
    page.get_by_placeholder("Search metric charts").fill(metric)
    expect(page.locator(".js-plotly-plot")).to_have_count(1)
    lines = page.locator(".js-plotly-plot .scatterlayer path.js-line[d*='L']")
    expect(lines).to_have_count(2 * variants)  # MLflow draws each curve smoothed and as it is.


@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
def test_a_benchmark_is_followed_as_it_runs(window, address, folder, tmp_path, monkeypatch):
    monkeypatch.chdir(folder)
    monkeypatch.setenv("STACKGA_CACHE_DIR", str(tmp_path / "cache"))
    Path("own.py").write_text(OPERATORS)
    on_run, pages, name = VariantRuns.on_run, [], "rise, fall vs stock"

    def look_halfway(self, slot, run):
        on_run(self, slot, run)
        if (slot.game, slot.seed, slot.variant) == (1, 1, "placebo"):
            window.goto("about:blank")
            window.goto(address.split("#")[0] + landing_page(Store())[1:])
            run_link(window, name).click()
            pages.append(follow(window, "Show the variants' curves"))
            for metric in ("so_far/mean_regret", "regret_by_family/small"):
                assert_shares_a_chart(pages[0], metric, 4)
            pages[0].get_by_placeholder("Search metric charts").fill("")
            expect(pages[0].locator(".js-plotly-plot").nth(1)).to_be_visible()
            pages[0].screenshot(path=tmp_path / "running.png")

    monkeypatch.setattr(VariantRuns, "on_run", look_halfway)
    monkeypatch.setattr("stackga.studies.compare.present.variant_runs._FLUSH_SECONDS", 0)
    suite = [{**ones(30)[0], "family": "small"}, {**ones(40)[0], "family": "large"}]
    stackga.benchmark(
        "own.py:rise", "own.py:fall", suite=suite, seeds=5, evaluations=400, workers=1
    )

    with pages[0] as charts:  # It refreshes itself.
        assert_shares_a_chart(charts, "curves/regret", 4)
        charts.get_by_placeholder("Search metric charts").fill("")
        expect(charts.locator(".js-plotly-plot").nth(1)).to_be_visible()
        charts.screenshot(path=tmp_path / "finished.png")
    window.reload()
    window.get_by_role("link", name="Show the variants' curves").click(trial=True)
    window.screenshot(path=tmp_path / "parent.png")
    window.goto("about:blank")
    window.goto(address.split("#")[0] + landing_page(Store())[1:])
    expect(window.get_by_role("gridcell", name="rise (better); fall (")).to_be_visible()
    window.get_by_role("row").filter(has_text=name).get_by_role("button").first.click()
    window.screenshot(path=tmp_path / "list.png")
    for verdict in ("baseline", "better"):
        expect(window.get_by_role("gridcell", name=verdict, exact=True).first).to_be_visible()
