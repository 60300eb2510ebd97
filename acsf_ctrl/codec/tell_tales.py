"""Lamps that only the checker reads. Without one, the mode signal stands for its own lamp."""

from acsf_ctrl.signals import SIGNALS, Signal

TELL_TALES = {
    "b1_lamp": Signal("lane keeping's tell-tale", codes={0: "dark", 1: "standby", 2: "active"}),
    "park_lamp": Signal("lamp: Category A is operating", codes={0: "no", 1: "yes"}),
}

RECORDABLE = SIGNALS | TELL_TALES
"""Everything that a map or a table can name."""
