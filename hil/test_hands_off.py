"""One whole hands-off escalation (5.6.2.2.5), judged on the wire."""

import csv
from itertools import groupby, pairwise
from statistics import median

import pytest

from hil.wire import BUS, TICK_S

ALLOWANCE_S = 0.5  # the most that the default calibration is early, or stretches a duration
PROTECTION = ("crc", "counter")


@pytest.fixture(scope="module")
def run(escalation):
    return escalation.finish()


def times(wire, message, name, value):
    return [frame.time for frame in wire.of(message) if frame.signals[name] == value]


def shown(wire, name, value=1):
    return times(wire, "DRIVER_DISPLAY", name, value)


def let_go(wire):
    return max(times(wire, "STEERING_STATE", "hands_on", 1)[-1], shown(wire, "b1_mode", 2)[0])


def switched_off(wire):
    engaged = shown(wire, "b1_mode", 2)[0]
    return next(time for time in shown(wire, "b1_mode", 0) if time > engaged)


def assert_apart(wire, start, end, at_least, at_most):
    frozen_s = wire.frozen_s(start) + wire.frozen_s(end)
    assert at_least - frozen_s <= end - start <= at_most + frozen_s


def test_signals_come_in_order_and_each_stays_until_the_next(run):
    stages = (
        (
            frame.signals["hands_warning"],
            frame.signals["hands_tone"],
            frame.signals["emergency_tone"],
        )
        for frame in run.wire.of("DRIVER_DISPLAY")
    )
    quiet, optical, red_with_tone, emergency = (0, 0, 0), (1, 0, 0), (2, 1, 0), (0, 0, 1)
    expected = [quiet, optical, red_with_tone, emergency, quiet]
    assert [stage for stage, _ in groupby(stages)] == expected


@pytest.mark.parametrize(
    ("name", "value", "deadline_s"),
    [("hands_warning", 1, 15), ("hands_warning", 2, 30), ("hands_tone", 1, 30)],
)
def test_warning_comes_by_its_deadline(run, name, value, deadline_s):
    begins = shown(run.wire, name, value)[0]
    assert_apart(run.wire, let_go(run.wire), begins, deadline_s - ALLOWANCE_S, deadline_s)


def test_off_within_30_s_of_the_tone(run):
    tone = shown(run.wire, "hands_tone")[0]
    assert_apart(run.wire, tone, switched_off(run.wire), 30 - ALLOWANCE_S, 30)


def test_emergency_signal_sounds_for_5_s_from_switching_off(run):
    begins = shown(run.wire, "emergency_tone")[0]
    ends = next(time for time in shown(run.wire, "emergency_tone", 0) if time > begins)
    assert begins == switched_off(run.wire)
    assert_apart(run.wire, begins, ends, 5, 5 + ALLOWANCE_S)


def test_steers_until_it_switches_off_and_never_after(run):
    start, off = let_go(run.wire), switched_off(run.wire)
    ticks = zip(run.wire.of("DRIVER_DISPLAY"), run.wire.of("STEERING_REQUEST"), strict=True)
    requests = [(display.time, request.signals) for display, request in ticks]
    before = [sent for at, sent in requests if start < at < off and run.wire.undisturbed(at)]
    after = [sent for at, sent in requests if at >= off]
    assert {sent["steer_active"] for sent in before} == {1}
    assert {(sent["steer_active"], sent["steer_torque_limit"]) for sent in after} == {(0, 0)}


def test_sends_at_100_hz_without_drift(run):
    sent = [frame.time for frame in run.wire.of("STEERING_REQUEST")]
    due = [frame.time for frame in run.recorded.of("STEERING_REQUEST")]
    late_s = [real - planned for real, planned in zip(sent, due, strict=True)]
    assert median(b - a for a, b in pairwise(sent)) == pytest.approx(TICK_S, rel=0.1)
    assert median(late_s[-1000:]) == pytest.approx(median(late_s[:1000]), abs=TICK_S / 2)


def test_recording_holds_the_frames_that_the_ecu_put_on_the_wire(run):
    def content(capture):
        return [(frame.message, frame.payload) for frame in capture.from_ecu]

    assert content(run.recorded) == content(run.wire)


def test_recording_replays_to_the_live_trace(run):
    assert run.replayed_trace.read_text().splitlines() == run.live_trace.read_text().splitlines()


@pytest.mark.parametrize("message", ["STEERING_REQUEST", "MOTION_REQUEST", "DRIVER_DISPLAY"])
def test_replay_gives_the_values_on_the_wire(run, message):
    with run.replayed_trace.open() as file:
        names, *rows = csv.reader(file)
    signals = [s for s in BUS.get_message_by_name(message).signals if s.name not in PROTECTION]
    columns = [(signal.name, names.index(signal.name), signal.scale * 0.501) for signal in signals]
    start = run.recorded.frames[0].time
    *ticks, _farewell = zip(run.wire.of(message), run.recorded.of(message), strict=True)
    assert len(ticks) > len(rows) / 2
    for sent, recorded in ticks:
        row, values = rows[round((recorded.time - start) / TICK_S)], sent.signals
        wrong = [
            name for name, at, step in columns if not abs(values[name] - float(row[at])) < step
        ]
        assert not wrong, f"at {row[0]} s"
