"""`netgames run`: Snakemake, with the options that let a killed run resume."""

import os
import sys
from typing import NoReturn

from netgames.errors import InputError
from netgames.files import check_room
from netgames.study import brief


def launch(arguments: list[str]) -> NoReturn:
    if "--brief" in arguments:
        os.environ[brief.VARIABLE] = "1"
        arguments = [*(word for word in arguments if word != "--brief"), "--quiet=host"]
    given = {word.partition("=")[0] for word in arguments}
    short = {word[:2] for word in arguments if not word.startswith("--")}
    if not (given & {"--directory", "--help"} or short & {"-d", "-h"}):
        if not (os.path.exists("Snakefile") or "--snakefile" in given or "-s" in short):
            raise InputError("there is no study in this folder; `netgames init DIR` starts one")
        check_room(".", "in this folder")
    defaults = ["--rerun-incomplete", "--scheduler=greedy"]
    if not (given & {"--cores", "--jobs", "--profile", "--executor"} or short & {"-c", "-j"}):
        defaults.append("--cores=all")
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *defaults, *arguments])
