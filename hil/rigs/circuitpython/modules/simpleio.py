from adafruit_simplemath import map_range  # noqa: F401
