"""What each test costs and which lines it runs, on the code as it is. Every test must pass."""

import hashlib
import json
import multiprocessing
import time
from collections import defaultdict

import coverage

from tests.assure.mutation.files import write_json


class BrokenBaselineError(Exception):
    pass


def tracer(target):
    traced = coverage.Coverage(data_file=None, config_file=False, include=[f"{target.folder}/*"])
    traced.set_option("run:disable_warnings", ["no-data-collected"])
    return traced


def lines_by_context(target, traced):
    """{context: {file: [line, ...]}}"""
    data, found = traced.get_data(), defaultdict(lambda: defaultdict(list))
    for file in target.files():
        for line, contexts in data.contexts_by_lineno(str(target.folder / file)).items():
            for context in contexts:
                found[context][file].append(line)
    return found


def survey(target, items, folder):
    """{test: {"seconds": ..., "lines": {file: [...]}}}. Unchanged test files are not run again."""
    by_file = defaultdict(list)
    for item in items:
        by_file[item.path].append(item)
    code = b"".join((target.folder / file).read_bytes() for file in target.files())
    tests = {}
    for path, its_items in by_file.items():
        names = "".join(item.nodeid for item in its_items).encode()
        digest = hashlib.sha256(code + path.read_bytes() + names).hexdigest()[:16]
        kept = folder / f"{path.stem}-{digest}.json"
        if not kept.exists():
            child = multiprocessing.get_context("fork").Process(
                target=_measure, args=(target, its_items, kept)
            )
            child.start()
            child.join()
            if child.exitcode:
                raise BrokenBaselineError(f"{path.name} fails without any mutation")
        tests |= json.loads(kept.read_text())
    return tests


def _measure(target, items, kept):
    seconds, traced = {}, tracer(target)
    with traced.collect():
        for item in items:
            traced.switch_context(item.nodeid)
            start = time.process_time()
            item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
            seconds[item.nodeid] = time.process_time() - start
            if item.session.testsfailed:
                raise SystemExit(f"{item.nodeid} failed")
    lines = lines_by_context(target, traced)
    write_json(kept, {test: {"seconds": seconds[test], "lines": lines[test]} for test in seconds})
