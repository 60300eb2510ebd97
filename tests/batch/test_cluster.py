"""A Dask cluster on loopback gives the results of this machine's own cores."""

import json
import os
import signal
import socket
import sys
from functools import partial
from pathlib import Path

import pytest

from acsf_ctrl.batch import cluster
from acsf_ctrl.batch.journal import Journal
from acsf_ctrl.errors import InputError
from tests.shared_data import ROOT

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def dask():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    options |= {"n_workers": 2, "threads_per_worker": 1, "silence_logs": 50}
    with (
        distributed.LocalCluster(**options, env={"PYTHONPATH": str(ROOT)}) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        assert local.scheduler_address.startswith("tcp://127.0.0.1:")
        yield client


def test_a_sweep_survives_a_killed_worker(swept, dask, monkeypatch):
    _, expected = swept("annex8-3.2", "--jobs", 1, folder="local")
    add, killed = Journal.add, []

    def kill_a_busy_worker(journal, runs):
        add(journal, runs)
        busy = [worker for worker, tasks in dask.processing().items() if tasks]
        if busy and not killed:
            killed.append(dask.run(os.getpid, workers=busy[:1])[busy[0]])
            os.kill(killed[0], signal.SIGKILL)

    monkeypatch.setattr(Journal, "add", kill_a_busy_worker)
    outcome, results = swept("annex8-3.2", "--dask", dask.scheduler.address)
    assert killed
    assert (outcome.status, results) == (0, expected)


def test_check_gives_the_same_results_and_words(acsf, drives, dask):
    Path("map.toml").write_text(
        "[signals]\n"
        + "".join(f'{n} = {{ from = "{n}" }}\n' for n in ("b1_mode", "hands_on", "hands_warning"))
    )
    common = "check", *drives, "--map", "map.toml", "--out", "out"
    local, expected = acsf(*common), json.loads(Path("out/results.json").read_text())
    remote = acsf(*common, "--dask", dask.scheduler.address)
    assert (remote.status, remote.out) == (1, local.out)
    assert sorted(remote.err.splitlines()) == sorted(local.err.splitlines())
    assert json.loads(Path("out/results.json").read_text()) == expected


def test_a_worker_with_other_code_is_refused(dask, monkeypatch):
    monkeypatch.setattr(cluster, "source_digest", partial(str, "another"))
    with pytest.raises(InputError, match="another version"):
        list(cluster.on_cluster([int], dask.scheduler.address, print))


def test_a_scheduler_that_does_not_answer_is_one_line(swept, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        outcome, _ = swept("--dask", f"127.0.0.1:{deaf.getsockname()[1]}")
    assert "no scheduler answers" in outcome.refusal()


def test_without_the_extra_it_says_what_to_install(swept, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "acsf-ctrl[dask]" in swept("--dask", "127.0.0.1:1")[0].refusal()
