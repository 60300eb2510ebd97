"""An instrument cluster in the browser, for a simulated car, a bus or a recording."""
