"""The controller with its codec: frames in, frames out, on whatever clock the caller keeps."""

import numpy as np

from acsf_ctrl.access.guarded import GuardedDecoder, decoder_for
from acsf_ctrl.access.key import Key
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import Frames, blank_frames
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.machine import Machine
from acsf_ctrl.signals import INPUTS, OUTPUTS, SLOTS, Mode, Reason


class Ecu:
    def __init__(
        self, limits: Limits, vehicle_map: VehicleMap, key: Key | None, *, sends: bool = True
    ) -> None:
        self.machine, self.sends = Machine(limits), sends
        self.decoder = decoder_for(vehicle_map, INPUTS, key)
        # If a queue is full, the first frame of a tick is the likeliest to get through.
        by_urgency = sorted(OUTPUTS, key=lambda name: not name.startswith("steer_"))
        self.encoder = Encoder(vehicle_map, by_urgency if sends else ())
        guarded = self.decoder if isinstance(self.decoder, GuardedDecoder) else None
        self.gatekeeper = guarded.gatekeeper if guarded else None
        self._challenger = self.gatekeeper if sends else None
        self.foreign_challenges = 0

    @property
    def can_ids(self) -> set[int]:
        """Of every message that it reads or sends."""
        tables = self.decoder.tables.receiver.messages, self.encoder.tables.messages
        can_ids = {int(can_id) for messages in tables for can_id in messages["can_id"]}
        return can_ids | ({self.gatekeeper.protocol.challenge_id} if self.gatekeeper else set())

    def warm_up(self) -> None:
        """Compile what the live loop calls from Python."""
        self.encoder.warm_up()
        if self._challenger:
            self._challenger.warm_up()

    def without_foreign_challenges(self, frames: Frames) -> Frames:
        """A replay could not tell those from ours, and would accept the answers to them."""
        if not self._challenger:
            return frames
        foreign = frames["can_id"] == self._challenger.protocol.challenge_id
        self.foreign_challenges += int(foreign.sum())
        return frames.compress(~foreign)

    def tick(self, frames: Frames, time_us: int) -> Frames:
        """Returns the frames to record."""
        frames = self.without_foreign_challenges(frames)
        self.decoder.receive(frames)
        self.decoder.sample(time_us, self.machine.signals)
        self.machine.ticker()()
        return frames

    def answer(self, tick: int, time_us: int) -> Frames:
        frames = self.encoder.emit(self.machine.signals, tick, time_us)
        return self.with_challenge(frames, tick, time_us)

    def with_challenge(self, frames: Frames, tick: int, time_us: int) -> Frames:
        challenge = (
            self._challenger.challenge(tick, time_us) if self._challenger else blank_frames(0)
        )
        return np.concatenate([frames, challenge]) if len(challenge) else frames

    def note_sent(self, frames: Frames) -> None:
        if self._challenger:
            self._challenger.review(frames)

    def farewell(self, time_us: int) -> Frames:
        """Let go of the steering; a vehicle in the middle of parking is stopped and stays held."""
        last, signals = self.machine.signals, np.zeros_like(self.machine.signals)
        for name in ("stop_request", "hold_request", "parking_brake_request"):
            signals[SLOTS[name]] = last[SLOTS[name]]
        if last[SLOTS["park_mode"]] == Mode.ACTIVE:
            signals[SLOTS["stop_request"]] = 1
        signals[[SLOTS[name] for name in OUTPUTS if name.endswith("_reason")]] = Reason.SWITCHED_OFF
        return self.encoder.emit_all(signals, time_us)
