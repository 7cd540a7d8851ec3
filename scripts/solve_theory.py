"""Integrate one theory for every game on one network."""

import json

from netgames.study.jobs import solve
from netgames.study.script import run


def main(settings: str, network: str, method: str, out: str) -> None:
    solve.run(json.loads(settings), network, method, out)


if __name__ == "__main__":
    run(main)
