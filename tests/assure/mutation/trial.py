"""One mutant against its tests, in a process of its own.

Only a test that fails is a kill. A process that dies or hangs is not, and a mutant that cannot
even be imported is left out of the count.
"""

import importlib
import math
import os
import resource
import signal
import time
from typing import NamedTuple

import pytest

from tests.assure.mutation.planting import import_afresh, swap_code

KILLED, SURVIVED, CRASHED, STILLBORN = "killed", "survived", "crashed", "stillborn"
PYTEST_OPTIONS = (
    *("--disable-plugin-autoload", "-s", "--assert=plain", "-qq", "--tb=short", "--no-summary"),
    *("-p", "no:cacheprovider", "-p", "no:faulthandler", "-p", "no:unraisableexception"),
)
_HANG_S = 60  # of processor time in one test
_MEMORY = 8 << 30


class Outcome(NamedTuple):
    status: str
    test: str = ""
    cause: str = ""  # the exception that failed the test, or why there is no result


class Trial:
    """A pytest plugin too: it ends the process at the first failure."""

    def __init__(self, target, mutant, tests, budget_s=math.inf):
        self._target, self._mutant, self._tests = target, mutant, tests
        self._budget_s = budget_s

    def run(self, pipe, session, items, functions):
        """Without `functions` to swap, everything is imported afresh."""
        self._pipe, self._spent_s = pipe, 0.0
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        silence = os.open(os.devnull, os.O_WRONLY)
        for stream in (1, 2):
            os.dup2(silence, stream)
        signal.setitimer(signal.ITIMER_PROF, _HANG_S)
        path = str(self._target.folder / self._mutant.file)
        if functions is not None and swap_code(path, self._mutant, functions[path]):
            session.config.pluginmanager.register(self)
            self._run_tests(self._tests, items)
        else:
            self._run_afresh(path, items)
        self._end(SURVIVED)

    def _run_afresh(self, path, items):
        modules = {self._target.package, *(item.module.__name__ for item in items.values())}
        import_afresh(path, self._mutant, {name.partition(".")[0] for name in modules})
        try:
            importlib.import_module(self._target.module_of(self._mutant.file))
        except Exception as error:
            self._end(STILLBORN, cause=type(error).__name__)
        # Collecting takes longer than most kills, so the likeliest tests get a run of their own.
        for batch in filter(None, (self._tests[:1], self._tests[1:30], self._tests[30:])):
            self._check_budget()
            self._batch, files = batch, sorted({str(items[test].path) for test in batch})
            if pytest.main([*files, *PYTEST_OPTIONS], plugins=[self]) != pytest.ExitCode.OK:
                self._end(CRASHED, cause="pytest stopped")

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            self._end(STILLBORN, cause="the tests cannot import it")
        self._run_tests(self._batch, {item.nodeid: item for item in session.items})
        return True

    def _run_tests(self, tests, items):
        for test in tests:
            self._check_budget()
            if test in items:
                signal.setitimer(signal.ITIMER_PROF, _HANG_S)
                start = time.process_time()
                items[test].ihook.pytest_runtest_protocol(item=items[test], nextitem=None)
                self._spent_s += time.process_time() - start

    def _check_budget(self):
        if self._spent_s > self._budget_s:
            self._end(SURVIVED, cause="not all tests were run")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            starved = call.excinfo.errisinstance((MemoryError, OSError))
            self._end(CRASHED if starved else KILLED, item.nodeid, call.excinfo.typename)

    def _end(self, status, test="", cause=""):
        self._pipe.send((status, test, cause))
        os._exit(0)
