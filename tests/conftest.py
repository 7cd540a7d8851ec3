import warnings
from pathlib import Path

import pytest

from netgames import NetgamesWarning
from netgames.cli import main
from netgames.console import collect_rarely

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "tests" / "data"


def pytest_configure():
    collect_rarely()


def pytest_addoption(parser):
    parser.addoption("--exhaustive", action="store_true", help="also test every combination")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--exhaustive"):
        left_out = [item for item in items if item.get_closest_marker("exhaustive")]
        config.hook.pytest_deselected(items=left_out)
        items[:] = [item for item in items if not item.get_closest_marker("exhaustive")]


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
