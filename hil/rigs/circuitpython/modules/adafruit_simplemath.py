from js import spend


def map_unconstrained_range(x, in_min, in_max, out_min, out_max):
    spend(60)
    offset, span = x - in_min, in_max - in_min
    share = offset / span if span else offset or 0.5
    return share * (out_max - out_min) + out_min


def constrain(x, out_min, out_max):
    return max(min(x, max(out_min, out_max)), min(out_min, out_max))


def map_range(x, in_min, in_max, out_min, out_max):
    return constrain(map_unconstrained_range(x, in_min, in_max, out_min, out_max), out_min, out_max)
