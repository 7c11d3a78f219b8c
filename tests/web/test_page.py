"""The page and the report, in Chromium."""

import pytest
from playwright.sync_api import expect

from storematch.model.entity import local_name
from storematch.store.schema.records import read_records
from storematch.workflow.ontologies.stores import opened
from tests import networks
from tests.matchers.default.helpers import classes
from tests.reviewing import declared, pair
from tests.serving import MARKUP, PAIRS, SOURCE, TARGET, chromium, pets
from tests.support import A, B, turtle


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    faults = []
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
        yield page
    assert faults == []


@pytest.fixture
def visit(page, serve):
    def go(store, place="", **settings):
        page.goto(f"{serve(store, **settings).base_url}{place}")

    return go


def rows(page):
    return page.locator("#pairs tbody tr")


def chosen(page):
    return page.locator("#pairs [aria-selected=true]")


def press(page, keys, announcement):
    for key in keys:
        page.keyboard.press(key)
    expect(page.locator("#announcement")).to_contain_text(announcement)


def verdicts(store):
    with opened(store) as kb:
        records = read_records(kb, "ab").records
    return {tuple(map(local_name, r.pair)): r for r in records if r.verdict}


def test_a_pair_shows_its_terms_surroundings_evidence_and_rivals(page, visit, store):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    visit(store, "?token=abc", token="abc")
    detail = page.locator("#detail")
    for text in ("It purrs.", "chat (fr)", "“Cat” and “Feline”", "= Lynx"):
        expect(detail).to_contain_text(text)
    drawing = detail.get_by_role("img", name="Above Cat: Animal. Below it: Kitten.")
    expect(drawing.locator("text")).to_have_text(["Animal", "Cat", "Kitten", "Beast", "Feline", "Lynx"])
    expect(drawing.locator(".link")).to_have_count(1)
    expect(page.locator("#error")).to_be_hidden()
    assert all(url.startswith(page.url) for url in requested)


def test_the_keyboard_accepts_rejects_and_undoes(page, visit, store):
    visit(store, reviewer="Kim")
    expect(chosen(page)).to_be_focused()
    press(page, "ar", "Rejected: Dog = Hound")
    page.keyboard.press("c")
    page.keyboard.type("rather narrow")
    page.get_by_label("Relation to accept").select_option("narrower")
    page.keyboard.press("Enter")
    press(page, "a", "< Label")
    decided = verdicts(store)
    assert [record.accepted for record in decided.values()] == [True, False, True]
    tag = decided["Tag", "Label"]
    assert (tag.relation, tag.verdict.who, tag.verdict.comment) == ("narrower", "Kim", "rather narrow")
    press(page, "uu", "Undone: Dog = Hound")
    assert list(verdicts(store)) == [("Cat", "Feline")]
    press(page, ["ArrowUp", "x"], "Undone: Cat = Feline")
    assert verdicts(store) == {}


def test_a_runner_up_is_swapped_in_and_one_undo_takes_it_all_back(page, visit, store):
    visit(store)
    page.get_by_role("button", name="Swap in: Cat = Lynx").click()
    press(page, "", "in place of")
    assert {names: r.accepted for names, r in verdicts(store).items()} == {
        ("Cat", "Feline"): False,
        ("Cat", "Lynx"): True,
    }
    press(page, "u", "Undone")
    assert verdicts(store) == {}


def test_an_added_pair_conflicts_until_it_is_rejected(page, visit, store):
    visit(store)
    expect(chosen(page)).to_be_visible()
    page.get_by_role("button", name="Add a pair").click()
    page.get_by_label("Source term").fill("Plnat")
    page.get_by_label("Target term").fill("Lynx")
    page.keyboard.press("Enter")
    expect(page.locator("#add").get_by_role("alert")).to_contain_text("No term")
    page.get_by_label("Source term").fill("Plant")
    press(page, ["Enter"], "Accepted: Plant = Lynx")
    page.get_by_role("link", name="Conflicts").click()
    page.get_by_role("link", name="Plant = Lynx").first.click()
    expect(page.locator("#detail .sentence")).to_contain_text("Plant")
    page.go_back()
    page.get_by_role("button", name="Reject Plant = Lynx").first.click()
    expect(page.locator("#conflicts")).to_contain_text("None found")


