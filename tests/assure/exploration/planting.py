"""Explore a copy of the package that holds every fault, each behind a selector.

One compile then serves them all. With none selected, the copy behaves as the package does.
"""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import acsf_ctrl
from tests.assure.exploration.explore import Result, explore
from tests.assure.exploration.faults import FAULTS, Fault
from tests.assure.exploration.scenario import Scenario
from tests.assure.exploration.selector import NO_FAULT, SELECTED

Job = tuple[Scenario, Fault | None]

_PACKAGE = Path(acsf_ctrl.__file__).parent
_ROOT = Path(__file__).parents[3]


def explore_planted(jobs: Sequence[Job], *, compiling: bool) -> list[Result]:
    """Each search stops at the first breach of its fault's rule."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "acsf_ctrl")
        shutil.copytree(_PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
        for file in {fault.file for fault in FAULTS}:
            path = copy / "kernel" / file
            path.write_text(planted(file, path.read_text("utf-8")), "utf-8")
        settings = {
            "PYTHONPATH": os.pathsep.join([folder, str(_ROOT)]),
            "NUMBA_DISABLE_JIT": str(int(not compiling)),
        }
        child = subprocess.run(
            [sys.executable, "-P", "-m", __spec__.name],
            input=pickle.dumps(jobs),
            stdout=subprocess.PIPE,
            env=os.environ | settings,
            check=True,
        )
    return pickle.loads(child.stdout)


def planted(file: str, source: str) -> str:
    """The source of one kernel file, with a choice between right and wrong at each fault."""
    choices: dict[tuple[int, int], str] = {}
    for number, fault in enumerate(FAULTS):
        if fault.file != file:
            continue
        near = source.find(fault.near)
        start = source.find(fault.right, near)
        if near < 0 or start < 0:
            raise LookupError(f"{file} no longer has the place for the fault: {fault.name}")
        span = start, start + len(fault.right)
        otherwise = choices.get(span, fault.right)
        choices[span] = f"(({fault.wrong}) if selected_fault() == {number} else ({otherwise}))"
    for (start, end), choice in sorted(choices.items(), reverse=True):
        source = source[:start] + choice + source[end:]
    return source + "\nfrom tests.assure.exploration.selector import selected_fault\n"


def _serve() -> None:
    if _PACKAGE.parent == _ROOT:
        raise RuntimeError("this is the package itself, and not the copy with the faults")
    results = []
    for scenario, fault in pickle.load(sys.stdin.buffer):
        SELECTED[0] = FAULTS.index(fault) if fault else NO_FAULT
        results.append(explore(scenario, fault.rule if fault else None))
    pickle.dump(results, sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
