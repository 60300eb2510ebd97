"""The closed-loop rig, and the test procedures that run on it."""
