from displayio import I2CDisplay as I2CDisplayBus  # noqa: F401
