"""DBC files and vehicle maps, flattened into tables that compiled code decodes and encodes by."""