def test_search_histogram_and_pages_skip_no_pair(page, visit, tmp_path):
    names = [f"T{number:03}" for number in range(120)]
    classes = declared("Class", " ".join(names))
    visit(
        pets(tmp_path / "kb", [pair(n, n, confidence=i / 120) for i, n in enumerate(names)], classes, classes)
    )
    expect(page.locator("#range")).to_have_text("1–50 of 120")
    press(page, "aar", "Rejected: T002")
    page.keyboard.press("n")
    expect(chosen(page)).to_contain_text("T050")
    expect(page.locator("#range")).to_have_text("48–97 of 117")
    page.get_by_role("button", name="Confidence 0.95 to 1.00: 6 pairs").click()
    expect(rows(page)).to_have_count(6)
    page.keyboard.press("/")
    page.keyboard.type("t119")
    expect(rows(page)).to_have_count(1)
    page.get_by_label("Status", exact=True).select_option("rejected")
    expect(page.locator("#no-pairs")).to_have_text("No pair fits these filters.")


def test_blocks_console_export_and_list(page, visit, store, cli):
    assert cli("blocks", "a", "b", "-k", 2, "--store", store, "--name", "topics").status == 0
    visit(store, "#view=blocks")
    expect(page.locator("#blocks article")).to_have_count(2)
    page.get_by_role("link", name="Review the pairs of block 1").click()
    page.get_by_role("button", name="Remove the filter: Block 1 of topics").click()
    expect(rows(page)).to_have_count(4)
    page.get_by_role("link", name="Query").click()
    page.get_by_label("Saved query").select_option("unmatched")
    page.get_by_role("button", name="Fill in and run").click()
    expect(page.locator("#answer")).to_contain_text("Kitten")
    page.get_by_label("SPARQL query").fill("DROP ALL")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#answer").get_by_role("alert")).to_contain_text("This is an update")
    page.get_by_role("link", name="Export").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Report").click()
    assert download.value.suggested_filename == "ab.html" and "Feline" in download.value.path().read_text()
    page.get_by_role("link", name="Alignments").click()
    expect(page.locator("#alignments td").nth(5)).to_have_text("4")


