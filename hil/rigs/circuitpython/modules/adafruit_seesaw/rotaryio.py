class IncrementalEncoder:
    def __init__(self, seesaw, encoder=0):
        self._seesaw, self._encoder = seesaw, encoder

    @property
    def position(self):
        return self._seesaw.encoder_position(self._encoder)

    @position.setter
    def position(self, position):
        self._seesaw.set_encoder_position(position, self._encoder)
