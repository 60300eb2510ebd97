"""One reader for each format of CAN log."""
