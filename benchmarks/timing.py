"""How benchmarks are timed and shown."""

import json
import subprocess
import sys
import time
from collections.abc import Callable

ROUNDS = 3


def race(*entrants: Callable[[], object], rounds: int = ROUNDS) -> list[float]:
    """The fewest seconds of each, as other work can only add to them. They take turns."""
    times: list[list[float]] = [[] for _ in entrants]
    for _ in range(rounds):
        for entrant, own in zip(entrants, times, strict=True):
            start = time.perf_counter()
            entrant()
            own.append(time.perf_counter() - start)
    return [min(own) for own in times]


def report(work: str, result: str, target: str = "") -> None:
    print(f"{work:<46}{result:<62}{target}", flush=True)


def in_own_process(setup: str, *statements: str) -> list[float]:
    """Seconds of each statement, and then the peak memory in MB."""
    program = f"""
import json, time, warnings, netgames
warnings.simplefilter("ignore")
{setup}
times = []
for statement in {statements!r}:
    start = time.perf_counter()
    exec(statement)
    times.append(time.perf_counter() - start)
try:
    peak = next(int(x.split()[1]) for x in open("/proc/self/status") if "VmHWM" in x) / 1024
except OSError:
    import resource
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
print(json.dumps([*times, peak]))
"""
    return json.loads(subprocess.check_output([sys.executable, "-c", program]))
