"""Running the controller: over a recording, or at 100 Hz on a bus."""
