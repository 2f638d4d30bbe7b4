class BuiltinFont:
    def get_bounding_box(self):
        return 6, 12


FONT = BuiltinFont()
