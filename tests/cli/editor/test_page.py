"""The whole flow, in Chromium."""

import io
import re
import zipfile

import pytest

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)


@pytest.fixture
def page(browser, running):
    """Fails the test if the page throws, or asks for anything outside its own address."""
    context = browser.new_context(viewport={"width": 1400, "height": 1000})
    context.set_default_timeout(60_000)
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("request", lambda sent: sent.url.startswith((running.url, "data:", "blob:")) or faults.append(sent.url))
    page.goto(running.url)
    settled(page)
    yield page
    context.close()
    assert faults == []


def settled(page):
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")


def write(page, text):
    page.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(text)
    settled(page)


def cost(page, strategy):
    return page.locator("#results tr", has_text=strategy).locator("td").nth(1)


def test_the_views_follow_the_typing_and_outlast_an_error(page, running):
    expect(cost(page, "Usual care")).to_have_text("200.00")
    expect(page.locator("#verdict")).to_contain_text("2 of 2 rows proved over the parameters' ranges. No warnings.")
    plane = page.locator("#plane img").get_attribute("src")
    assert page.locator("#plane img").evaluate("image => image.decode().then(() => image.naturalWidth)") > 0

    edited = running.text.replace("value = 0.2", "value = 0.3").replace('"Sick"', '"Ill"')
    write(page, edited)
    expect(cost(page, "Usual care")).to_have_text("300.00")
    expect(page.locator("#diagram")).to_contain_text("Ill")
    assert page.locator("#plane img").get_attribute("src") != plane

    write(page, "# 🩺🩺 takes four units in a browser\n" + edited.replace('sick = "p_sick"', 'sick = "p_sik"'))
    expect(page.locator(".cm-lintRange-error")).to_have_text("p_sik")
    expect(page.locator("#problems")).to_contain_text("did you mean p_sick?")
    expect(page.locator("#stale")).to_be_visible()
    expect(cost(page, "Usual care")).to_have_text("300.00")
    expect(page.locator("#diagram")).to_contain_text("Ill")
    expect(page.get_by_role("button", name="Excel")).to_be_disabled()

    page.locator("#problems button").first.click()
    page.keyboard.insert_text("3 * p_sick")
    expect(page.locator("#stale")).to_be_hidden()
    expect(page.locator("#verdict")).to_contain_text("1 of 2 rows")
    expect(page.locator("#rows tr", has_text="well")).to_contain_text("refuted")
    expect(page.locator(".cm-lintRange-warning").first).to_be_visible()
    assert running.path.read_text() == running.text


def test_keys_and_names_are_completed(page, running):
    start = running.text.partition("[strategies]")[0]
    for before, typed, completed in [
        ("[states.gone]\n", "on_e", "on_entry = "),
        ("[states.gone]\nto = { ", "si", "to = { sick = "),
        ("[states.gone]\nto = { sick = ", "p_s", 'to = { sick = "p_sick"'),
        ('[states.gone]\nto.sick = "2 * ', "rate_to", 'to.sick = "2 * rate_to_prob()'),
        ("[states.gone]\nper_year = { cost = 1, ", "qa", "per_year = { cost = 1, qaly = "),
        ('[define]\nx = "', "prices.c", 'x = "prices.care()'),
        ('[outcomes.tests]\nkind = "', "cou", 'kind = "count'),
        ('[events."test[stage]"]\n[steps.round]\nfrom.well = { ', "tes", 'from.well = { "test[stage]" = '),
        ("[strategies]\nnew = { set = { ", "c_d", "new = { set = { c_drug = "),
        ("[", "subg", "[subgroups"),
    ]:
        write(page, start + before)
        page.keyboard.type(typed)
        page.locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) li", has_text=typed).first.click()
        expect(page.locator(".cm-line").last).to_have_text(completed)


def test_choosing_a_state_goes_to_its_lines_even_in_a_broken_text(page):
    page.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+Home")
    page.keyboard.insert_text("broken\n" * 80)
    expect(page.locator("#stale")).to_be_visible()
    page.locator("#diagram [role=button]", has_text="Sick").click()
    expect(page.locator(".chosen")).to_have_count(4)
    expect(page.locator(".chosen").first).to_have_text("[states.sick]")
    expect(page.locator(".chosen").first).to_be_in_viewport()
    for button, hidden in (("Enlarge", "#results"), ("Hide", "#diagram")):
        page.get_by_role("button", name=button).click()
        expect(page.locator(hidden)).to_be_hidden()
    expect(page.locator("#results")).to_be_visible()


def test_sliders_and_scenarios_move_the_results_and_not_the_file(page, running):
    page.get_by_role("slider", name="Risk").fill("0.4")
    expect(cost(page, "Usual care")).to_have_text("400.00")
    expect(cost(page, "Drug")).to_have_text("525.00")
    expect(page.locator("#tried")).to_be_visible()
    page.get_by_label("Scenario").select_option(label="Mild year")
    expect(cost(page, "Usual care")).to_have_text("200.00")
    page.get_by_role("button", name="Reset").click()
    expect(cost(page, "Usual care")).to_have_text("100.00")
    expect(page.locator("#tried")).to_be_hidden()
    expect(page.locator("#save")).to_be_disabled()
    assert running.path.read_text() == running.text


