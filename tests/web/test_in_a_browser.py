"""These tests use the page as a person does, in a Chromium that is installed on the machine."""

from pathlib import Path

import pytest

from benchmarks.support.browser import browser_path, chromium, served

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
MARKUP = "<img src=x onerror=alert(1)>"
VALUE = "[role=tabpanel]:not([hidden]) .verdict strong >> nth=0"

pytestmark = pytest.mark.skipif(
    browser_path() is None,
    reason="the page's tests need Chromium; install it, or name a browser in KSA_BROWSER",
)
expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as own:
        yield own


@pytest.fixture
def page(browser, client):
    """Gives the page, and fails the test at any error, dialog or request to another server."""
    own, faults = browser.new_page(viewport={"width": 1280, "height": 1000}), []
    own.on("pageerror", faults.append)
    own.on("dialog", faults.append)
    own.on("console", lambda message: message.type == "error" and faults.append(message.text))
    own.on("request", lambda sent: "//127.0.0.1:" in sent.url or faults.append(sent.url))
    own.goto(client.address)
    yield own
    own.close()
    assert not faults


def drop(page, name, text):
    files = page.evaluate_handle(
        "([name, text]) => { const own = new DataTransfer();"
        "own.items.add(new File([text], name)); return own; }",
        [name, text],
    )
    page.dispatch_event("main", "drop", {"dataTransfer": files})


def row_of(page, name):
    return page.get_by_role("row").filter(has=page.get_by_label(f"Pin {name}", exact=True))


def test_from_a_dropped_file_to_a_downloaded_report(page, command):
    drop(page, "plan.csv", (EXAMPLES / "portfolio.csv").read_text() + "Total,,2700,32,4430,,,\n")
    expect(page.locator("#choose .reading")).to_contain_text("12 items")
    page.locator("#choose .failure").get_by_role("button", name="leave it out").click()
    expect(page.get_by_text("ksa has guessed the goal")).to_be_visible()
    page.get_by_label("At most").fill("1300")
    page.get_by_role("combobox", name="A new rule").fill("Sta")
    page.get_by_role("option", name="A limit on the total Staff").click()
    page.keyboard.type("10\n")
    expect(page.locator(VALUE)).to_have_text("2370")
    expect(row_of(page, "Web shop")).to_contain_text("0 just as good; drop Heat pump")
    expect(page.locator("#choose .frontier:not(.outdated) input")).to_be_attached()
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").click()
    report = Path(download.value.path()).read_text("utf-8")
    for words in "2370", "What each budget gives", "Why an item is left out", "--totals skip":
        assert words in report
    page.reload()
    expect(page.locator(VALUE)).to_have_text("2370")


def test_a_drag_along_the_frontier_and_the_arrow_keys_move_the_budget(page, command):
    page.get_by_role("button", name="Pick a squad").click()
    expect(page.locator(VALUE)).to_have_text("1325")
    box = page.get_by_role("slider").bounding_box()
    page.mouse.move(box["x"] + box["width"] * 0.6, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 0.2, box["y"] + 50, steps=12)
    page.mouse.up()
    budget = page.get_by_label("At most")
    expect(budget).to_have_value("44.8")
    page.keyboard.press("ArrowRight")
    expect(budget).to_have_value("44.9")
    rules = "count = 7", "count where Position is GK = 1", "count per Club <= 2", "Price <= 44.9"
    words = (
        "solve",
        EXAMPLES / "squad.csv",
        "--maximize=Points",
        *(f"--rule={own}" for own in rules),
    )
    expect(page.locator(VALUE)).to_have_text(str(command(*words, "--json").records[0]["profit"]))


def test_pins_bans_and_switches_are_compared_with_the_kept_choice(page):
    page.get_by_role("button", name="Fund projects").click()
    expect(page.locator(VALUE)).to_have_text("1960")
    page.get_by_role("button", name="Keep to compare").click()
    page.get_by_label("Pin Web shop").press("Enter")
    expect(page.locator(VALUE)).to_have_text("1940")
    expect(page.get_by_label("Pin Web shop")).to_be_focused()
    kept = page.locator('[data-region="kept"]')
    expect(kept).to_contain_text("now out New roof, Solar panels, Cargo bikes")
    expect(kept.get_by_role("row", name="Value")).to_contain_text("-20")
    page.get_by_label("Ban Web shop").click()
    expect(kept).to_contain_text("This is the same choice")
    page.get_by_role("switch", name="Apply include where Mandatory").uncheck()
    expect(kept).to_contain_text("Fire doors")
    page.get_by_label("Find an item").fill("van")
    expect(page.locator("tr[data-item]")).to_have_count(1)


