"""An interface that cannot be used gets one line that says what to do, and status 3."""

import subprocess


def run_on(rig, channel):
    bus = ["--interface", "socketcan", "--channel", channel]
    return rig.acsf("run", *bus, "--duration", "0.1").finish()


def assert_refused(result, advice):
    assert (result.status, result.stdout) == (3, "")
    [line] = result.stderr.splitlines()
    assert advice in line


def test_missing_interface(rig):
    assert_refused(run_on(rig, "acsf-missing"), "hil/setup-vcan acsf-missing")


def test_interface_that_is_down(rig, spare_vcan):
    assert run_on(rig, spare_vcan).status == 0
    subprocess.run(["ip", "link", "set", spare_vcan, "down"], check=True)
    assert_refused(run_on(rig, spare_vcan), f"ip link set {spare_vcan} up")
