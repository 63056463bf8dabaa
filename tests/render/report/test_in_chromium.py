import subprocess
from contextlib import contextmanager

from playwright.sync_api import expect
from support import program


@contextmanager
def opened(browser, path, **options):
    """Fails on anything in the console, any dialog, and any request but the file's own."""
    page, noise = browser.new_page(**options), []
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(str(error)))
    page.on("dialog", lambda dialog: (noise.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda sent: sent.url.startswith(("data:", path.as_uri())) or noise.append(sent.url))
    page.goto(path.as_uri())
    yield page
    page.close()
    assert noise == []


def node(page, place):
    return page.locator(f"g.node[data-places*='{place}']")


def test_choosing_a_state_shows_its_arrows_and_inputs(browser, everything):
    with opened(browser, everything.file("html")) as page:
        panel = page.locator(".chosen")
        expect(panel).to_be_hidden()
        node(page, "sick").click()
        expect(panel.locator("h3")).to_have_text("sick")
        inputs = panel.locator("table", has_text="Meaning").locator("tbody tr td:first-child").all_text_contents()
        assert {"c_drug", "u_sick", "hr", "p_worse", "life"} <= set(inputs)  # `hr` by way of `p_worse`
        assert "u_well" not in inputs
        lit = page.eval_on_selector_all(".edge:not(.faint)", "edges => edges.map(edge => edge.dataset.pairs)")
        assert lit and all("sick" in pairs for pairs in lit)
        assert page.locator(".edge.faint").count() > 0
        box = node(page, "sick").bounding_box()
        assert 0 <= box["y"] < box["y"] + box["height"] <= panel.bounding_box()["y"]

        node(page, "well").press("Enter")
        expect(panel).to_contain_text("Falls ill")
        page.keyboard.press("Escape")
        expect(panel).to_be_hidden()
        assert page.locator(".faint").count() == 0


def test_a_name_in_a_formula_leads_to_its_definition(browser, everything):
    with opened(browser, everything.file("html")) as page:
        page.locator("#section_transitions math a", has_text="p_worse").click()
        expect(page.locator("tr:target")).to_contain_text("gompertz_risk")
        page.locator("tr:target math a", has_text="hr").last.click()
        expect(page.locator("tr:target")).to_contain_text("3 draws from samples.hr")
        expect(page.locator("tr:target")).to_be_in_viewport()


def test_mathematics_is_laid_out_and_pictures_load(browser, everything):
    with opened(browser, everything.file("html")) as page:
        above, below = (part.bounding_box() for part in page.locator("mfrac").first.locator("> mrow").all())
        assert above["y"] + above["height"] <= below["y"]
        widths = page.eval_on_selector_all("img", "images => images.map(image => image.naturalWidth)")
        assert len(widths) == 5 and min(widths) > 0


def test_users_text_stays_text(browser, hostile):
    with opened(browser, hostile.file("html")) as page:
        assert page.title() == page.inner_text("h1") == "</title><script>alert('title')</script>"
        node(page, "alert(4)").click()
        expect(page.locator(".chosen")).to_contain_text("</template><script>alert(5)</script>")
        assert page.locator("script").count() == 1
        assert page.locator("[onerror], [onmouseover]").count() == 0
        for text in ("=1+1", "<img src=x onerror=alert(1)>", "{{ 7 * 7 }} &amp;", "</math><script>alert(3)</script>"):
            assert text in page.text_content("main")


def test_the_policy_stops_a_script_that_is_not_the_reports_own(browser, hostile, tmp_path):
    text = hostile.file("html").read_text(encoding="utf-8")
    (path := tmp_path / "changed.html").write_text(
        text.replace("<main>", "<script>window.ran = 1</script><main>"), "utf-8"
    )
    page = browser.new_page()
    page.goto(path.as_uri())
    assert page.evaluate("window.ran") is None
    expect(page.locator(".hint")).to_be_visible()
    page.close()


def test_it_fits_a_phone_and_a_sheet_of_paper(browser, everything, tmp_path):
    with opened(browser, everything.file("html"), viewport={"width": 390, "height": 800}) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        page.set_viewport_size({"width": 665, "height": 900})  # A4 inside its margins
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") <= 665
        page.pdf(path=tmp_path / "report.pdf", format="A4")
    command = [program("pdftotext"), "-l", "1", tmp_path / "report.pdf", "-"]
    first = " ".join(subprocess.run(command, capture_output=True, check=True).stdout.decode().split())
    assert "the best value for money is Usual care" in first
    assert "The states that people can be in" in first
    assert f"Fingerprint {everything.evidence.fingerprint.digest[:16]}" in first
    assert "Choose a state" not in first
