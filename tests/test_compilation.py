import os
import re
import shutil
import subprocess
import sys

import numba
import numpy as np
import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.jit import COMPILING
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.kernel.machine import Machine, step_machine
from tests.shared_data import ROOT

pytestmark = pytest.mark.skipif(not COMPILING, reason="is about the compiled code")

PARKING_SPEED = """
from numba.core import event
from acsf_ctrl import Controller
with event.install_recorder("numba:compile") as compilations:
    ecu = Controller()
ecu.step(park_switch=1)
print(round(ecu.step(park_start=1, park_speed=9).speed_request * 3.6), bool(compilations.buffer))
"""


def python(code, folder, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    done = subprocess.run(
        [sys.executable, "-B", "-c", code],
        cwd=folder,
        env=inherited | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_editing_a_kernel_module_invalidates_the_cache(tmp_path):
    package = tmp_path / "acsf_ctrl"
    shutil.copytree(ROOT / "acsf_ctrl", package, ignore=shutil.ignore_patterns("__pycache__"))
    files, cache = set(package.rglob("*")), {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    assert python(PARKING_SPEED, tmp_path, **cache) == ["10", "True"]
    assert python(PARKING_SPEED, tmp_path, **cache) == ["10", "False"]

    # Not the entry point's own file, and with the same size and date: Numba would not notice.
    module = package / "kernel/parking.py"
    before = module.stat()
    module.write_text(module.read_text().replace("SPEED = 10 /", "SPEED = 8. /"))
    os.utime(module, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert python(PARKING_SPEED, tmp_path, **cache) == ["8", "True"]
    assert set(package.rglob("*")) == files, "a read-only install could not hold this cache"


def test_it_compiles_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    code = (
        "from acsf_ctrl.codec.decoder import Decoder;"
        "from acsf_ctrl.codec.vehicle_map import VehicleMap;"
        "from acsf_ctrl.frames import blank_frames;"
        "d = Decoder(VehicleMap.builtin(), ['speed']); d.receive(blank_frames(1)); print(*d.names)"
    )
    assert python(code, ROOT, XDG_CACHE_HOME=str(tmp_path / "file/cache")) == ["speed"]


def outside_calls(function, *arguments):
    """Every function outside its own code that the body of a compiled function calls."""
    function(*arguments)
    code = function.inspect_llvm(function.signatures[0])
    body = re.search(r"^define [^\n]*@_ZN(?!7cpython).*?^}", code, re.DOTALL | re.MULTILINE)[0]
    called = re.findall(r"\b(?:call|invoke) [^@\n]*@\"?([\w.]+)", body)
    return {name for name in called if not name.startswith("llvm.")}


def test_the_step_allocates_nothing():
    """It calls nothing but sqrt, so no allocator on any path; the control shows one is seen."""
    memory = Machine(limits_of(Calibration())).memory
    assert any("NRT_" in name for name in outside_calls(numba.njit(lambda n: np.ones(n)), 3))
    assert outside_calls(numba.njit(lambda memory: step_machine(memory)), memory) <= {"sqrt"}


def test_the_interpreted_kernel_gives_the_same_trace():
    code = """
import hashlib
from acsf_ctrl import Controller
from acsf_ctrl.signals import OUTPUTS
from tests.eventful import eventful_inputs
from tests.kernel.test_later_invariants import random_drive
later = [random_drive(seed, category) for seed in (1, 2) for category in ("B2", "E")]
for trace in [Controller().run(eventful_inputs(20_000)), *later]:
    outputs = (trace[name].tobytes() for name in OUTPUTS if name in trace)
    print(hashlib.sha256(b"".join(outputs)).hexdigest())
"""
    interpreted = python(code, ROOT, NUMBA_DISABLE_JIT="1")
    assert len(set(interpreted)) == 5
    assert interpreted == python(code, ROOT)
