"""Fixtures for tests on SocketCAN. Run them with `make test-vcan`."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

pytest.register_assert_rewrite("hil.rig", "hil.wire")

from hil.rig import Rig  # noqa: E402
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
    if os.environ.get("CI") and reporter.stats.get("skipped"):
        reporter.write_line("\nIn CI, a skipped SocketCAN test is a failure.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
