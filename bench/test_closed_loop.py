"""Vehicle, codec and controller in one loop. The peer is real time."""

import pytest

from acsf_ctrl import Rig

SECONDS = 50


@pytest.mark.benchmark(group=f"closed loop, {SECONDS} s of lane keeping in a curve")
def test_closed_loop(benchmark):
    rigs = []

    def prepare():
        rigs[:] = [Rig(speed=25)]
        rigs[0].set(b1_switch=1)
        rigs[0].bend(0.003, over=200)
        rigs[0].let_go()

    benchmark.pedantic(lambda: rigs[0].wait(SECONDS), setup=prepare, rounds=30, warmup_rounds=1)
    assert (rigs[0]["b1_mode"], rigs[0]["hands_warning"]) == (2, 2)
    assert rigs[0]["lateral_accel"] == pytest.approx(25**2 * 0.003, rel=0.02)
