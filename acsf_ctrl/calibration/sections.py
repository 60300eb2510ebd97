"""The keys of a calibration file, with their defaults and plausible ranges."""

from typing import Annotated, Any, Literal

from pydantic import Field, StrictFloat, model_validator

from acsf_ctrl.calibration.classes import LIGHT, Category, VehicleClass, class_of
from acsf_ctrl.tomlfile import Section

Speed = Annotated[float, Field(ge=0, le=250)]
Deadline = Annotated[float, Field(ge=2)]
Duration = Annotated[float, Field(le=3600)]


class Vehicle(Section):
    category: Category = "M1"
    front_width_m: float = Field(default=1.85, ge=0.8, le=3.0)
    wheelbase_m: float = Field(default=LIGHT.default_wheelbase_m, ge=1.5, le=8)
    rim_radius_m: float = Field(default=0.185, ge=0.1, le=0.4)


class LaneKeeping(Section):
    source: Literal["builtin", "external"] = "builtin"
    v_min_kmh: Speed = 10
    v_max_kmh: Speed = LIGHT.default_v_max_kmh
    ay_max: tuple[StrictFloat, ...] = Field(default=(), strict=False)
    curve_grace_s: float = Field(default=4, ge=1, le=30)


class Hands(Section):
    torque_nm: float = 0.3
    steering_nm: float = Field(default=1.0, gt=0)
    optical_s: Deadline = 15
    acoustic_s: Deadline = 30
    deactivation_s: Deadline = 30
    emergency_s: Duration = 5


class Corrective(Section):
    builtin: bool = True
    v_min_kmh: Speed = 60
    v_max_kmh: Speed = LIGHT.default_v_max_kmh
    max_duration_s: Duration = Field(default=60, ge=2)
    lamp_s: Duration = 1
    long_intervention_s: Deadline = LIGHT.long_intervention_s
    window_s: Duration = 180
    escalation_s: Duration = 10


class Steering(Section):
    max_force_n: float = Field(default=35, ge=5)
    max_curvature: float = Field(default=0.3, ge=0.05, le=0.5)


class Parking(Section):
    remote_range_m: float = Field(default=6.0, gt=0)


class Timing(Section):
    allowance_s: float = Field(default=0.2, ge=0.1, le=0.5)


class LaneChange(Section):
    categories: tuple[Literal["C", "D"], ...] = Field(default=(), strict=False)
    rear_range_m: float = Field(default=LIGHT.default_rear_range_m, le=250)
    proposal_s: float = Field(default=6, ge=2, le=30)


class Automated(Section):
    """The defaults are the bracketed figures of the 2015 draft."""

    category: Literal["none", "B2", "E"] = "none"
    traffic: Literal["right", "left"] = "right"
    v_min_kmh: float = Field(default=30, ge=10)
    v_max_kmh: float = 130
    ay_max: float = Field(default=3.0, ge=1.5)
    time_gap_s: float = 2.5
    lateral_distance_m: float = Field(default=0.75, ge=0.3, le=1.2)
    attention_s: float = Field(default=3, ge=1)
    inattentive_s: float = Field(default=3, ge=1)
    transition_s: float = Field(default=10, le=20)
    missing_marking_s: float = Field(default=5, le=20)
    belt_s: float = Field(default=3, ge=1)
    seat_s: float = Field(default=1, ge=0.5)
    straight_m: float = Field(default=50, le=200)
    deceleration: float = Field(default=4.0, ge=2)


class Sections(Section):
    vehicle: Vehicle = Vehicle()
    lane_keeping: LaneKeeping = LaneKeeping()
    hands: Hands = Hands()
    corrective: Corrective = Corrective()
    steering: Steering = Steering()
    parking: Parking = Parking()
    timing: Timing = Timing()
    lane_change: LaneChange = LaneChange()
    automated: Automated = Automated()

    @property
    def later_categories(self) -> tuple[str, ...]:
        """Those that it opts in to, of B2, C, D and E."""
        return tuple(sorted({*self.lane_change.categories, self.automated.category} - {"none"}))

    @property
    def vehicle_class(self) -> VehicleClass:
        return class_of(self.vehicle.category)

    @model_validator(mode="before")
    @classmethod
    def _fill_dependent_defaults(cls, sections: dict[str, Any]) -> dict[str, Any]:
        """Some defaults follow from the category or from another key."""
        given = {
            name: table.model_dump() if isinstance(table, Section) else table
            for name, table in sections.items()
        }
        if not all(isinstance(table, dict) for table in given.values()):
            return given
        rules = class_of(given.get("vehicle", {}).get("category"))
        vehicle = {"wheelbase_m": rules.default_wheelbase_m} | given.get("vehicle", {})
        lane_keeping = {
            "v_max_kmh": rules.default_v_max_kmh,
            "ay_max": [rules.default_ay_max] * len(rules.range_starts_kmh),
        } | given.get("lane_keeping", {})
        corrective = {
            "v_max_kmh": lane_keeping["v_max_kmh"],
            "long_intervention_s": rules.long_intervention_s,
        } | given.get("corrective", {})
        lane_change = {"rear_range_m": rules.default_rear_range_m} | given.get("lane_change", {})
        automated = {"v_max_kmh": min(rules.default_v_max_kmh, 130)} | given.get("automated", {})
        return given | {
            "vehicle": vehicle,
            "lane_keeping": lane_keeping,
            "corrective": corrective,
            "lane_change": lane_change,
            "automated": automated,
        }
