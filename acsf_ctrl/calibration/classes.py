"""What the regulation asks of light and of heavy vehicles."""

from dataclasses import dataclass
from typing import Literal

Category = Literal["M1", "N1", "M2", "M3", "N2", "N3"]


@dataclass(frozen=True)
class VehicleClass:
    """One table of 5.6.2.1.3(b), the deadline of 5.1.6.1.2.1, and the defaults that follow."""

    range_starts_kmh: tuple[float, ...]
    least_ay_max: tuple[float, ...]
    greatest_ay_max: float
    long_intervention_s: float
    default_ay_max: float
    default_v_max_kmh: float
    default_wheelbase_m: float
    default_rear_range_m: float

    def range_name(self, index: int) -> str:
        start, *higher = self.range_starts_kmh[index:]
        return f"{start:g}-{higher[0]:g} km/h" if higher else f"over {start:g} km/h"


LIGHT = VehicleClass(
    range_starts_kmh=(10, 60, 100, 130),
    least_ay_max=(0.0, 0.5, 0.8, 0.3),
    greatest_ay_max=3.0,
    long_intervention_s=10,
    default_ay_max=2.5,
    default_v_max_kmh=180,
    default_wheelbase_m=2.8,
    default_rear_range_m=55,
)
HEAVY = VehicleClass(
    range_starts_kmh=(10, 30, 60),
    least_ay_max=(0.0, 0.3, 0.5),
    greatest_ay_max=2.5,
    long_intervention_s=30,
    default_ay_max=2.0,
    default_v_max_kmh=100,
    default_wheelbase_m=4.2,
    default_rear_range_m=80,
)


def class_of(category: object) -> VehicleClass:
    return HEAVY if category in ("M2", "M3", "N2", "N3") else LIGHT
