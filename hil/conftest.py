"""Fixtures for tests on SocketCAN. Run them with `make test-vcan`."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

pytest.register_assert_rewrite("hil.escalation", "hil.rig", "hil.wire")

from acsf_ctrl.cli import main  # noqa: E402
from hil.escalation import Escalation  # noqa: E402
from hil.rig import IN_VM, Rig  # noqa: E402
from hil.wire import CHANNEL  # noqa: E402


@pytest.fixture(scope="session", autouse=True)
def _needs_vcan():
    if not Path("/sys/class/net", CHANNEL).exists():
        pytest.exit(f"there is no {CHANNEL}: use `make test-vcan`", returncode=1)
    if not shutil.which("canplayer"):
        pytest.exit("there is no canplayer: install can-utils", returncode=1)


@pytest.fixture
def rig(tmp_path):
    with Rig(tmp_path) as rig:
        yield rig


def pytest_collection_modifyitems(items):
    """The escalation is judged last, right after the tests that can run beside it."""
    items.sort(
        key=lambda item: ("escalation" in item.fixturenames, "roomy_rig" in item.fixturenames)
    )


@pytest.fixture(scope="session")
def escalation(tmp_path_factory):
    with Rig(tmp_path_factory.mktemp("hands-off")) as rig:
        yield Escalation(rig)


@pytest.fixture
def roomy_rig(request, tmp_path):
    """For long tests. In the VM it has a bus of its own, and the escalation runs meanwhile."""
    if IN_VM and any("escalation" in item.fixturenames for item in request.session.items):
        request.getfixturevalue("escalation")
    with Rig(tmp_path, request.getfixturevalue("spare_vcan") if IN_VM else CHANNEL) as rig:
        yield rig


@pytest.fixture(scope="session")
def key(tmp_path_factory):
    path = tmp_path_factory.mktemp("key") / "key"
    assert main(["keygen", str(path)]) == 0
    return path


@pytest.fixture
def spare_vcan():
    """The name of an interface that is up, and that a test may take down."""
    if os.geteuid() != 0:
        pytest.skip("making an interface needs root")
    name = f"acsf{os.getpid()}"
    subprocess.run([Path(__file__).with_name("setup-vcan"), name], check=True)
    yield name
    subprocess.run(["ip", "link", "delete", name], check=True)


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    skipped = [
        each for each in reporter.stats.get("skipped", ()) if "wall_clock" not in each.nodeid
    ]
    if os.environ.get("CI") and skipped:
        reporter.write_line("\nIn CI, a skipped SocketCAN test is a failure.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
