"""A simulated vehicle, road, driver and sensors. They know the controller only by its frames."""
