"""Ways for a bus to go wrong. Each makes a function from one tick's frames to those that arrive."""

import numpy as np

from acsf_ctrl.frames import EXTENDED, Frames, blank_frames
from acsf_ctrl.sim.harness import Tamper

_FLOOD_FRAMES = 28  # with the project's own nine, all that 500 kbit/s carries in a tick


def nothing_arrives(frames: Frames) -> Frames:
    return frames[:0]


def silence(can_id: int) -> Tamper:
    return lambda frames: frames[frames["can_id"] != can_id]


def lose_one(can_id: int) -> Tamper:
    lost = False

    def tamper(frames: Frames) -> Frames:
        nonlocal lost
        kept = frames if lost else silence(can_id)(frames)
        lost |= len(kept) < len(frames)
        return kept

    return tamper


def freeze(can_id: int) -> Tamper:
    """The sender repeats one frame for ever, counter and all."""
    stuck = blank_frames(0)

    def tamper(frames: Frames) -> Frames:
        nonlocal stuck
        chosen = frames["can_id"] == can_id
        stuck = stuck if len(stuck) else frames[chosen]
        if len(stuck):
            frames["data"][chosen] = stuck["data"][0]
        return frames

    return tamper


def corrupt(can_id: int) -> Tamper:
    """One bit is flipped, another one in each frame."""
    bit = 0

    def tamper(frames: Frames) -> Frames:
        nonlocal bit
        for index in np.flatnonzero(frames["can_id"] == can_id):
            bit = (bit + 11) % (8 * int(frames["length"][index]))
            frames["data"][index, bit // 8] ^= 1 << bit % 8
        return frames

    return tamper


def shorten(can_id: int) -> Tamper:
    def tamper(frames: Frames) -> Frames:
        frames["length"][frames["can_id"] == can_id] -= 1
        return frames

    return tamper


def flood(own_ids: list[int], seed: int = 0) -> Tamper:
    """Foreign ids, and 29-bit ones with the very numbers of ours."""
    random = np.random.default_rng(seed)
    foreign = np.setdiff1d(np.arange(0x800), own_ids)
    ids = np.concatenate([random.choice(foreign, 50), np.array(own_ids) | EXTENDED])

    def tamper(frames: Frames) -> Frames:
        noise = blank_frames(_FLOOD_FRAMES)
        noise["time_us"], noise["length"] = frames["time_us"][0], 8
        noise["can_id"] = random.choice(ids, _FLOOD_FRAMES)
        noise["data"][:, :8] = random.integers(256, size=(_FLOOD_FRAMES, 8))
        return np.concatenate([frames, noise])

    return tamper
