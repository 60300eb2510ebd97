"""Monitors for Categories B2, C, D and E, which the 02 series leaves out."""
