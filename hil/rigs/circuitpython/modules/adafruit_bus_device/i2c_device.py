class I2CDevice:
    def __init__(self, i2c, device_address, probe=True):
        self.i2c, self.device_address = i2c, device_address

    def write(self, buffer, **ranges):
        self.i2c.writeto(self.device_address, buffer, **ranges)

    def readinto(self, *buffers, **ranges):
        self.i2c.readfrom_into(self.device_address, buffers[-1])

    write_then_readinto = readinto

    def __enter__(self):
        return self

    def __exit__(self, *error):
        return False
