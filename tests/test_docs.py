"""The examples in the manual run: `console` blocks in a shell, `pycon` blocks by doctest."""

import dataclasses
import doctest
import re
from pathlib import Path

import pytest
from launching import ENVIRONMENT, run

from maxclique_mpi import Options, Result
from maxclique_mpi.cli.flags import build_parser

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(autouse=True)
def _as_a_reader_runs_them(monkeypatch):
    monkeypatch.delenv("MAXCLIQUE_OFF")
    monkeypatch.delitem(ENVIRONMENT, "MAXCLIQUE_OFF")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pages_with("console")
def test_shell_examples(page, tmp_path):
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        done = run(["bash", "-c", f"exec 2>&1; {command}"], cwd=tmp_path, timeout=120)
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(expected, done.stdout, flags), (command, done)


@pages_with("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert outcome.attempted
    assert not outcome.failed


def test_the_reference_has_every_flag_and_key():
    flags = set(re.findall(r"--[a-z-]+[a-z]", build_parser(everything=True).format_help()))
    assert len(flags) > len(dataclasses.fields(Options))
    assert flags <= set(re.findall(r"--[a-z-]+", (ROOT / "docs/command-line.md").read_text()))
    keys = {field.name for field in dataclasses.fields(Result)}
    assert keys <= set(re.findall(r"`(\w+)`", (ROOT / "docs/api.md").read_text()))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