def test_the_buttons_give_files_of_the_text_on_the_page(page, running):
    write(page, running.text.replace('"Sick"', '"Poorly"'))

    def download(button, name):
        with page.expect_download() as waiting:
            page.get_by_role("button", name=button).click()
        assert waiting.value.suggested_filename == name
        return waiting.value.path().read_bytes()

    assert b"Poorly" in download("SVG", "mine-figure.svg")
    assert download("PNG", "mine-figure.png").startswith(b"\x89PNG")
    assert download("PDF", "mine-figure.pdf").startswith(b"%PDF")
    assert b"Poorly" in download("HTML", "mine-report.html")
    for button, name in (("Word", "mine-report.docx"), ("Excel", "mine-workbook.xlsx")):
        with zipfile.ZipFile(io.BytesIO(download(button, name))) as archive:
            assert any(b"Poorly" in archive.read(part) for part in archive.namelist())
    assert sorted(path.name for path in running.path.parent.iterdir()) == ["model.toml", "prices.csv"]


def test_saving_and_edits_made_elsewhere(page, running):
    def version(value):
        return running.text.replace("value = 0.2", f"value = {value}")

    write(page, version(0.11))
    page.keyboard.press("ControlOrMeta+s")
    expect(page.locator("#saved")).to_have_text("Saved")
    assert running.path.read_text() == version(0.11)

    running.path.write_text(version(0.12))
    expect(cost(page, "Usual care")).to_have_text("120.00")
    (running.path.parent / "prices.csv").write_text("year,care\n0,2000\n")
    expect(cost(page, "Usual care")).to_have_text("240.00")

    for mine, theirs, choice, kept in ((0.13, 0.14, "Load that version", 0.14), (0.15, 0.16, "Save my version", 0.15)):
        write(page, version(mine))
        running.path.write_text(version(theirs))
        page.keyboard.press("ControlOrMeta+s")
        expect(page.locator("#conflict")).to_be_visible()
        assert running.path.read_text() == version(theirs)
        page.get_by_role("button", name=choice).click()
        expect(page.locator("#conflict")).to_be_hidden()
        expect(cost(page, "Usual care")).to_have_text(f"{2000 * kept:.2f}")
        assert running.path.read_text() == version(kept)

    running.editor.stop()
    expect(page.locator("#offline")).to_be_visible()


def test_a_failure_is_told_until_it_has_passed(page, running, monkeypatch):
    write(page, "# mine\n" + running.text)
    with monkeypatch.context() as patch:
        patch.setattr("sojourn.dsl.limits.MODEL_BYTES", len(running.text))
        page.get_by_role("button", name="Save", exact=True).click()
        expect(page.locator("#failure")).to_contain_text("Not saved: a model can't be larger")
    expect(page.locator("#saved")).to_have_text("Not saved")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#failure")).to_be_hidden()
    assert running.path.read_text().startswith("# mine")


def test_labels_stay_text(page, running):
    label = "<b id=made>Test & treat</b>"
    write(page, f'"{label}" = 1\n{running.text}')
    expect(page.locator("#problems")).to_contain_text(label)
    write(page, re.sub(r'label = "[^"]*"', f'label = "{label}"', running.text))
    for part in ("#results", "#sliders", "#scenario"):
        expect(page.locator(part)).to_contain_text(label)
    expect(page.locator("#diagram")).to_contain_text("<b")
    expect(page.locator("#made")).to_have_count(0)


def test_the_guards_hold_in_a_browser(page, running):
    """To a browser, `localhost` is another origin than 127.0.0.1, so it stands for any other site."""
    other = page.context.new_page()
    assert other.goto(f"http://{running.host}/").status == 403
    other.route("**/other", lambda route: route.fulfill(content_type="text/html", body="<p>Another origin</p>"))
    other.goto(f"http://localhost:{running.port}/other")
    attempt = "([url, options]) => fetch(url, options).then((answer) => answer.status, () => 'refused')"
    saving = f'{{"text": "lost", "revision": "{running.send("GET", "file").json()["revision"]}"}}'
    assert other.evaluate(attempt, [running.url + "file", {}]) == "refused"
    assert other.evaluate(attempt, [running.url + "file", {"method": "PUT", "body": saving}]) == "refused"
    assert running.path.read_text() == running.text
    assert page.evaluate(attempt, ["file", {"method": "PUT", "body": saving}]) == 200


def test_the_list_of_errors_leaves_the_line_being_typed_in_view(page, running):
    write(page, running.text + "\n" * 80)
    page.keyboard.insert_text("oops")
    expect(page.locator("#problems button")).to_have_count(1)
    expect(page.locator(".cm-line", has_text="oops")).to_be_in_viewport(ratio=0.9)
