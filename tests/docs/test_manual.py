import re
import runpy
import shlex
from pathlib import Path

import pytest
import yaml

from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.store.chain import STAGE_NAMES

ROOT = Path(__file__).parents[2]
PAGES = {
    page.relative_to(ROOT).as_posix(): page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}
SEARCHES = ("run", "compare", "sweep", *STAGE_NAMES)


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


@pytest.mark.usefixtures("prefect_server")
@pytest.mark.parametrize("page", pages_with("console"))
def test_the_commands_run_in_order(page, command, request):
    text = "\n".join(blocks(page, "console")).replace("\\\n", " ")
    commands = [
        shlex.split(line, comments=True)[2:] for line in text.splitlines() if line.startswith("$ transitplan")
    ]
    assert commands
    shared = str(request.getfixturevalue("shared")) if "../shared" in text else ""
    for arguments in commands:
        hurried = ["--time-limit", "2"] * (arguments[0] in SEARCHES)
        result = command(*(argument.replace("../shared", shared) for argument in arguments), *hurried)
        assert result.exit_code == 0, f"{arguments}: {result.stderr}"


@pytest.mark.usefixtures("prefect_server", "command")
@pytest.mark.parametrize("page", pages_with("python"))
def test_the_python_examples_run(page):
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert "transitplan" in names


@pytest.mark.parametrize("page", pages_with("yaml"))
def test_the_settings_examples_are_valid(page):
    for block in blocks(page, "yaml"):
        assert override(Settings(), yaml.safe_load(block), page).model_fields_set


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", PAGES[page].read_text(encoding="utf-8"))
    assert [target for target in targets if not (PAGES[page].parent / target).exists()] == []


def test_the_reference_pages_are_up_to_date():
    for name, text in runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["pages"]().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run `make reference`"
