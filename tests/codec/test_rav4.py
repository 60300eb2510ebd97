"""A real drive through dbc/toyota_rav4.toml, beside python-can and cantools."""

import math

import can
import cantools
import numpy as np
import pytest

from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.signals import INPUTS
from tests.codec.rig import frames_of
from tests.shared_data import ROOT, SHARED, needs_shared

DRIVE = SHARED / "drives" / "toyota_rav4"
DOORS = [f"DOOR_OPEN_{door}" for door in ("FL", "FR", "RL", "RR")]
READINGS = {
    "speed": ("SPEED", lambda s: s["SPEED"] / 3.6),
    "yaw_rate": ("KINEMATICS", lambda s: math.radians(s["YAW_RATE"])),
    "lateral_accel": ("KINEMATICS", lambda s: -s["ACCEL_Y"]),
    "steering_angle": ("STEER_ANGLE_SENSOR", lambda s: math.radians(s["STEER_ANGLE"])),
    "driver_torque": ("STEER_TORQUE_SENSOR", lambda s: s["STEER_TORQUE_DRIVER"] * 0.3 / 50),
    "indicator": ("BLINKERS_STATE", lambda s: {1: 1, 2: -1, 3: 0}[s["TURN_SIGNALS"]]),
    "brake_pedal": ("BRAKE_MODULE", lambda s: s["BRAKE_PRESSED"]),
    "door_open": ("BODY_CONTROL_STATE", lambda s: any(s[door] for door in DOORS)),
}


@needs_shared
def test_every_mapped_input_equals_cantools_at_every_tick():
    with can.LogReader(DRIVE / "drive.log.gz") as reader:
        log = sorted(reader, key=lambda entry: entry.timestamp)
    times = np.array([round(entry.timestamp * 1e6) for entry in log])
    ticks = np.arange(times[0], times[-1] + 1, 10_000)
    channels = sorted({entry.channel for entry in log}, reverse=True)
    frames = frames_of(
        [entry.arbitration_id for entry in log],
        *(entry.data for entry in log),
        time_us=times,
        channel=[channels.index(entry.channel) for entry in log],
    )
    decoder = Decoder(VehicleMap.load(ROOT / "dbc" / "toyota_rav4.toml", pytest.fail), INPUTS)
    decoder.name_channels(channels)
    columns = np.zeros((len(decoder.names), len(ticks)))
    assert decoder.resample(frames, ticks[0], columns) == np.sum(times <= ticks[-1])
    found = dict(zip(decoder.names, columns, strict=True))

    assert len(ticks) >= 6000
    assert (found.pop("b1_switch") == 1).all()
    assert found.keys() == READINGS.keys()
    database = cantools.database.load_file(DRIVE / "toyota_new_mc_pt_generated.dbc", strict=False)
    for name, (message_name, reading) in READINGS.items():
        message = database.get_message_by_name(message_name)
        own = [
            index
            for index, entry in enumerate(log)
            if (entry.channel, entry.arbitration_id) == ("can0", message.frame_id)
        ]
        values = [0 if name == "indicator" else math.nan]
        values += [reading(message.decode(log[index].data, decode_choices=False)) for index in own]
        expected = np.array(values, float)[np.searchsorted(times[own], ticks, side="right")]
        np.testing.assert_allclose(found[name], expected, rtol=1e-15, err_msg=name)
