"""CAN logs, tables and traces, in and out."""
