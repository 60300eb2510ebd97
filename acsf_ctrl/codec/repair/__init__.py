"""Mending the slips in a DBC file's text before cantools parses it."""
