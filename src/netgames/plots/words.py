"""What figures call things, and the caption that lets each stand alone."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import pandas as pd

from netgames.model.games import KINDS
from netgames.model.places import is_file
from netgames.model.points import parse_alphas
from netgames.model.rules import UPDATE_RULES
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
    return f"{KINDS[kind].keys[key]} ${key}$" if kind in KINDS else f"Payoff {literal(key)}"


def varied_label(family: str) -> str:
    """The axis label for a family of games, such as `donation:b,c=1`."""
    kind, _, keys = family.partition(":")
    return parameter_label(kind, [key for key in keys.split(",") if "=" not in key][-1])


def game_title(spec: str) -> str:
    """A game or a family in words.

    >>> game_title("donation:b,c=1")
    'Donation game, c = 1'
    """
    kind, _, keys = spec.partition(":")
    name = NAMES[kind] if kind in KINDS else f"payoffs from {PurePath(keys.split(',')[0]).name}"
    fixed = [key.replace("=", " = ") for key in keys.split(",")[kind not in KINDS :] if "=" in key]
    return ", ".join([capital(name), *fixed])


def strategy_label(name: str, two_strategies: bool = True) -> str:
    return {"C": "Cooperators", "D": "Defectors"}[name] if two_strategies else literal(name)


def _places_words(option: str, places: Any) -> str:
    if places is None:
        return ""
    if is_file(places):
        return f"{option} from {PurePath(places).name}"
    return f"{option} {places}" if isinstance(places, str) else f"chosen {option}"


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
        f"{settings['update']}hronous {UPDATE_RULES[settings['rule']].label}",
        f"α = {alpha}" * UPDATE_RULES[settings["rule"]].uses_alpha,
        f"{settings['payoff']} payoffs",
        f"mutation {settings['mutation']:g}" if settings["mutation"] else "",
        f"ρ₀ = {settings['rho0']:g}" if settings.get("rho0", 0.5) != 0.5 else "",
        "self-play" * bool(settings.get("self_play")),
        "weighted edges" * bool(settings.get("weights")),
        *(_places_words(option, settings.get(option)) for option in ("start", "zealots")),
        "at most " * ("capped" in settings) + f"{settings['generations']:,} generations",
    ]
    return capital(", ".join(filter(None, parts)))


def caption(network: str, settings: Mapping[str, Any], *notes: str) -> str:
    """Sentences that name the network and the process, and then each note that is not empty."""
    sentences = [network, process_words(settings) if settings else "", *map(capital, notes)]
    return ". ".join(filter(None, sentences)) + "."
