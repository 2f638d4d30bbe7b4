from displayio import Display


class SSD1306(Display):
    def __init__(self, bus, **settings):
        super().__init__(bus, color_depth=1, **settings)

    def sleep(self):
        pass

    wake = sleep
