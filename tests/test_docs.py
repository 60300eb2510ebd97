import re

import pytest

from acsf_ctrl import Calibration
from tests.shared_data import ROOT
from tests.signals_page import PAGE, page

PAGES = {
    str(path.relative_to(ROOT)): path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
EXAMPLES = [
    pytest.param(code, id=f"{name}-{index}")
    for name, text in PAGES.items()
    for index, code in enumerate(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
]


@pytest.mark.parametrize("code", EXAMPLES)
def test_python_examples_hold(code, tmp_path, monkeypatch):
    (tmp_path / "dbc").symlink_to(ROOT / "dbc")
    assert "assert" in code
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(code, names)
    for name in [name for name in names if name.startswith("test_")]:
        names[name]()


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", PAGES[name])
    assert [
        target for target in targets if not (ROOT / name).parent.joinpath(target).exists()
    ] == []


def test_the_signals_page_is_current():
    assert PAGE.read_text("utf-8") == page()


def test_every_calibration_key_is_documented():
    keys = {f"{name}.{key}" for name, table in Calibration().model_dump().items() for key in table}
    assert set(re.findall(r"^\| `(\w+\.\w+)`", PAGES["docs/calibration.md"], re.MULTILINE)) == keys
