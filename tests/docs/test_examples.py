"""Every page is followed as a reader would follow it. pages.py has the rules."""

import re
import shutil
from pathlib import Path

import pytest

from acsf_ctrl import AcsfError
from tests.docs.pages import PAGES, blocks_of
from tests.docs.shell import Shell
from tests.shared_data import ROOT


@pytest.fixture
def follow(acsf, tmp_path, monkeypatch):
    for folder in ("dbc", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)

    def follow(page):
        blocks = blocks_of(page)
        for index, block in enumerate(blocks):
            if block.file and block.language != "sh":
                users = [each.text for each in blocks[index:] if each.language == "sh"]
                assert any(block.file in text for text in users), f"nothing uses {block.file}"
                Path(block.file).write_text(block.text, "utf-8")
            _try(block, acsf)

    return follow


def _try(block, acsf):
    match block.language:
        case "sh":
            _compare(block.printed, Shell(acsf).run(block.text))
        case "toml":
            Path("block.toml").write_text(block.text, "utf-8")
            outcome = acsf("inspect", "block.toml")
            refused = block.text.partition("\n")[0].endswith("which is refused")
            assert outcome.status == (2 if refused else 0), f"does not load: {outcome.err}"
            assert not re.search(r"^\d+ warning", outcome.out, re.MULTILINE), outcome.out
        case "python":
            assert "assert" in block.text, "asserts nothing"
            if not block.file:
                exec(block.text, names := {})
                for name in [name for name in names if name.startswith("test_")]:
                    names[name]()
        case "csv":
            assert block.file, "a table needs a name"
        case language:
            assert language in ("text", "mermaid"), f"no rule for a block of {language!r}"


def _compare(shown, printed):
    lines = (" ".join(line.split()) for line in printed.splitlines())
    for line in shown.splitlines():
        pattern = ".*".join(map(re.escape, " ".join(line.split()).split("...")))
        if line.strip() != "...":
            found = any(re.fullmatch(pattern, each) for each in lines)
            assert found, f"not printed: {line}\n{printed}"


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if blocks_of(page)])
def test_the_examples_hold(name, follow):
    follow(PAGES[name])


def fenced(language, text):
    return f"```{language}\n{text}\n```\n"


INSPECT = fenced("sh", "acsf inspect examples/truck.toml")
FAULTS = {
    "exit status 2": fenced("sh", "acsf inspect gone.toml"),
    "exit status 0": fenced("sh", "acsf inspect examples/car.toml  # exit status 1"),
    "no rule runs or checks `curl": fenced("sh", "acsf inspect examples/car.toml | curl"),
    "no rule runs or checks `rm": "- a list\n\n  ```sh\n  sudo rm x\n  ```\n",
    "acsf refuses run": fenced("sh", "acsf run --interface socketcan --chanel vcan0 &"),
    "acsf refuses cockpit": fenced("sh", "acsf cockpit --prot 1"),
    "gone.key": fenced("sh", "acsf run --interface socketcan --channel vcan0 --key gone.key"),
    "the Makefile has no tests": fenced("sh", "make tests"),
    "pyproject.toml lacks": fenced("sh", "pip install '.[desk]'"),
    "tests.gone": fenced("sh", "python -m tests.gone"),
    "there is no hil/gone.service": fenced("sh", "sudo cp hil/gone.service /etc/"),
    "not printed: category": INSPECT + fenced("text", 'category = "M1"'),
    r"not printed: \[vehicle": INSPECT + fenced("text", "[hands]\n[vehicle]"),
    "does not load": fenced("toml", "[hands]\noptical_s = 16"),
    "nothing uses test_a.py": fenced("python", "# test_a.py\nassert False"),
    "exit status 1": fenced("python", "# test_b.py\ndef test_b(): assert False")
    + fenced("sh", "pytest test_b.py"),
    "asserts nothing": fenced("python", "import acsf_ctrl"),
    "untrue": fenced("python", "def test_c(): assert False, 'untrue'"),
    "no rule for a block of 'bash'": fenced("bash", "acsf demo"),
    "no rule for a block of ''": fenced("", "acsf demo"),
}


@pytest.mark.parametrize("complaint", FAULTS)
def test_a_fault_in_a_page_is_found(complaint, follow):
    with pytest.raises((AssertionError, AcsfError), match=complaint):
        follow(FAULTS[complaint])
