import warnings
from pathlib import Path

import pytest

from netgames import NetgamesWarning
from netgames.cli import main

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "tests" / "data"


@pytest.fixture
def cli(capsys):
    """Run the command line in this process; returns its status, output and errors."""

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def notices(recwarn):
    """A function that returns the text of each notice so far."""
    warnings.simplefilter("always", NetgamesWarning)
    return lambda: [str(w.message) for w in recwarn if w.category is NetgamesWarning]
