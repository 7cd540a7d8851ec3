"""Run one of a study's further jobs."""

import json

from netgames.files import write_table
from netgames.study import extras
from netgames.study.jobs import ensemble_of
from netgames.study.script import run


def main(kind: str, settings: str, network: str, threads: str, out: str) -> None:
    chosen = json.loads(settings)
    write_table(getattr(extras, kind)(chosen, ensemble_of(chosen, network), int(threads)), out, {})


if __name__ == "__main__":
    run(main)
