"""5.1.6.1: the warnings of corrective steering."""

from acsf_ctrl.checker.checks import (
    Check,
    answered,
    insufficient,
    lasts,
    never,
    reaches,
    signalled,
)
from acsf_ctrl.checker.facts import driver_steers, ignition_off
from acsf_ctrl.checker.monitor import monitor
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Span, Truth
from acsf_ctrl.signals import TICKS_PER_SECOND

_LAMP = 100  # ticks
_ROLLING_INTERVAL = 18_000
_ESCALATION = 1_000
_AUDIBLE = 10  # 5.4.1.3 gives no figure, but nobody recognises a shorter sound


@monitor(
    "5.1.6.1.1",
    "csf-lamp",
    "A lamp shows each intervention at once, until its end and for 1 s or more.",
    needs="csf_active csf_lamp",
)
def lamp(t: Ticks) -> list[Check]:
    off, soon = ignition_off(t), t.method.immediately
    intervening, lit = ~t.shows("csf_active", 0) & ~off, t.shows("csf_lamp")
    return [
        insufficient(t, answered(t, t.began(intervening), lit, off)),
        never(t, (t.held(intervening) > soon) & ~lit),
        lasts(t, t.recent(intervening, soon + t.slack), lit, _LAMP, off),
    ]


@monitor(
    "5.1.6.1.2.1",
    "csf-long-tone",
    "A tone sounds from 10 s (heavy vehicles: 30 s) into a lane-based intervention to its end.",
    needs="csf_active csf_tone",
)
def long_tone(t: Ticks) -> list[Check]:
    limit = round(t.declared.table.long_intervention_s * TICKS_PER_SECOND)
    return signalled(t, _lane_based(t), t.shows("csf_tone"), limit, limit, t.never)


@monitor(
    "5.1.6.1.2.2",
    "csf-repeat-tone",
    "A tone sounds in the second and each later lane-based intervention within 180 s, "
    "unless the driver steers.",
    needs="csf_active csf_tone",
)
def repeat_tone(t: Ticks) -> list[Check]:
    second, tone = _at_least(t, 2), t.shows("csf_tone")
    intervening, start = _lane_based(t), _start(t)
    sounded = t.count(tone, start)
    as_long = ~intervening & (sounded > 0) & ~(t.count(intervening, start) - sounded > 1)
    heard = (t.held(tone) + 1 > _AUDIBLE - 1) | as_long  # each with a tick of slack
    owed = t.latch(second, heard | _chain_broken(t))
    missed = owed & ~intervening & ~tone & (t.held(owed) > t.method.immediately)
    return [never(t, missed, met=_if_due(t, second | t.previous(owed)) & heard)]


@monitor(
    "5.1.6.1.2.2",
    "csf-escalation",
    "From the third such intervention, each tone lasts 10 s longer than the one before.",
    needs="csf_active csf_tone",
)
def escalation(t: Ticks) -> list[Check]:
    tone, start, third = t.shows("csf_tone"), _start(t), _at_least(t, 3)
    carried_over = t.latch(t.ended(_lane_based(t)) & t.previous(tone), ~tone)
    still_sounding = (t.held(tone) > t.method.immediately + 1) | carried_over
    anew = start & ~still_sounding
    length, stopped = t.count(tone, t.previous(~tone) | start), t.ended(tone)
    before = Span(
        *(t.kept(t.kept(each, stopped.maybe), anew.maybe) for each in (length.least, length.most))
    )
    end = ~_lane_based(t) & ~tone & ~t.recent(start, t.method.immediately)
    checks = [
        reaches(t, third & anew, end, t.count(tone, anew), before + _ESCALATION, _chain_broken(t)),
        # Two warnings that run together can be read as one, which must go on for the extra time.
        reaches(t, third & ~anew, end, t.count(tone, third), Span(_ESCALATION), _chain_broken(t)),
    ]
    return [check._replace(met=_if_due(t, check.met)) for check in checks]


@fact
def _lane_based(t: Ticks) -> Truth:
    return t.shows("csf_active", 1) & ~ignition_off(t)


@fact
def _start(t: Ticks) -> Truth:
    return t.began(_lane_based(t))


@fact
def _chain_broken(t: Ticks) -> Truth:
    return (_lane_based(t) & driver_steers(t)) | ignition_off(t) | t.presumably("csf_switch", 0)


def _at_least(t: Ticks, nth: int) -> Truth:
    """The start of an intervention that every way of counting makes the nth or later."""
    start, broken = _start(t), _chain_broken(t)
    in_a_row = t.count(start & ~broken, broken) > nth - 1
    apart: Truth = t.since(start, nth - 1) > _ROLLING_INTERVAL - t.slack
    return start & in_a_row & ~apart


def _if_due(t: Ticks, met: Truth) -> Truth:
    """A warning that was given is right, whether or not an unrecorded torque excused it."""
    known = t.shows("csf_active", 0) | _lane_based(t)
    return met if t.has("driver_torque") else met.granted() & known
