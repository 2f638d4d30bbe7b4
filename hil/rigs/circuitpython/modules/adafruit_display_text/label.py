from displayio import Group


class Label(Group):
    def __init__(self, font, *, text="", color=0xFFFFFF, scale=1, x=0, y=0, **settings):
        super().__init__(scale=scale, x=x, y=y)
        self.font, self.text, self.color = font, text, color
        self.background_color = self.anchor_point = self.anchored_position = None
        for name, value in settings.items():
            setattr(self, name, value)

    @property
    def bounding_box(self):
        lines, (width, height) = self.text.split("\n"), self.font.get_bounding_box()
        return 0, -height // 2, width * max([len(line) for line in lines]), height * len(lines)

    @property
    def width(self):
        return self.bounding_box[2]

    @property
    def height(self):
        return self.bounding_box[3]

    def _area(self):
        return self.width * self.height
