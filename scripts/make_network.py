"""Generate or read one network, and store it."""

import json
from importlib import import_module

from netgames.study.script import run


def main(settings: str, out: str) -> None:
    chosen = json.loads(settings)
    import_module(f"netgames.{chosen['module']}").run(chosen, out)


if __name__ == "__main__":
    run(main)
