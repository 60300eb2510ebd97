"""Categories B2, C, D and E. None of this runs unless a calibration opts in."""
