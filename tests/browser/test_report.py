"""The report and a sweep's page in headless Chromium, opened from the file system on a laptop and on a phone."""

import os
import shutil
from pathlib import Path

import pytest
from selenium import webdriver

from tsrepro.runner.cli import main

SHOTS = Path(__file__).parents[2] / "build/screenshots"
FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
LAPTOP = (1400, 800)
PHONE = (400, 800)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    assert main(["report", "reference=true", f"output_dir={folder}"]) == 0
    assert main(["-m", "model=ar", "model.lags=2,6,13", "tracking=false", f"output_dir={folder}"]) == 0
    return folder / "report"


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    as_root = ["no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    for flag in (*FLAGS.split(), "disable-sync", "hide-scrollbars", *as_root):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def show(browser, page, size, anchor=""):
    screen = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    browser.get("about:blank")
    browser.get(page.as_uri() + anchor)


def box(browser, selector):
    return browser.execute_script("return document.querySelector(arguments[0]).getBoundingClientRect()", selector)


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_every_page_fits_the_width_and_has_its_pictures_and_the_targets_of_its_links(browser, site, size):
    SHOTS.mkdir(parents=True, exist_ok=True)
    pages = [*site.glob("*.html"), *site.parent.glob("sweeps/*/index.html")]
    assert len(pages) > 8
    for page in pages:
        show(browser, page, size)
        browser.save_screenshot(SHOTS / f"{page.parent.name[:10]}-{page.stem}-{size[0]}.png")
        assert browser.execute_script("return document.documentElement.scrollWidth") <= size[0], page
        assert browser.execute_script("return [...document.images].every(image => image.naturalWidth)"), page
        assert browser.get_log("browser") == [], page
        for link in browser.execute_script("return [...document.links].map(link => link.getAttribute('href'))"):
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            assert target.exists(), (page, link)
            assert not anchor or f'id="{anchor}"' in target.read_text(encoding="utf-8"), (page, link)


@pytest.mark.parametrize("table", range(5, 13))
def test_a_link_leads_to_a_cqso_table_that_fits_a_laptop_below_the_navigation(browser, site, table):
    section = f"#table_{table:02d}"
    show(browser, site / "cqso.html", LAPTOP, section)
    browser.save_screenshot(SHOTS / "cqso-table.png")
    navigation, numbers = box(browser, "header"), box(browser, f"{section} table")
    assert navigation["top"] == 0
    assert navigation["bottom"] <= box(browser, f"{section} h3")["top"]
    assert numbers["right"] <= LAPTOP[0]
    assert numbers["bottom"] <= LAPTOP[1]


def test_the_reader_switches_the_view_and_copies_latex_and_commands(browser, site):
    show(browser, site / "cqso.html", LAPTOP, "#table_11")

    def click(selector):
        browser.find_element("css selector", f"#table_11 {selector}").click()
        return browser.find_element("css selector", "#copied code").get_attribute("textContent")

    texts = {}
    for view in ("ours", "published", "ratio", "both"):
        click(f"[data-view={view}]")
        texts[view] = browser.find_element("css selector", "#table_11 td").text
    ours, published = (texts[view].split()[0] for view in ("ours", "published"))
    assert published == "3.10e-4"
    assert float(texts["ratio"][1:]) == pytest.approx(float(ours) / float(published), rel=0.06)
    assert [line.split()[0] for line in texts["both"].splitlines()] == [ours, published]
    assert ["±" in text for text in texts.values()] == [True, True, False, False]
    assert click("[data-what*=LaTeX]") == (site / "cqso/table_11.tex").read_text(encoding="utf-8")
    assert click("[data-what*=command]") == "tsrepro -m paper=cqso table=11 budget=paper"
    assert "only=fnn dataset=airline" in click("td")
