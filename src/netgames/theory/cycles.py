"""Tell whether three or more strategies are still going round at the end of a run."""

import numpy as np

_TURN = 0.01  # A smaller reversal is no turning point.


def watched_times(generations: int) -> np.ndarray:
    return np.linspace(0, generations, 1001)


def _legs(path: np.ndarray) -> list[float]:
    """The size of each rise and fall, the last of which may be unfinished."""
    marks, rising = [path[0]], None
    for value in path[1:]:
        step = value - marks[-1]
        if rising is not None and (step > 0) == rising:
            marks[-1] = value
        elif abs(step) > _TURN:
            marks.append(value)
            rising = bool(step > 0)
    return abs(np.diff(marks)).tolist()


def swings(paths: np.ndarray) -> np.ndarray:
    """For each strategy's fraction at `watched_times`: its range over the last tenth.

    Cycles that grow linger ever longer near one strategy, and then look settled. Where they were
    growing, the swing is therefore the last whole rise or fall.
    """
    found = np.ptp(paths[:, -len(paths[0]) // 10 :], axis=1)
    for strategy, legs in enumerate(map(_legs, paths)):
        if len(legs) >= 4 and legs[-2] >= legs[-4]:
            found[strategy] = max(found[strategy], legs[-2])
    return found
