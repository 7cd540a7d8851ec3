"""Simulate a range of replicates of every game on one network."""

import json

from netgames.study.jobs import simulate
from netgames.study.script import run


def main(settings: str, network: str, start: str, stop: str, threads: str, out: str) -> None:
    simulate.run(json.loads(settings), network, range(int(start), int(stop)), int(threads), out)


if __name__ == "__main__":
    run(main)
