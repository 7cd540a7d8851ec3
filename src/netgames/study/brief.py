"""`netgames run --brief`: the plan, progress and errors. Snakemake's log file keeps the rest."""

import logging
import os

VARIABLE = "NETGAMES_BRIEF"
_STEPS = 20  # lines of progress, at most


class _Brief(logging.Filter):
    shown = 0

    def filter(self, record: logging.LogRecord) -> bool:
        event = str(getattr(record, "event", ""))
        if event == "progress":
            before, self.shown = self.shown, _STEPS * vars(record)["done"] // vars(record)["total"]
            return self.shown > before
        return (
            record.levelno >= logging.WARNING
            or event == "run_info"
            or record.getMessage().startswith(("Complete log", "Elapsed"))
        )


def shorten_console() -> None:
    if os.environ.get(VARIABLE):
        for handler in logging.getLogger("snakemake.logging").handlers:
            if not isinstance(handler, logging.FileHandler):
                handler.addFilter(_Brief())
