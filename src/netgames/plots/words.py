"""What figures call things, and the caption that lets each stand alone."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from netgames.model.games import KINDS
from netgames.model.points import parse_alphas
from netgames.model.process import RULE_LABELS
from netgames.model.theories import THEORIES

NAMES = {
    "simulation": "Simulation",
    "rewired": "Simulation, rewired",
    "enlarged": "Simulation, enlarged",
    **{name: theory.label for name, theory in THEORIES.items()},
    **{name: kind.label for name, kind in KINDS.items()},
    "regular": "Random regular",
    "scale-free": "Scale-free",
    "ring": "Ring lattice",
    "barabasi-albert": "Barabási–Albert",
}
COOPERATORS = "Fraction of cooperators"
CLASSES = {
    "central": r"Central ($k \geq 10$)",
    "large": "Large (5–9)",
    "middle": "Middle (3–4)",
    "small": r"Small ($k \leq 2$)",
}


def literal(text: str) -> str:
    """A user's text, made to print as typed."""
    return "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def parameter_label(kind: str, key: str) -> str:
    """An axis label, such as "Temptation b"."""
    if key == "alpha":
        return r"Intensity of selection $\alpha = 1/K$"
    return f"{KINDS[kind].keys[key]} ${key}$"


def varied_label(family: str) -> str:
    """The axis label for a family of games, such as `donation:b,c=1`."""
    kind, _, keys = family.partition(":")
    return parameter_label(kind, next(key for key in keys.split(",") if "=" not in key))


def game_title(spec: str) -> str:
    """A game or a family in words.

    >>> game_title("donation:b,c=1")
    'Donation game, c = 1'
    """
    kind, _, keys = spec.partition(":")
    fixed = [key.replace("=", " = ") for key in keys.split(",") if "=" in key]
    return literal(", ".join([capital(NAMES[kind]), *fixed]))


def sample_size(rows: pd.DataFrame) -> str:
    """The replicates behind the simulated points among `rows`; empty if there are none."""
    rows = rows[rows.replicates > 0]
    if rows.empty:
        return ""
    low, high = rows.replicates.min(), rows.replicates.max()
    runs = f"{low:,}" if low == high else f"{low:,} to {high:,}"
    draws = rows.draws.max() if "draws" in rows else 1
    over = f", over {draws:,.0f} draws of each random network" if draws > 1 else ""
    return f"{runs} replicate{'s' * int(high > 1)} a point{over}"


def process_words(settings: Mapping[str, Any]) -> str:
    """The rule, α, the length of a run, and whatever else is not the default."""
    alphas = parse_alphas(settings["alpha"])
    alpha = f"{alphas[0]:g}" if len(alphas) == 1 else f"{min(alphas):g} to {max(alphas):g}"
    parts = [
        f"{settings['update']}hronous {RULE_LABELS[settings['rule']]}",
        f"α = {alpha}",
        f"{settings['payoff']} payoffs",
        f"mutation {settings['mutation']:g}" if settings["mutation"] else "",
        f"ρ₀ = {settings['rho0']:g}" if settings["rho0"] != 0.5 else "",
        f"{settings['generations']:,} generations",
    ]
    return capital(", ".join(filter(None, parts)))


def caption(network: str, settings: Mapping[str, Any], *notes: str) -> str:
    """Sentences that name the network and the process, and then each note that is not empty."""
    sentences = [network, process_words(settings) if settings else "", *map(capital, notes)]
    return ". ".join(filter(None, sentences)) + "."
