"""The control step: embedded-style code over fixed-size records. Start reading at `step.py`."""
