"""A study's kinds of figure. The config, the workflow and the drawing all read this table."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from netgames.config import requirements as needs

if TYPE_CHECKING:
    from netgames.config.schema import Config


@dataclass(frozen=True)
class Kind:
    """`draw` names a function in `plots`, whose parameters name the tables and options it takes."""

    draw: str
    caption: str  # for the report, in workflow/report
    missing: Callable[["Config"], list[str]] = lambda config: []
    options: Callable[["Config"], dict[str, Any]] = lambda config: {"n": config.n}
    fixed: dict[str, Any] = field(default_factory=dict)
    for_each_network: bool = False


def _paper(suffix: str, solid: str) -> dict[str, Kind]:
    """The paper's three figures, with the theory `solid` as the solid line."""
    methods, fixed = [solid, "pa"], {"solid": solid}
    return {
        f"figure1{suffix}": Kind(
            "paper:figure1", "figure1", lambda c: needs.figure1(c, methods), fixed=fixed
        ),
        f"figure2{suffix}": Kind(
            "paper:figure2",
            "figure2",
            lambda c: needs.figure2(c, methods),
            lambda c: {"n": c.n, "b": c.figure2_b},
            fixed,
        ),
        f"figure3{suffix}": Kind(
            "paper:figure3",
            "figure3",
            lambda c: needs.figure3(c, methods),
            lambda c: {"n": c.n, "b": c.figure3_b, "r": c.figure3_r},
            fixed,
        ),
    }


FIGURES = {
    "comparison": Kind("comparison:of_study", "comparison", for_each_network=True),
    "nodes": Kind("nodes:of_study", "nodes", needs.nodes, for_each_network=True),
    "fixation": Kind("fixation:of_study", "fixation", needs.fixation, for_each_network=True),
    **_paper("", "dame"),
    **_paper("-printed", "dame-printed"),
    "topology": Kind("variations:topology", "topology", needs.topology),
    "sensitivity": Kind("variations:sensitivity", "sensitivity", needs.sensitivity),
    "size": Kind("size:size_figure", "size", needs.size),
    "cost": Kind("cost:cost_figure", "cost", needs.cost),
    "transitions": Kind("transitions:transitions", "transitions"),
}
