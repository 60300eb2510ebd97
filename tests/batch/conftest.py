import json
from pathlib import Path

import pytest

SMALL = ("--speeds", "2", "--levels", "2", "--loads", "0.3", "--delays", "0.1")


@pytest.fixture
def swept(acsf, tmp_path):
    """Runs a small sweep, and gives its outcome and its results."""

    def sweep(*arguments, folder="sweep"):
        outcome = acsf("sweep", *SMALL, "--out", tmp_path / folder, *arguments)
        results = Path(tmp_path, folder, "results.json")
        return outcome, json.loads(results.read_text()) if results.exists() else None

    return sweep


@pytest.fixture
def drives(tmp_path, monkeypatch):
    """Tables of a lawful ECU and a late one, around a file that cannot be read."""
    monkeypatch.chdir(tmp_path)
    for name, warning_s in (("lawful", 14), ("late", 17)):
        rows = f"0,25,2,1,0,1\n1,25,2,0,0,1\n{1 + warning_s},25,2,0,1,1\n20,25,2,0,1,1\n"
        Path(f"{name}.csv").write_text(f"time,speed,b1_mode,hands_on,hands_warning,sped\n{rows}")
    Path("broken.blf").write_bytes(b"LOGG" + bytes(7))
    return ["lawful.csv", "broken.blf", "late.csv"]
