"""Drives `tsrepro ui` in headless Chromium, over a small real sweep."""

import os
import re
import shutil
import socket
import subprocess
import sys
from itertools import islice
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.common import StaleElementReferenceException
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

TSREPRO = Path(sys.executable).with_name("tsrepro")
SHOTS = Path(__file__).parents[2] / "build/screenshots"
COMMANDS = [
    "-m dataset=logistic model=lstm trainer=grow_prune scenario=phases scenario.parts=4 experiment=cqso",
    "-m paper=cqso table=11 repeats=2 paper.sweeps.recurrent.grid.model=[elman] hydra/launcher=basic",
    "sync",
    "-m dataset=airline model=elman model.hidden=2,4,8 trainer.rate=0.01,0.1 repeats=5",
]
FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
FILTER = "params.dataset = 'airline' and params.model = 'elman' and params.scenario = 'sliding_1'"


@pytest.fixture(scope="module")
def links(tmp_path_factory):
    """The links that `ui` prints, by label, and as `sweep` the one that the last sweep printed."""
    folder = tmp_path_factory.mktemp("dashboard")
    for command in COMMANDS:
        done = subprocess.run([TSREPRO, *command.split()], cwd=folder, check=True, capture_output=True, text=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    [printed] = re.findall(r"http://127\.0\.0\.1:5000(\S+)", done.stdout + done.stderr)
    with subprocess.Popen([TSREPRO, "ui", f"port={port}"], cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            lines = islice(server.stdout, 6)  # the first link, two experiments, and three sweeps
            yield dict(line.strip().split(": ") for line in lines) | {"sweep": f"http://127.0.0.1:{port}{printed}"}
        finally:
            server.terminate()


class Page:
    def __init__(self, driver):
        self.driver, self.until = driver, WebDriverWait(driver, 40, 0.3, [StaleElementReferenceException]).until

    def find(self, selector):
        by = "xpath" if selector.startswith("/") else "css selector"
        return self.until(
            lambda driver: [each for each in driver.find_elements(by, selector) if each.is_displayed()], selector
        )[0]

    def click(self, selector):
        self.find(selector).click()

    def shows(self, *texts):
        return self.until(
            lambda _: all(text in self.find("body").get_attribute("textContent") for text in texts), texts
        )

    def search(self, query):
        box = self.find("input[placeholder^='metrics.rmse']")
        box.send_keys(Keys.CONTROL, "a")
        box.send_keys(query, Keys.ENTER)

    def open(self, link):
        self.driver.get("about:blank")
        self.driver.get(link)

    def column(self, name):
        """Its texts, from the top row down."""
        self.find(selector := f"[col-id='{name}'][role=gridcell]")
        cells = self.driver.find_elements("css selector", selector)
        return [cell.text for cell in sorted(cells, key=lambda cell: cell.location["y"])]

    def artifact(self, name):
        self.click("//*[@role='tab'][contains(., 'Artifacts')]")
        self.click(f"//*[text()='{name}']")

    def keep(self, name):
        SHOTS.mkdir(parents=True, exist_ok=True)
        self.driver.save_screenshot(SHOTS / f"{name}.png")


@pytest.fixture
def page(links, monkeypatch, request):
    monkeypatch.setenv("SE_OFFLINE", "true")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in [*FLAGS.split(), "disable-sync", "window-size=1750,900", *["no-sandbox"] * (os.getuid() == 0)]:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        page = Page(driver)
        driver.get(links["cqso"])
        page.click("[data-component-id='mlflow.assistant.chat_panel.close']")
        page.click("[data-component-id='mlflow.experiment_page.shared_view.dismiss']")
        yield page
        page.keep(request.node.name)


def test_every_link_of_ui_lands_on_runs(page, links):
    for link in set(links.values()):
        page.open(link)
        assert page.find("//a[contains(@href, '/runs/')][contains(., '=')]").text  # a job, and not its sweep alone
    assert links["Dashboard"] == links["sweep"]


def test_a_sweeps_link_opens_on_its_runs_by_score_with_the_swept_settings(page, links):
    page.open(links["sweep"])
    page.click("[data-component-id='mlflow.experiment_page.shared_view.dismiss']")
    page.shows("7 matching runs", "model.hidden=8 trainer.rate=0.1", "Compare jobs by")
    *scores, _ = page.column("metrics.`score`")  # the last row is the sweep's own
    assert list(map(float, scores)) == sorted(map(float, scores))
    assert sorted(page.column("params.`model.hidden`")[:6]) == list("224488")
    assert page.find("[col-id='params.`trainer.rate`']").location["x"] < page.find("[col-id*='`mse`']").location["x"]


def test_a_job_has_its_model_and_dataset_and_its_sweep_shows_its_page(page, links):
    page.open(links["sweep"])
    page.click("//a[.='model.hidden=2 trainer.rate=0.1']")
    page.shows("pyfunc", "Register model", "airline (", "mse_std")
    page.click("//a[contains(., 'by model.hidden')]")
    page.shows("6 jobs, of which 0 failed")
    page.artifact("index.html")
    page.driver.switch_to.frame(page.find("iframe"))
    assert page.until(lambda _: page.find("img").get_property("naturalWidth") > 300)


def test_a_table_is_its_runs_description(page):
    page.search("tags.kind = 'table' and tags.table = '11'")
    page.click("//a[starts-with(., 'Table 11')]")
    page.click("//*[text()='Show more']")
    assert "Elman" in page.find("//table[contains(., 'G_E')]").text


def test_runs_are_filtered_by_group_and_have_the_published_value_beside_ours(page):
    page.search(f"{FILTER} and params.trainer = 'cqso'")
    page.shows("1 matching run", "cmf_test_published")
    assert page.find("[col-id='metrics.`cmf_test_published`'][role=gridcell]").text.startswith("0.00")
    page.search("params.dataset = 'airline' and params.scenario = 'sliding_1'")
    page.shows("trainer=rprop", "seasonal_naive")


def test_runs_are_compared_on_errors_and_time(page):
    page.search("params.model LIKE '%l%m%' and params.trainer != 'pso'")
    page.shows("7 matching runs")
    page.click(".ag-header-select-all .ag-checkbox-input-wrapper")
    page.click("//button[.//span[text()='Compare']]")
    page.shows("Comparing 7 Runs")
    seen = set()

    def scrolled_past_all(driver):  # the table draws only the rows in view
        seen.update(page.find("body").text.splitlines())
        driver.execute_script("document.querySelectorAll('.ReactVirtualized__Grid').forEach(e => e.scrollBy(0, 200))")
        return seen >= {"mse", "cmf_test", "owa", "elapsed_seconds"}

    assert page.until(scrolled_past_all)


def test_curves_are_overlaid(page):
    page.search(FILTER)
    page.shows("3 matching runs")
    page.click("label:has(input[value=CHART])")
    page.find("input[placeholder='Search metric charts']").send_keys("curve/test_mse")
    page.shows(*(f"trainer={trainer} (reconstructed) (curve/test_mse)" for trainer in ("rprop", "pso", "cqso")))
    assert page.find(".js-plotly-plot").size["height"] > 100


def test_a_plot_opens(page):
    page.search(f"{FILTER} and params.trainer = 'cqso'")
    page.shows("1 matching run")
    page.click("//a[contains(., 'trainer=cqso')]")
    page.artifact("overview.png")
    assert page.until(lambda _: page.find("img[src^='blob:'], img[src*='overview']").get_property("naturalWidth") > 500)


def test_a_papers_page_opens_and_says_that_its_links_do_not(page):
    page.click("//a[.='Report']")
    page.artifact("cqso.html")
    page.driver.switch_to.frame(page.find("iframe"))
    assert page.shows("Table 11")
    assert page.find(".embedded").text
    assert page.driver.find_elements("css selector", "a[href$='.html']") == []


def test_a_sweep_logs_to_a_server_and_links_to_it(page, links, tmp_path):
    server = links["sweep"].partition("/#")[0]
    words = [TSREPRO, "-m", "model=ar", "model.lags=2,500", "experiment=remote"]
    environment = os.environ | {"MLFLOW_TRACKING_URI": server, "no_proxy": "127.0.0.1"}
    done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert not (tmp_path / "outputs/mlflow.db").exists()
    page.open(re.search(rf"{server}/#\S+", done.stdout + done.stderr)[0])
    page.shows("3 matching runs", "model.lags=2")
    page.click("//a[.='model.lags=500']")
    page.shows("Failed", "failure")
