import re
import runpy
import shlex
import shutil

import pytest

from tests.support import FIXTURES, ROOT

DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def follow(cli, sessions, least):
    """Runs each command after a `$`, and looks for the lines below it in what it prints."""
    steps = [step for text in sessions for step in text.replace("\\\n", "").split("$ ")[1:]]
    assert len(steps) >= least
    for step in steps:
        command, *shown = step.splitlines()
        outcome = cli(*shlex.split(command.removesuffix("# exits 1"))[1:])
        assert outcome.status == ("# exits 1" in command), (command, outcome.err)
        printed = " ".join((outcome.out + outcome.err).split())
        for line in shown:
            assert " ".join(line.split()).removeprefix("...").removesuffix("...") in printed, command


@pytest.fixture
def beside_fixtures(tmp_path, monkeypatch):
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "pages",  # each goes on in the store of the one before, and has at least so many commands
    [
        {"tutorial.md": 11},
        {"spreadsheets.md": 6},
        {"reviewing.md": 14, "learning.md": 5, "publishing.md": 10},
        {"networks.md": 9, "clusters.md": 7},
        {"methods/gem.md": 1},
    ],
    ids="+".join,
)
def test_a_guides_commands_run_and_print_what_it_shows(cli, beside_fixtures, pages):
    for page, least in pages.items():
        follow(cli, blocks(page, "console"), least)


def test_the_guide_to_a_triple_store_runs_on_a_server(cli, beside_fixtures, oxigraph_url):
    sessions = blocks("triple-store.md", "console")
    follow(cli, [text.replace("http://localhost:7878/query", oxigraph_url) for text in sessions], 9)


@pytest.mark.parametrize("page", ["python.md", "spreadsheets.md"])
def test_the_python_examples_run(beside_fixtures, page):
    examples, names = blocks(page, "python"), {}
    for example in examples:
        exec(example, names)
    assert len(names["alignment"]) > 0


@pytest.mark.parametrize("name", ["cli", "api"])
def test_a_generated_reference_is_current(name):
    reference = runpy.run_path(str(DOCS / f"generate_{name}.py"))["reference"]()
    assert (DOCS / f"{name}.md").read_text() == reference, "run `make docs`"


def test_the_source_files_that_docs_name_exist():
    text = "".join(page.read_text() for page in (ROOT / "README.md", *DOCS.rglob("*.md")))
    folders = "|".join(path.name for path in (ROOT / "storematch").iterdir() if path.is_dir())
    paths = set(
        re.findall(rf"`((?:storematch|queries|tests|benchmarks|{folders})/[a-z_/.-]*(?:/|\.py|\.rq))`", text)
    )
    assert len(paths) > 20
    assert [p for p in paths if not ((ROOT / p).exists() or (ROOT / "storematch" / p).exists())] == []


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    pages = [ROOT / "README.md", *DOCS.rglob("*.md")]
    links = {
        (page, link)
        for page in pages
        for link in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text())
    }
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
    assert set(pages[1:]) <= {ROOT / link for page, link in links if page == pages[0]}


def test_links_to_sections_lead_to_a_heading():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    links = [
        (page, file, anchor)
        for page in (ROOT / "README.md", *DOCS.rglob("*.md"))
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#([^)\s]+)", page.read_text())
    ]
    assert len(links) > 20
    assert [(p.name, file, a) for p, file, a in links if a not in anchors(p.parent / (file or p.name))] == []
