"""Physical constants and default properties, in SI."""

GRAVITY = 9.80665
WATER_DENSITY = 1000.0
SOUND_SPEED = 1440.0
ATMOSPHERIC_PRESSURE = 101_325.0
VAPOUR_PRESSURE = 2_339.0  # absolute, water at 20 °C
