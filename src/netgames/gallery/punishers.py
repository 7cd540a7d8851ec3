"""Public goods with punishers, who fine defectors at a cost (Helbing et al. 2010). No game."""

from netgames import World

C, D, P = range(3)
strategies = ["cooperator", "defector", "punisher"]
parameters = {"r": 3.5, "fine": 0.4, "cost": 0.1}


def payoff(world: World, i: int) -> float:
    mine, total = world.strategy[i], 0.0
    for host in world.group(i):
        size = world.degree(host) + 1
        defectors, punishers = world.group_playing(host, D), world.group_playing(host, P)
        total += world.r * (size - defectors) / size - (mine != D)
        if mine == D and punishers:
            total -= world.fine * punishers / (size - 1)
        if mine == P and defectors:
            total -= world.cost * defectors / (size - 1)
    return total
