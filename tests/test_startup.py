"""The command's own process skips two heavy imports, and can still make them when it needs to."""

import subprocess
import sys

from tests.shared_data import ROOT

CODE = """
import gc, sys
from acsf_ctrl.cli import main
sys.argv = ["acsf", "inspect", "dbc/acsf.dbc"]
assert main() == 0 and gc.isenabled()
assert not {"asammdf", "pandas", "scipy.linalg"} & sys.modules.keys()
import asammdf, scipy.signal
"""


def test_heavy_libraries_wait_until_they_are_needed():
    done = subprocess.run([sys.executable, "-c", CODE], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
