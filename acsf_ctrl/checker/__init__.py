"""Judges what any ECU did. Written from the regulation: it shares no limit with the kernel."""
