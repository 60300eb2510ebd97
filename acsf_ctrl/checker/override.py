"""The force with which the driver overrides: measured at the wheel, never read from a request."""

from acsf_ctrl.checker.checks import FINE, Check, bounded
from acsf_ctrl.checker.facts import b1_steers, driver_steers, steering_requested
from acsf_ctrl.checker.monitor import monitor
from acsf_ctrl.checker.series import FORCE_LIMIT
from acsf_ctrl.checker.ticks import Ticks
from acsf_ctrl.checker.truth import Truth, above

CAVEAT = "This is the most that the driver applied; a harder case may not have been tried."


@monitor(
    "5.1.6.1.3",
    "csf-override-force",
    "Overriding an intervention takes 50 N or less at the rim.",
    needs="csf_active driver_torque",
    unit="N",
    caveat=CAVEAT,
)
def corrective_force(t: Ticks) -> list[Check]:
    return rim_force(t, ~t.shows("csf_active", 0) & steering_requested(t))


@monitor(
    "5.6.2.1.3",
    "b1-override-force",
    "Overriding lane keeping takes 50 N or less at the rim.",
    needs="b1_mode driver_torque",
    unit="N",
    caveat=CAVEAT,
)
def lane_keeping_force(t: Ticks) -> list[Check]:
    return rim_force(t, b1_steers(t))


def rim_force(t: Ticks, steering: Truth) -> list[Check]:
    resisting, gives_way = steering, t.always
    if t.has("steer_torque_limit"):
        # The limit proves nothing by itself. At zero the effort is not the system's doing,
        # and while it is above 50 N a lighter pull has not shown that the system gives way.
        limit = t.number("steer_torque_limit")
        resisting &= above(limit, 0)
        gives_way = ~above(limit / t.declared.rim_radius_m, FORCE_LIMIT) | t.always.doubted()
    overridden = (resisting | t.previous(resisting)) & driver_steers(t) & gives_way
    force, coarse = t.series("rim_force", "driver_torque"), t.coarser(FINE, "driver_torque")
    check = bounded(t, resisting, force, FORCE_LIMIT, overridden, coarse)
    return [check._replace(scored=(check.met | resisting) & driver_steers(t))]
