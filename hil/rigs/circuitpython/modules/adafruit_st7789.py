from displayio import Display as ST7789  # noqa: F401
