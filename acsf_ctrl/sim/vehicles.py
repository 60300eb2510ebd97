"""Parameter sets. They are typical of their kind, and describe no particular vehicle."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Vehicle:
    """Column torques are as the driver feels them, after the power assistance."""

    name: str
    mass: float  # kg
    yaw_inertia: float  # kg m²
    front_arm: float  # m, from the centre of gravity to the axle
    rear_arm: float
    front_stiffness: float  # N/rad, of the axle
    rear_stiffness: float
    steering_ratio: float
    aligning_arm: float  # Nm at the wheel for each N of side force on the front axle
    column_inertia: float  # kg m²
    column_damping: float  # Nm s/rad
    column_friction: float  # Nm
    steering_lag: float  # s, of the power steering
    brake_lag: float  # s, of drive and brakes
    full_braking: float  # m/s²

    @property
    def wheelbase(self) -> float:
        return self.front_arm + self.rear_arm

    @property
    def understeer(self) -> float:
        """In rad of road-wheel angle for each m/s²."""
        front, rear = self.rear_arm / self.front_stiffness, self.front_arm / self.rear_stiffness
        return self.mass / self.wheelbase * (front - rear)

    def loaded(self, share: float) -> "Vehicle":
        """With this share of its mass added. Tyres stiffen under load, but less than in step."""
        more, stiffer = 1 + share, (1 + share) ** 0.7
        return replace(
            self,
            mass=self.mass * more,
            yaw_inertia=self.yaw_inertia * more,
            front_stiffness=self.front_stiffness * stiffer,
            rear_stiffness=self.rear_stiffness * stiffer,
        )


CAR = Vehicle(
    name="car",
    mass=1500,
    yaw_inertia=2500,
    front_arm=1.2,
    rear_arm=1.5,
    front_stiffness=120e3,
    rear_stiffness=140e3,
    steering_ratio=15,
    aligning_arm=1.0e-3,
    column_inertia=0.04,
    column_damping=0.6,
    column_friction=0.12,
    steering_lag=0.06,
    brake_lag=0.12,
    full_braking=9.0,
)
VAN = Vehicle(
    name="van",
    mass=2800,
    yaw_inertia=7500,
    front_arm=1.6,
    rear_arm=2.0,
    front_stiffness=175e3,
    rear_stiffness=200e3,
    steering_ratio=17,
    aligning_arm=0.6e-3,
    column_inertia=0.05,
    column_damping=0.6,
    column_friction=0.15,
    steering_lag=0.08,
    brake_lag=0.15,
    full_braking=8.0,
)
TRUCK = Vehicle(
    name="truck",
    mass=14000,
    yaw_inertia=60000,
    front_arm=2.3,
    rear_arm=2.0,
    front_stiffness=520e3,
    rear_stiffness=860e3,
    steering_ratio=20,
    aligning_arm=0.19e-3,
    column_inertia=0.09,
    column_damping=0.7,
    column_friction=0.2,
    steering_lag=0.1,
    brake_lag=0.25,
    full_braking=6.5,
)

VEHICLES = {vehicle.name: vehicle for vehicle in (CAR, VAN, TRUCK)}


def vehicle_for(category: str) -> Vehicle:
    return {"M1": CAR, "N1": VAN, "M2": VAN}.get(category, TRUCK)