def test_a_narrow_window_shows_labels_as_text_and_names_every_control(page, visit, store):
    page.set_viewport_size({"width": 340, "height": 700})
    visit(store)
    rows(page).nth(2).click()
    expect(page.locator(".term h2").first).to_have_text(MARKUP)
    expect(page.locator(".definition")).to_have_text(MARKUP)
    controls = {
        "button",
        "link",
        "combobox",
        "textbox",
        "searchbox",
        "checkbox",
        "image",
        "grid",
        "progressbar",
    }
    for view in ("Review", "Conflicts", "Blocks", "Query", "Export", "Alignments"):
        page.get_by_role("navigation").get_by_role("link", name=view).click()
        expect(page.locator(f"#{view.lower()} h2").first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 340, view
        nodes = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
        names = [node["name"]["value"] for node in nodes if node.get("role", {}).get("value") in controls]
        assert names and all(names), view
    assert page.locator("img").count() == 0


def test_a_verdict_that_was_not_saved_says_so_and_stays_on_its_pair(page, visit, store, cli):
    visit(store)
    expect(page.locator("#detail")).to_contain_text("It purrs.")
    assert cli("store", "rename", "ab", "other", "--store", store).status == 0
    page.keyboard.press("a")
    expect(page.locator("#error")).to_contain_text("no alignment named 'ab'")
    expect(chosen(page)).to_contain_text("Feline")
    expect(chosen(page)).to_have_attribute("data-status", "proposed")


def test_a_store_without_alignments_says_how_to_make_one(page, visit, kb):
    visit(kb, "#view=review")
    expect(page.locator("#alignments")).to_contain_text("storematch match")
    page.get_by_role("link", name="Query").click()
    page.get_by_role("button", name="Run").click()
    expect(page.locator("#answer")).to_contain_text("urn:storematch:ontology:shop")


def test_the_network_is_drawn_with_its_conflicts(page, visit, tmp_path):
    visit(networks.stored(tmp_path)[1])
    expect(page.locator("#network svg circle")).to_have_count(3)
    expect(page.locator("#network li")).to_contain_text("'D' = 'D' in bc")


def test_the_report_stands_alone(page, cli, tmp_path):
    store, report = pets(tmp_path / "kb", (*PAIRS, pair("Plant", "Lynx"))), tmp_path / "report.html"
    assert cli("reject", "ab", "Dog", "Hound", "--store", store, "-m", MARKUP).status == 0
    assert cli("report", "ab", "--store", store, "-o", report).status == 0
    assert str(tmp_path) not in report.read_text()
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(report.as_uri())
    shown = page.locator("#pairs tbody tr:visible")
    expect(shown).to_have_count(5)
    expect(page.locator("li").first).to_contain_text("Plant (equivalent) Lynx")
    page.get_by_label("Status").select_option("rejected")
    expect(shown).to_contain_text([MARKUP])
    page.get_by_label("Search").fill("feline")
    expect(shown).to_have_count(0)
    assert page.locator("img").count() == 0 and requested == [report.as_uri()]


def stored(store):
    with opened(store) as kb:
        return read_records(kb, "ab")


def test_bulk_takes_the_filter_but_not_an_unsure_pair_and_is_one_step(page, visit, store):
    visit(store)
    expect(chosen(page)).to_be_focused()
    expect(page.locator("#detail .sentence")).to_have_text("Cat means the same as Feline.")
    page.select_option("#new-relation", "narrower")
    expect(page.locator("#detail .sentence")).to_have_text("Cat is narrower than Feline.")
    press(page, "js", "Unsure: Dog = Hound")
    page.get_by_label("Lowest confidence").fill("0.6")
    press(page, ["Enter"], "2 pairs found")
    page.keyboard.press("b")
    page.get_by_role("button", name="Accept all").click()
    press(page, "", "Accepted 2 pairs in bulk")
    assert {pair for pair, record in verdicts(store).items() if record.verdict.bulk} == {
        ("Tag", "Label"),
        ("Animal", "Beast"),
    }
    press(page, "u", "Undone: the verdicts in bulk on 2 pairs")
    assert stored(store).counts() == {"proposed": 3, "unsure": 1, "accepted": 0, "rejected": 0, "removed": 0}


def test_unmatched_terms_are_paired_marked_and_browsed_by_keyboard(page, visit, store):
    visit(store, "#view=unmatched")
    expect(page.locator("#term-list .name")).to_have_text(["Kitten", "Plant"])
    expect(page.locator("#own-tree [aria-current]")).to_have_text("Kitten")
    expect(page.locator("#own-tree").get_by_role("progressbar", name="3 of 4 have a partner")).to_be_visible()
    page.locator("#other-tree").get_by_role("button", name="Lynx").click()
    expect(page.locator("#claim")).to_have_text("Kitten means the same as Lynx?")
    press(page, "jm", "No match exists for Plant")
    expect(page.locator("#coverage")).to_contain_text("1 open · 4 paired · 1 no match")
    page.get_by_label("Ontology", exact=True).select_option("target")
    expect(page.locator("#term-list .name")).to_have_text(["Flora", "Lynx"])
    page.locator("#term-list").focus()
    page.keyboard.press("j")
    expect(page.locator("#claim")).to_contain_text("Lynx")
    page.keyboard.type(">/kit")
    expect(page.locator("#claim")).to_have_text("Lynx is broader than Kitten?")
    press(page, ["Enter"], "Accepted: Kitten < Lynx")
    assert verdicts(store)["Kitten", "Lynx"].relation == "narrower"
    assert [mark.term.name for mark in stored(store).no_matches] == ["Plant"]
    press(page, "uu", "Undone: the verdict on Plant")
    assert (verdicts(store), stored(store).no_matches) == ({}, ())


def test_a_key_that_is_ahead_of_the_candidates_pairs_nothing(page, visit, tmp_path):
    visit(
        store := pets(tmp_path / "kb", target=TARGET + declared("Class", "Kittens Plants")), "#view=unmatched"
    )
    expect(page.locator("#claim")).to_have_text("Kitten means the same as Kittens?")
    page.evaluate("""for (const key of "ja")
        document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}))""")
    press(page, "", "Nothing was saved")
    assert verdicts(store) == {}
    press(page, "a", "Accepted: Plant = Plants")


def test_a_conflict_shows_its_axioms_and_repair_does_what_it_foretold(page, visit, tmp_path):
    store = pets(tmp_path / "kb", [*PAIRS, pair("Plant", "Hound", confidence=0.3)])
    visit(store, "#view=conflicts")
    expect(page.locator(".chain").first).to_contain_text("Animal")
    expect(page.locator("#conflicts .notice")).to_contain_text("Repair would remove 1 pair: Plant = Hound.")
    page.get_by_role("button", name="Repair").click()
    expect(page.locator("#conflicts")).to_contain_text("None found.")
    assert [c.source.name for c in stored(store).records if c.removed] == ["Plant"]


def test_labels_show_in_the_chosen_language(page, visit, tmp_path):
    source = SOURCE + ':Cat rdfs:label "Katze"@de, "cat"@en . :Kitten rdfs:label "Kätzchen"@de, "kitten"@en .'
    visit(pets(tmp_path / "kb", source=source))
    page.get_by_label("Language of labels").select_option(label="German")
    expect(rows(page).first).to_contain_text("Katze")
    expect(page.locator("#detail .sentence")).to_have_text("Katze means the same as Feline.")
    page.get_by_role("link", name="Unmatched").click()
    expect(page.locator("#term-list .name")).to_have_text(["Kätzchen", "Plant"])


def test_the_export_form_publishes_and_the_sample_is_judged_beside_it(page, visit, store):
    visit(store, "#view=export")
    page.get_by_role("button", name="Draw 50 pairs").click()
    page.locator("#export").get_by_role("button", name="Accept", exact=True).click()
    expect(page.locator("#export")).to_contain_text("3 of 4 sampled pairs wait")
    page.get_by_label("Proposed (3)").uncheck()
    page.get_by_label("Predicates").select_option("skos")
    page.get_by_label("Licence").fill("free")
    page.get_by_role("button", name="Download").click()
    expect(page.locator("#error")).to_contain_text("license must be an IRI")
    page.get_by_label("Licence").fill("https://example.org/free")
    page.get_by_label("Creators").fill("0000-0002-1825-0097")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    text = download.value.path().read_text()
    assert text.count("skos:exactMatch") == 1 and "#license: https://example.org/free" in text
    page.reload()
    expect(page.get_by_label("Creators")).to_have_value("https://orcid.org/0000-0002-1825-0097")


def test_a_round_of_questions_has_near_misses_and_ends_in_a_match_that_learns(page, visit, cli, tmp_path):
    sides = classes("spare anvil", "spare drill", "easel"), classes("anvil", "drill", "easel")
    for name, side, namespace in zip("ab", sides, (A, B), strict=True):
        (tmp_path / f"{name}.ttl").write_text(turtle(side, namespace))
    store = tmp_path / "questions"
    cli(
        "match",
        tmp_path / "a.ttl",
        tmp_path / "b.ttl",
        "--store",
        store,
        "--name",
        "ab",
        "--threshold",
        "0.8",
    )
    visit(store, "#view=review&alignment=ab")
    expect(rows(page)).to_have_count(1)
    page.get_by_label("Status").select_option("questions")
    expect(rows(page)).to_have_count(3)
    expect(page.locator("#detail")).to_contain_text("A near miss")
    page.locator("#accept").click()
    expect(page.locator("#announcement")).to_contain_text("Accepted: spare")
    page.get_by_role("button", name="Learn and match again").click()
    expect(page.locator("#announcement")).to_contain_text("1 pair added")
    expect(rows(page)).to_have_count(2)
