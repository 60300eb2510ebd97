"""Recordings and real buses."""

from contextlib import closing

import can
import numpy as np
import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.cockpit.tape import Tape
from acsf_ctrl.cockpit.watch import Watch
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap, builtin_map
from acsf_ctrl.recordings.messages import messages_from
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.signals import INPUTS, OUTPUTS, SIGNALS
from tests.cockpit.rig import Bench, lit, playing
from tests.shared_data import ROOT

DRIVING = {"speed": 25, "b1_switch": 1, "hands_on": 1}
WARNING = DRIVING | {"b1_mode": 2, "hands_warning": 2, "hands_tone": 1}


def at(bench, seconds):
    bench.set(position=seconds)
    return bench.picture


def table(tmp_path, text):
    (tmp_path / "drive.csv").write_text(text)
    return playing(tmp_path / "drive.csv")


def messages(names, values, ticks):
    encoder = Encoder(builtin_map(), names)
    signals = np.array([values.get(name, each.rest) for name, each in SIGNALS.items()], float)
    return [[*messages_from(encoder.emit(signals, tick, tick * 10_000))] for tick in ticks]


def log(tmp_path, ticks):
    with can.CanutilsLogWriter(tmp_path / "drive.log") as writer:
        for message in (message for tick in ticks for message in tick):
            writer.on_message_received(message)
    return playing(tmp_path / "drive.log")


def test_a_table_of_inputs_shows_the_reference_in_any_order(tmp_path):
    bench = table(tmp_path, "time,speed,b1_switch\n0,25,1\n130,25,1\n")
    assert "reference" in bench.source.outputs
    assert at(bench, 61)["tones"] == ["emergency_tone"]
    assert lit(at(bench, 15.2)) == {"active", "hands"}
    assert bench.picture["events"][-1][1:] == [
        "hands-off warning on",
        "hands off for 14.8 s",
        "5.6.2.2.5",
    ]
    assert lit(at(bench, 30.2)) == {"active", "hands_red"}
    assert bench.picture["hands_off_s"] == pytest.approx(30, abs=0.3)


def test_a_recording_shows_its_own_outputs_even_if_they_are_wrong(tmp_path):
    bench = table(tmp_path, "time,speed,hands_on,b1_mode\n0,25,0,1\n1,,,2\n80,,,7\n90,,,0\n")
    assert "own" in bench.source.outputs
    picture = at(bench, 71)
    assert (lit(picture), picture["hands_off_s"]) == ({"active"}, pytest.approx(70, abs=0.02))
    assert picture["lamps"]["hands"] == "unknown"
    assert at(bench, 85)["lost"] == "No data from the ECU"
    assert [event[:3] for event in at(bench, 90)["events"]] == [
        [0, "lane keeping standby", ""],
        [1, "lane keeping active", ""],
        [90, "lane keeping off", ""],
    ]


def test_a_late_warning_is_told_with_its_real_delay(tmp_path):
    bench = table(tmp_path, "time,hands_on,b1_mode,hands_warning\n0,1,2,0\n2,0,2,0\n23,0,2,1\n")
    assert at(bench, 23)["events"][-1][1:3] == ["hands-off warning on", "hands off for 21.0 s"]


def test_a_tell_tale_of_its_own_goes_before_the_mode(tmp_path):
    assert lit(at(table(tmp_path, "time,b1_mode,b1_lamp\n0,2,1\n1,2,1\n"), 1)) == {"standby"}


def test_absurd_values_are_no_data(tmp_path):
    text = "time,speed,lateral_accel,b1_mode,b1_reason\n0,inf,1e300,2,1e30\n1,,,,0.5\n"
    picture = at(table(tmp_path, text), 1)
    assert (picture["kmh"], picture["ay"]["now"], lit(picture)) == (None, None, {"active"})


@pytest.mark.parametrize("share", [1, 0.5, 0.1])
def test_any_outputs_can_be_shown(tmp_path, share):
    random = np.random.default_rng(0)
    names = [
        "b1_mode",
        *(name for name in OUTPUTS if name != "b1_mode" and random.random() < share),
    ]
    columns = [random.choice([*(OUTPUTS[name].codes or (0, 1)), np.nan], 300) for name in names]
    rows = np.column_stack([np.arange(300) / 100, *columns])
    bench = table(tmp_path, "\n".join(",".join(map(str, row)) for row in [["time", *names], *rows]))
    for time, mode, *_ in rows:
        assert ("active" in lit(at(bench, float(time)))) == (mode == 2)


