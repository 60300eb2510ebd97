"""Whether a map is enough to steer by. A resting value is no measurement."""

from collections.abc import Iterable

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError
from acsf_ctrl.kernel import health
from acsf_ctrl.kernel.later.assisted_change import C_USES, D_USES
from acsf_ctrl.kernel.later.automated import B2_USES, E_USES
from acsf_ctrl.signals import CORE_INPUTS, INPUTS, OUTPUTS


def refuse_to_transmit_blind(vehicle_map: VehicleMap, calibration: Calibration) -> None:
    def can_be_on(name: str) -> bool:
        if name not in vehicle_map.supplied:
            return INPUTS[name].rest != 0
        return vehicle_map.constant(name) != 0

    external = calibration.lane_keeping.source == "external"
    functions = [
        (
            "lane keeping",
            ["b1_switch"],
            health.EXTERNAL_B1_USES if external else health.BUILT_IN_B1_USES,
        ),
        ("corrective steering", ["csf_switch"], health.LANE_CORRECTION_USES),
        ("stability correction", ["csf_request"], health.STABILITY_USES),
        ("parking", ["park_switch"], health.PARKING_USES),
        ("remote parking", ["park_switch", "remote_hold"], health.REMOTE_PARKING_USES),
    ]
    needs = [(name, switches, _inputs_in(uses, CORE_INPUTS)) for name, switches, uses in functions]
    later = [name for name in INPUTS if name not in CORE_INPUTS]
    masks = {"C": C_USES, "D": D_USES, "B2": B2_USES, "E": E_USES}
    for category in calibration.later_categories:
        assists = category in ("C", "D")
        used = _inputs_in(0 if assists else health.AUTOMATED_USES, CORE_INPUTS)
        switch = "change_switch" if assists else "auto_switch"
        needs.append((f"Category {category}", [switch], used + _inputs_in(masks[category], later)))
    for function, switches, used in needs:
        missing = [name for name in used if name not in vehicle_map.supplied]
        if missing and all(map(can_be_on, switches)):
            raise InputError(
                f"{vehicle_map.path}: {function} can be switched on, but nothing supplies "
                f"{', '.join(missing)}; map them, set {switches[-1]} = {{ value = 0 }}, "
                "or only listen, with `acsf run --listen-only`"
            )
    refuse_one_way_map(vehicle_map)


def _inputs_in(mask: int, names: Iterable[str]) -> list[str]:
    return [name for name in names if mask & health.bits_of(name)]


def refuse_one_way_map(vehicle_map: VehicleMap) -> None:
    def messages(names: Iterable[str]) -> set[str]:
        fields = (field for name in names for field in vehicle_map.fields(name))
        return {field.message.name for field in fields}

    sent = messages(OUTPUTS)
    if not sent:
        raise InputError(
            f"{vehicle_map.path}: maps no output, so only a run with --listen-only can use it"
        )
    if both := sent & messages(INPUTS):
        raise InputError(f"{vehicle_map.path}: {min(both)} has inputs and outputs, so two senders")
