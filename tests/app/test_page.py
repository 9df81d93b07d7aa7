"""The page in real headless Chromium, served on loopback."""

import base64
import csv
import io
from pathlib import Path

import pytest

from cfl_excel import evaluate, read_workbook
from cfl_excel.app.server import Server
from cfl_excel.interactive.ready_market import ReadyMarket
from cfl_excel.presentation.terms import Terms
from tests.workbook import books

DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, base64] of files) {
    dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
  }
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
SCORED = ".score[aria-busy=false] .proven"


@pytest.fixture
def server():
    with Server() as started:
        yield started


@pytest.fixture
def page(browser, server):
    """Any error, dialog or request beyond the server fails the test."""
    page, trouble = browser.new_page(viewport={"width": 1366, "height": 700}), []
    own = f"http://127.0.0.1:{server.port}/"
    page.set_default_timeout(60_000)
    page.on("pageerror", trouble.append)
    page.on("dialog", trouble.append)
    page.on("console", lambda said: "Security Policy" in said.text and trouble.append(said.text))
    page.on("request", lambda request: own in request.url or trouble.append(request.url))
    yield page
    page.close()
    assert trouble == []


def drop(page, files):
    page.wait_for_selector("header")
    page.evaluate(DROP, [(name, base64.b64encode(data).decode()) for name, data in files.items()])


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.suggested_filename, Path(download.value.path()).read_bytes()


def test_from_a_dropped_workbook_to_a_downloaded_report(page, server, saved):
    page.goto(server.address)
    drop(page, {"my plan.xlsx": saved("tiny").read_bytes()})
    press(page, "Find the best plan")
    assert "North" in page.frame_locator("iframe").locator("h1").inner_text()
    name, report = downloaded(page, "Download the report")
    assert name == "my plan-report.html" and b"North" in report
    assert downloaded(page, "results workbook")[0] == "my plan-results.xlsx"

    # It has no coordinates, so the what-ifs work from a list.
    press(page, "What if")
    page.get_by_role("switch", name="North").click()
    page.locator(".tile", has_text="South").click()
    page.wait_for_selector(".score:has-text('Open South') .headline:has-text('\u2212EUR 100')")
    name, report = downloaded(page, "Report")
    assert name == "my plan-evaluation-report.html" and b"South" in report

    press(page, "Quit")
    page.locator("dialog").get_by_role("button", name="Quit").click()
    page.wait_for_selector("text=has ended")
    assert server.quit_asked.wait(10)


def test_what_ifs_by_keyboard_agree_with_evaluate_and_survive_a_reload(
    page, server, saved, without_stress_tests
):
    server.workspace.open_path(saved("france"))
    page.goto(f"{server.address}#what-if")
    page.wait_for_selector(SCORED)
    page.get_by_role("button", name="Skip to the map").press("Enter")
    page.keyboard.press("ArrowDown")
    name = page.evaluate("document.activeElement.getAttribute('key')")
    assert name == "Orléans"
    page.keyboard.press("Enter")
    page.wait_for_selector(".moves:has-text('close Orléans')")
    page.keyboard.press("Control+z")
    page.get_by_role("switch", name="Lille").press("Space")
    page.get_by_role("button", name="Details of Lille").press("Enter")
    page.get_by_role("button", name="Year 3", exact=True).press("Enter")
    page.get_by_role("button", name="Guesses").press("Enter")
    page.get_by_label("Demand factor").press_sequentially("1.1\n")
    page.get_by_label("Name this plan").press_sequentially("North\n")
    page.wait_for_selector("text=Kept as")
    assert page.evaluate("document.activeElement.name") == "plan"

    page.reload()
    page.wait_for_selector(SCORED)
    result = evaluate(read_workbook(saved("france"), overrides={"Demand factor": 1.1}), ["Lille@3"])
    assert page.inner_text(".score .value").replace("\u2212", "-") == Terms(result).cost(
        result.finance.npv
    )
    page.wait_for_selector(".mark.follower.new")
    on_map = page.locator(".mark.follower.new").evaluate_all(
        "marks => marks.map(mark => mark.getAttribute('key'))"
    )
    assert set(on_map) == set(result.follower.sites)
    mark = page.locator(".mark[key=Marseille]").bounding_box()
    page.mouse.click(mark["x"] + mark["width"] / 2, mark["y"] + 1.45 * mark["height"])
    assert page.inner_text(".customer h3") == "Marseille"
    press(page, "Compare")
    page.wait_for_selector("th:has-text('North')")
    assert downloaded(page, "Download a copy")[0] == "france-what-if.xlsx"


def test_an_estimate_is_marked_and_a_late_proof_never_overwrites_a_newer_click(
    page, server, saved, monkeypatch
):
    answer, held_back = ReadyMarket.answer, []
    monkeypatch.setattr(
        ReadyMarket, "answer", lambda self, asked, s, stop: answer(self, asked, s * (s > 1), stop)
    )
    server.workspace.open_path(saved("germany"))
    page.route("**/what-if?prove", lambda route: held_back.append((route, route.fetch())))
    page.goto(f"{server.address}#what-if")
    for count, name in enumerate(("Munich", "Bremen", None), 1):
        while len(held_back) < count:
            page.wait_for_timeout(20)
        page.wait_for_selector(".score[aria-busy=false] .badge:has-text('Estimate')")
        if name:
            page.get_by_role("switch", name=name).click()
    for route, response in reversed(held_back):
        with page.expect_response("**/what-if?prove"):
            route.fulfill(response=response)
        page.wait_for_selector(SCORED)
    assert "Open Munich and Bremen" in page.inner_text(".moves")


def test_csv_files_with_errors_get_a_list_and_a_map_and_names_stay_text(page, server):
    def csv_files(tables):
        texts = {f"{name}.csv": io.StringIO() for name in tables}
        for text, rows in zip(texts.values(), tables.values(), strict=True):
            csv.writer(text).writerows(rows)
        return {name: text.getvalue().encode() for name, text in texts.items()}

    markup, tables = "<img src=x onerror=alert(1)>", books.market_from_rates()
    del tables["Scenarios"]
    tables["Sites"][1][:2] = markup, "dear"
    page.goto(server.address)
    drop(page, csv_files(tables))
    assert "File 'Sites.csv', line 2 column B" in page.inner_text(".side .faults")
    page.wait_for_selector(".mark")
    assert page.locator(".mark").count() == 5

    tables["Sites"][1][1] = 1000
    drop(page, csv_files(tables))
    press(page, "Try plans of your own")
    page.get_by_role("switch", name=markup).click()
    page.locator(".moves", has_text=markup).wait_for()
    assert page.locator("img").count() == 0
