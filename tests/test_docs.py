"""The manual's links and lists. tests/docs runs its examples."""

import re

import pytest

import acsf_ctrl
from acsf_ctrl import Calibration
from acsf_ctrl.cli.arguments import parser
from tests.docs.pages import PAGES, prose_of
from tests.shared_data import ROOT
from tests.signals_page import PAGE, page


def links_of(name):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(PAGES[name])):
        yield ((ROOT / name).parent / target).resolve() if target else ROOT / name, anchor


def anchors_of(path):
    headings = re.findall(r"^#+ (.*)", prose_of(path.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    assert [
        f"{path.name}#{anchor}"
        for path, anchor in links_of(name)
        if not path.exists() or (anchor and anchor not in anchors_of(path))
    ] == []


def test_the_readme_leads_to_every_page():
    linked = {path.name for path, _ in links_of("README.md")}
    assert {path.name for path in ROOT.glob("docs/*.md")} - linked == set()


def test_the_signals_page_is_current():
    assert PAGE.read_text("utf-8") == page()


def test_every_calibration_key_is_documented():
    keys = {f"{name}.{key}" for name, table in Calibration().model_dump().items() for key in table}
    assert set(re.findall(r"^\| `(\w+\.\w+)`", PAGES["docs/calibration.md"], re.MULTILINE)) == keys


def test_the_public_interface_lists_every_command_with_its_flags(acsf):
    rows = dict(re.findall(r"^\| \[?`acsf (\w+).*? \|(.*)", PAGES["docs/interface.md"], re.M))
    commands = re.findall(r"^    (\w+)", parser().format_help(), re.MULTILINE)
    assert "check" in commands
    for command in commands:
        usage = acsf(command, "--help").out.partition("\n\n")[0]
        flags = set(re.findall(r"--[\w-]+", usage)) - {"--debug"}
        assert set(re.findall(r"--[\w-]+", rows[command])) == flags, command


def test_the_public_interface_lists_every_python_name():
    assert set(re.findall(r"`([A-Z]\w+)`", PAGES["docs/interface.md"])) == set(acsf_ctrl.__all__)
