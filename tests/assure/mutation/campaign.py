"""Many mutants: the tests are collected once, and each mutant gets a fork of that process."""

import gc
import importlib
import math
import multiprocessing
import multiprocessing.connection
import os
import sys
from dataclasses import replace

import pytest

from tests.assure.mutation.planting import functions_by_file
from tests.assure.mutation.ranking import Ranking
from tests.assure.mutation.survey import BrokenBaselineError, lines_by_context, survey, tracer
from tests.assure.mutation.trial import CRASHED, KILLED, PYTEST_OPTIONS, SURVIVED, Outcome, Trial

_FORK = multiprocessing.get_context("fork")


class Campaign:
    """A pytest plugin. Use it in a process that has not imported the target yet."""

    def __init__(self, target, folder, jobs=1, *, controlled=True):
        self._target, self._folder, self._jobs = target, folder, jobs
        self._controlled, self._passes_alone = controlled, {}

    def run(self, work):
        """Calls `work(self)` once the tests are collected and have passed unmutated."""
        if self._target.package in sys.modules:
            raise RuntimeError(f"{self._target.package} was imported before it could be watched")
        self._work, self._error = work, BrokenBaselineError("the tests cannot be collected")
        os.chdir(self._target.root)
        self._traced = tracer(self._target)
        self._traced.start()
        for file in self._target.files():
            importlib.import_module(self._target.module_of(file).removesuffix(".__init__"))
        pytest.main([*self._target.test_files(), *PYTEST_OPTIONS], plugins=[self])
        if self._error:
            raise self._error

    def pytest_runtestloop(self, session):
        self._traced.stop()
        if session.items and not session.testsfailed:
            try:
                self._prepare(session)
                self._work(self)
                self._error = None
            except BaseException as error:
                self._error = error
        return True

    def _prepare(self, session):
        session.config.pluginmanager.unregister(name="terminalreporter")
        self._session, self._items = session, {item.nodeid: item for item in session.items}
        self._on_import = lines_by_context(self._target, self._traced)[""]
        # Or each fork would load the compiled code and the lazy imports for itself.
        for item in session.items if self._target.jit else ():
            item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
        if session.testsfailed:
            raise BrokenBaselineError("a test fails without any mutation")
        self._functions = functions_by_file()
        gc.freeze()
        self.ranking = Ranking(survey(self._target, session.items, self._folder))

    def outcomes(self, mutants, last_killers, budget_of):
        """Yields each mutant with its outcome, as they finish."""
        running, waiting = {}, list(reversed(mutants))
        while waiting or running:
            while waiting and len(running) < self._jobs:
                mutant = waiting.pop()
                tests = self.ranking.tests_for(
                    mutant, self._runs_on_import(mutant), last_killers.get(mutant.name)
                )
                pipe, child = self._start(mutant, tests, budget_of(mutant))
                running[pipe] = mutant, child
            for pipe in multiprocessing.connection.wait(running):
                mutant, child = running.pop(pipe)
                outcome = _outcome(pipe, child)
                if outcome.status == KILLED and not self._is_fair(mutant, outcome.test):
                    outcome = Outcome(CRASHED, outcome.test, "the test fails without it too")
                if outcome.status == KILLED:
                    self.ranking.learn(mutant, outcome.test)
                yield mutant, outcome

    def _is_fair(self, mutant, test):
        """The control: the same test, reached in the same way, passes on the unchanged text."""
        key = test, self._runs_on_import(mutant)
        if self._controlled and key not in self._passes_alone:
            unchanged = replace(mutant, replacement=mutant.original[mutant.start : mutant.stop])
            outcome = _outcome(*self._start(unchanged, [test], math.inf))
            self._passes_alone[key] = outcome.status == SURVIVED
        return self._passes_alone.get(key, True)

    def _runs_on_import(self, mutant):
        if not mutant.scope or (self._target.jit and mutant.compiled):
            return True
        return not {*mutant.lines}.isdisjoint(self._on_import[mutant.file])

    def _start(self, mutant, tests, budget_s):
        reading, writing = _FORK.Pipe(duplex=False)
        functions = None if self._runs_on_import(mutant) else self._functions
        trial = Trial(self._target, mutant, tests, budget_s)
        child = _FORK.Process(
            target=trial.run, args=(writing, self._session, self._items, functions)
        )
        with writing:
            child.start()
        return reading, child


def _outcome(pipe, child):
    child.join()
    with pipe:
        try:
            return Outcome(*pipe.recv())
        except EOFError:
            return Outcome(CRASHED, cause=f"exit status {child.exitcode}")