def test_a_spike_of_one_tick_is_on_the_chart(tmp_path):
    bench = table(tmp_path, "time,lateral_accel\n0,0\n1.03,-4\n1.04,0\n5,0\n")
    assert min(at(bench, 5)["ay"]["values"]) == -4
    assert at(bench, 1.03)["ay"]["over"]


def test_playing_waits_for_a_viewer_and_pauses_at_the_end(tmp_path):
    bench = table(tmp_path, "time,speed\n0,1\n2,1\n")
    bench.set(paused=False)
    assert bench.run(1)["tick"] == 0
    bench.session.viewers = 1
    assert bench.run(1)["tick"] == 100
    assert (bench.run(2)["tick"], bench.picture["paused"]) == (200, True)


def test_a_log_without_an_ecu_shows_the_reference(tmp_path):
    bench = log(tmp_path, messages(INPUTS, DRIVING, range(200)))
    assert "reference" in bench.source.outputs
    assert lit(at(bench, 1.5)) == {"active"}


def test_a_gap_in_a_log_is_not_played_as_active(tmp_path):
    bench = log(tmp_path, messages(SIGNALS, WARNING, [*range(150), *range(600, 700)]))
    assert at(bench, 1.4)["tones"] == ["hands_tone"]
    assert {(each["state"], each["rate"]) for each in bench.picture["messages"]} == {
        ("ok", 50),
        ("ok", 100),
    }
    picture = at(bench, 5)
    assert (picture["lost"], lit(picture), picture["tones"]) == ("The bus is silent", set(), [])
    assert {each["state"] for each in picture["messages"]} == {"silent"}
    assert lit(at(bench, 6.5)) == {"active", "hands_red"}


class StillClock:
    time_us = 0

    def now_us(self):
        return self.time_us

    def wall_s(self):
        return 0.0


@pytest.fixture
def watching(request):
    """Gives a cockpit on a bus, and a way to send it ticks. It must have sent nothing itself."""
    channel, clock = request.node.name, StillClock()
    with (
        can.Bus(interface="virtual", channel=channel) as other,
        closing(Link("virtual", channel, {}, print)) as link,
    ):

        def watch(vehicle_map):
            bench = Bench(Watch(Calibration(), vehicle_map, link, clock))

            def send(ticks):
                for tick in ticks:
                    for message in tick:
                        other.send(message)
                    clock.time_us += 10_000
                    bench.step()
                return bench.picture

            return bench, send

        yield watch
        assert other.recv(0) is None


def own_map(tmp_path, signals):
    (tmp_path / "map.toml").write_text(f"dbc = '{ROOT}/dbc/acsf.dbc'\n[signals]\n{signals}")
    return VehicleMap.load(tmp_path / "map.toml", print)


def test_a_bus_is_shown_until_it_falls_silent_and_takes_no_command(watching):
    bench, send = watching(builtin_map())
    assert bench.picture["lost"] == "The bus is silent"
    picture = send(messages(SIGNALS, WARNING, range(20)))
    assert (lit(picture), picture["tones"]) == ({"active", "hands_red"}, ["hands_tone"])
    assert picture["kmh"] == 90
    assert not bench.session.command("test", "remote_hold", True)
    picture = send([[]] * 12)
    assert (bool(picture["lost"]), lit(picture), picture["tones"]) == (True, set(), [])


def test_a_long_timeout_keeps_no_lamp_lit_on_a_silent_bus(watching, tmp_path):
    _, send = watching(
        own_map(tmp_path, "b1_mode = { from = 'DRIVER_DISPLAY.b1_mode', timeout = 60 }")
    )
    assert lit(send(messages(SIGNALS, WARNING, range(5)))) == {"active"}
    assert lit(send([[]] * 210)) == set()


def test_a_map_without_outputs_shows_the_reference(watching, tmp_path):
    signals = "speed = { from = 'VEHICLE_MOTION.speed' }\nb1_switch = { value = 1 }"
    bench, send = watching(own_map(tmp_path, signals))
    assert "reference" in bench.source.outputs
    assert lit(send(messages(INPUTS, DRIVING, range(60)))) == {"active"}


def test_the_tape_gives_back_what_went_in():
    tape, values = Tape(["x"], whole=True), np.arange(9000.0)
    for part in np.split(values, [1, 2999, 3000, 7000]):
        tape.append({"x": part})
    for tick in (0, 2999, 3000, 6500, 8999):
        assert tape.up_to(tick, 2000)["x"].tolist() == values[: tick + 1][-2000:].tolist()
