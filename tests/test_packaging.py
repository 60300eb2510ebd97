"""`acsf demo` from an installed copy, far from the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from tests.shared_data import ROOT

# The dependencies and the build backend are those of this environment: nothing is downloaded.
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]


def run(*command, cwd=None, **variables):
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(
        command, cwd=cwd, env=inherited | variables, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def install(folder, requirement):
    """Returns the command, the installed package, and an empty folder to work in."""
    home, elsewhere = folder / "environment", folder / "elsewhere"
    elsewhere.mkdir()
    venv.create(home, symlinks=True)
    python = home / "bin" / "python"
    site = Path(run(python, "-c", "import site; print(site.getsitepackages()[0])").strip())
    # Python reads no .pth file in a folder that is added like this, so the checkout stays unseen.
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    run(python, "-m", "pip", "install", "--ignore-installed", *OFFLINE, requirement, cwd=elsewhere)

    where = "from acsf_ctrl.codec import dbc; print(dbc.__file__); print(dbc.builtin_dbc())"
    module, dbc = map(Path, run(python, "-c", where, cwd=elsewhere).splitlines())
    assert module.is_relative_to(site)
    assert dbc.is_relative_to(site)
    return home / "bin" / "acsf", site / "acsf_ctrl", elsewhere


def test_wheel_built_from_the_sdist(tmp_path):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path / "dist", ROOT)
    [wheel] = (tmp_path / "dist").glob("*.whl")
    sources = (path for path in (ROOT / "acsf_ctrl").rglob("*.*") if path.suffix != ".pyc")
    with zipfile.ZipFile(wheel) as archive:
        assert {path.relative_to(ROOT).as_posix() for path in sources} <= set(archive.namelist())
    acsf, _, elsewhere = install(tmp_path, wheel)

    story = run(acsf, "demo", cwd=elsewhere, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
    for paragraph in ("5.6.2.2.5", "5.1.6.1.2", "5.6.1.2.4"):  # hands off, corrections, parking
        assert paragraph in story
    assert [path.name for path in elsewhere.iterdir()] == ["acsf-demo"]
    assert "<html" in (elsewhere / story.split()[-1]).read_text("utf-8")


@pytest.mark.skipif(
    not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs git and a git checkout"
)
def test_git_url(tmp_path):
    """Installs the last commit. The wheel's test has shown that these files make the demo."""
    acsf, package, elsewhere = install(tmp_path, f"git+{ROOT.as_uri()}")
    files = run("git", "ls-tree", "-r", "--name-only", "HEAD:acsf_ctrl", cwd=ROOT).splitlines()
    assert "cli/demo.py" in files
    assert [name for name in files if not (package / name).is_file()] == []
    assert "--calibration" in run(acsf, "demo", "--help", cwd=elsewhere)
