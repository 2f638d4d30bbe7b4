def colorwheel(position):
    """Red, green, blue and back to red, over 0 to 255."""
    third, rise = divmod(int(position) % 256, 85)
    rising, falling = 3 * rise, 255 - 3 * rise
    return (falling << 16 | rising << 8, falling << 8 | rising, rising << 16 | falling)[third % 3]