def test_a_wrong_rule_shows_its_error_in_place_and_no_old_answer(page):
    page.get_by_role("button", name="Fund projects").click()
    expect(page.locator(VALUE)).to_have_text("1960")
    page.get_by_role("combobox", name="A new rule").fill("Staf <= 9")
    page.keyboard.press("Enter")
    rule = page.locator("#choose .rule-list li").last
    expect(rule).to_contain_text("did you mean 'Staff'?")
    expect(page.locator(VALUE)).to_be_hidden()
    rule.get_by_role("textbox").fill("Staff <= 99")
    page.keyboard.press("Enter")
    expect(page.locator(VALUE)).to_have_text("1960")
    expect(rule).not_to_contain_text("did you mean")


def test_a_ban_that_clashes_can_be_taken_back_where_it_was_set(page):
    page.get_by_role("button", name="Fund projects").click()
    page.get_by_label("Ban Fire doors").click()
    expect(page.locator("#choose .failure")).to_be_in_viewport()
    expect(page.locator("#choose .tag.in").first).to_be_hidden()
    expect(page.get_by_label("Ban Fire doors")).to_have_attribute("aria-pressed", "true")
    page.get_by_label("Ban Fire doors").click()
    expect(page.locator(VALUE)).to_have_text("1960")
    expect(page.get_by_label("Ban Fire doors")).to_have_attribute("aria-pressed", "false")


def test_packing_and_splitting_by_keyboard(page):
    page.get_by_role("tab", name="Choose").press("ArrowRight")
    page.set_input_files("#pack-file", EXAMPLES / "cuts.csv")
    page.locator("#pack .failure").get_by_role("button", name="Size of each bin").press("Enter")
    page.keyboard.type("4.8 m")
    expect(page.locator(VALUE)).to_have_text("7")
    page.set_input_files("#pack-bins", EXAMPLES / "stock.csv")
    page.get_by_label("One kind in each bin").select_option("Material")
    expect(page.locator(VALUE)).to_have_text("220.90")
    expect(page.locator("#pack .pieces").first).to_be_visible()
    page.get_by_role("tab", name="Pack").press("ArrowRight")
    page.get_by_role("button", name="Use cuts.csv").press("Enter")
    page.get_by_label("Number of groups").fill("2")
    expect(page.locator("#split .loads")).to_contain_text("Group")


def test_a_long_search_shows_its_best_and_its_gap_until_it_is_stopped(page, hard_file):
    page.set_input_files("#choose-file", hard_file)
    expect(page.get_by_text("and its gap is")).to_be_visible()
    expect(page.locator("#choose .badge")).to_have_text("Not proven best")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#choose .certainty")).to_contain_text("was stopped before it had a proof")


def test_the_annealer_draws_its_curve(page):
    page.get_by_role("tab", name="Annealer").click()
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_text("ksa run KP16 --method paper")).to_be_visible()
    expect(page.locator(VALUE)).to_have_text("67231")
    expect(page.locator("#annealer path.stairs")).to_have_count(1)


def test_markup_in_cells_titles_and_the_files_name_stays_text(page):
    text = f'Name,Cost,Value,{MARKUP}\n{MARKUP},4,5,<b>\n"\'""><img>",5,6,<b>\nc,1,1,<img>\n'
    drop(page, f"{MARKUP}.csv", text)
    page.get_by_label(f"Pin {MARKUP}").click()
    page.get_by_role("button", name="Keep to compare").click()
    page.get_by_role("combobox", name="A new rule").fill(f"{MARKUP} requires <img>")
    page.keyboard.press("Enter")
    expect(page.locator("#choose .fault:not(:empty)")).to_be_visible()
    page.locator("#choose .rule-list .remove").last.click()
    page.get_by_role("combobox", name="A new rule").fill("<img")
    expect(page.get_by_role("listbox")).to_contain_text(MARKUP)
    expect(page.get_by_role("heading", name=f"{MARKUP}.csv")).to_be_visible()
    expect(row_of(page, MARKUP)).to_contain_text("required by")
    expect(page.locator("main img")).to_have_count(0)


def test_it_fits_a_narrow_window_and_follows_the_dark_scheme(page):
    page.set_viewport_size({"width": 340, "height": 700})
    page.get_by_role("button", name="Fund projects").click()
    expect(page.get_by_role("slider")).to_be_attached()
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    ground = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(ground)
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(ground) != light


def test_a_file_that_is_too_large_is_refused_without_being_sent(page, tmp_path):
    (path := tmp_path / "large.csv").write_bytes(bytes(25 * 10**6 + 1))
    page.set_input_files("#choose-file", path)
    expect(page.locator("#alert")).to_contain_text("up to 25 MB")


def test_the_commands_own_file_is_opened_at_once(page):
    with served(EXAMPLES / "portfolio.csv") as address:
        page.goto(address)
        expect(page.locator("#choose .badge")).to_have_text("Proven best")
        page.goto("about:blank")
