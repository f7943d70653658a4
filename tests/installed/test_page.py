import math
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def report(browser, packaged, shell):
    """Opens a report with no network. It must ask for nothing else, and raise no complaint."""
    page = browser.new_page(offline=True, viewport={"width": 1100, "height": 900})
    requests, complaints = [], []
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda complaint: complaints.append(complaint))

    def open_report(*arguments):
        shell(packaged / "bin/failtime", "report", *arguments, "-o", "report.html")
        page.goto(Path("report.html").resolve().as_uri())
        return page

    yield open_report
    assert requests == [page.url]
    assert not complaints
    page.close()


def test_tree_and_diagram(report, packaged, shell):
    sen = packaged / "share/failtime/models/sen/sen_plus_network"
    page = report(f"{sen}.dft", f"{sen}.drbd", "--time", 1000, "--time-unit", "h")
    assert page.inner_text(".verdict pre").startswith("equivalent")
    headings = {
        "Warnings",
        "Structure",
        "Over time",
        "Leading cut sets",
        "Importance",
        "Method and error",
        "Parameters",
        "Files",
    }
    assert set(page.locator(".chapter").first.locator("h3").all_inner_texts()) == headings
    assert page.locator(".missing").count() == 0
    for width in (1100, 400):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.pdf(path="report.pdf", format="A4")
    printed = shell("pdftotext", "report.pdf", "-")
    assert 4 <= printed.count("\f") <= 10
    assert all(
        words in printed
        for words in ("B10 life", "Hazard rate", "without spares", "SHA-256", "Upper[1..160]")
    )


def test_values_on_hover(report):
    Path("pair.dft").write_text("toplevel csp(A, B); A lambda=1; B lambda=1;")
    page = report("pair.dft", "--time", 4)
    figure = page.locator("figure[data-rows]").first
    assert not figure.locator(".tip").is_visible()
    # Over the axis's own label, so that the values belong to the place.
    figure.locator("svg text", has_text=re.compile(r"^3(\.0)?$")).hover()
    time, with_spares, without = map(
        float, re.findall(r"(?:time|:) (\S+)", figure.locator(".tip").inner_text())
    )
    assert time == pytest.approx(3, abs=0.021)
    assert with_spares == pytest.approx(1 - (1 + time) * math.exp(-time), rel=1e-3)
    assert without == pytest.approx(1 - math.exp(-time), rel=1e-3)


def test_names_stay_text(report):
    names = ["</script>", 'a"b', "=1+1", "<img src=x onerror=alert(1)>"]
    quoted = ['"' + name.replace('"', '\\"') + '"' for name in names]
    Path('<i>"&.dft').write_text(
        f"toplevel or({', '.join(quoted)});" + "".join(f"{each} lambda=1;" for each in quoted)
    )
    page = report(
        '<i>"&.dft', "--time", 1, "--title", "</title><script>alert(2)</script>", "--time-unit", '"><b>'
    )
    assert page.title() == "</title><script>alert(2)</script>"
    assert page.locator("img, i, b").count() == 0
    assert page.locator("script").count() == 1
    cells = page.locator("td").all_inner_texts()
    assert all(name in cells for name in names)
    assert set(names[:3]) < set(page.locator(".structure text").all_text_contents())
    page.locator("figure[data-rows] svg").first.hover()
    assert '<i>"&: ' in page.locator(".tip").first.inner_text()
