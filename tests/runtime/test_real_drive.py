"""A minute in a Toyota RAV4, against cantools and python-can."""

import can
import cantools
import numpy as np

from tests.shared_data import ROOT, SHARED, needs_shared

DRIVE = SHARED / "drives/toyota_rav4"
NM_PER_COUNT = 0.006  # the map's assumption


@needs_shared
def test_the_hands_off_warnings_come_where_the_torque_says(replayed):
    database = cantools.database.load_file(DRIVE / "toyota_new_mc_pt_generated.dbc", strict=False)
    sensor = database.get_message_by_name("STEER_TORQUE_SENSOR")
    messages = list(can.LogReader(DRIVE / "drive.log.gz"))
    start_us = round(messages[0].timestamp * 1e6)
    times_us, counts = np.array(
        [
            (
                round(each.timestamp * 1e6) - start_us,
                sensor.decode(each.data)["STEER_TORQUE_DRIVER"],
            )
            for each in messages
            if (each.channel, each.arbitration_id) == ("can0", sensor.frame_id)
        ]
    ).T

    trace = replayed(DRIVE / "drive.log.gz", "--map", ROOT / "dbc/toyota_rav4.toml")
    latest = np.searchsorted(times_us, np.arange(6000) * 10_000, side="right") - 1
    torque = np.where(latest < 0, np.nan, counts[latest] * NM_PER_COUNT)
    np.testing.assert_allclose(trace["driver_torque"], torque, rtol=1e-12)

    # A hand is 0.1 s at or above 0.3 Nm, and each warning comes 0.2 s before its deadline.
    holding = np.convolve(np.abs(torque) >= 0.3, np.ones(10))[:6000] == 10
    ticks = np.arange(6000)
    since = np.maximum.accumulate(np.where(holding, ticks, np.argmax(trace["b1_mode"] == 2)))
    expected = (ticks - since >= 1480).astype(int) + (ticks - since >= 2980)
    assert expected.any()
    np.testing.assert_equal(trace["hands_warning"], expected)
