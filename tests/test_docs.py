"""The manual's commands run, and its generated page is up to date."""

import re
import runpy
import shlex
from pathlib import Path

import pytest
import reference

import mrjt

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"\d+(?:\.\d+)?")


def commands(text):
    """The arguments of each `mrjt` command in a shell block."""
    for line in text.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line.split("&&")[-1], comments=True) or [""]
        if Path(program).name == "mrjt":
            yield arguments


def is_runnable(page):
    return any(
        any(commands(text)) if kind == "sh" else "import mrjt" in text
        for kind, _, text in BLOCK.findall(page)
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if is_runnable(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_a_page_runs_from_top_to_bottom(page, cli, tmp_path, monkeypatch):
    """A titled block is a file, and a text block is part of the last command's output."""
    monkeypatch.chdir(tmp_path)
    printed, names = "", {}
    for kind, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).write_text(text, "utf-8")
        elif kind == "python":
            exec(text, names)
        elif kind == "text":
            for line in text.splitlines():
                assert line.removesuffix("...").strip() in printed
        elif kind == "sh":
            for arguments in commands(text):
                status, printed, errors = cli(*arguments)
                assert status == 0, errors


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        text = (page.parent / target if target else page).read_text("utf-8", "replace")
        headings = re.findall(r"^#+ (.*)", text.lower(), re.MULTILINE)
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings
        ]


def test_the_validation_page_is_what_its_script_writes():
    fresh = runpy.run_path(str(ROOT / "scripts" / "validation.py"))["page"]()
    stored = (ROOT / "docs" / "validation.md").read_text("utf-8").partition("## Further")[0]
    fresh, stored = (
        [float(n) for n in NUMBER.findall(page.partition("## Other people's")[2])]
        for page in (fresh, stored)
    )
    assert fresh == pytest.approx(stored, rel=0.01, abs=0.11)  # a last digit may differ by platform


@pytest.mark.parametrize("part", ["commands", "json keys", "rig keys"])
def test_the_reference_explains_every_key(part):
    """A key's meaning is its help, its docstring, or its entry in the docstring of its class."""
    meanings = re.findall(r"^\| (`.*?) \| (.*?) \|", reference.PARTS[part](), re.MULTILINE)
    assert meanings
    assert [key for key, meaning in meanings if not meaning] == []


def test_a_percent_sign_that_starts_a_line_is_no_comment():
    assert reference.expanded("It reads 7.3\n% more.") == "It reads 7.3 % more."


def test_the_citation_is_of_this_release():
    assert f"version: {mrjt.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
