"""Pictures of one run: a row of snapshots or an animation, beside the time course."""

from collections.abc import Callable, Mapping
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from netgames.files import FilePath, atomic
from netgames.model.game_kinds import Game
from netgames.networks.graph import Network
from netgames.networks.grids import Grid
from netgames.plots.player import Player
from netgames.plots.style import (
    GREY,
    UNIT,
    ShownFigure,
    footnote,
    key,
    legend,
    save,
    strategy_colours,
    styled,
)
from netgames.plots.words import about, caption, game_title, strategy_label
from netgames.progress import progress_bar

Show = Callable[[int], object]  # sets a picture to the frame with this number


class Run(NamedTuple):
    network: Network
    shape: str  # lattice, ring or graph
    game: Game
    times: np.ndarray
    film: np.ndarray
    grid: Grid | None = None

    @property
    def colours(self) -> np.ndarray:
        return np.array(strategy_colours(len(self.game.strategies)))


def _centred(run: Run) -> np.ndarray:
    """The film as a grid or a line. A lone odd node at the start is turned to the middle."""
    cells = run.film[:, run.grid.nodes] if run.grid else run.film
    if run.grid and not run.grid.periodic:
        return cells
    odd = np.argwhere(cells[0] != np.bincount(run.film[0]).argmax())
    shift = np.array(cells.shape[1:]) // 2 - odd[0] if len(odd) == 1 else 0
    return np.roll(cells, shift, tuple(range(1, cells.ndim)))


def _positions(network: Network) -> np.ndarray:
    import networkx as nx

    graph = nx.empty_graph(network.nodes)
    graph.add_edges_from(network.edges.tolist())
    return np.array(list(nx.spring_layout(graph, seed=0).values()))


def _pictures(run: Run, panels: list[Axes]) -> list[Show]:
    """Draw the population in each panel."""
    if run.shape == "graph":
        places, degrees = _positions(run.network), run.network.degrees
        order = np.argsort(degrees, kind="stable")  # hubs on top
        inches = panels[0].get_position().width * panels[0].figure.get_figwidth()  # type: ignore[union-attr]
        sizes = (
            (degrees[order] + 0.5) / (degrees + 0.5).sum() * min(700, 30 * len(order)) * inches**2
        )
    else:
        cells = _centred(run)

    def picture(axes: Axes) -> Show:
        if run.shape == "ring":
            span = (-0.5, run.network.nodes - 0.5, run.times[-1] + 0.5, -0.5)
            image = axes.imshow(
                run.colours[cells], aspect="auto", interpolation="nearest", extent=span
            )
            axes.set(xlabel="Place on the ring", ylabel="Generation")
            later = np.arange(len(cells))[:, None, None]
            return lambda frame: image.set_data(np.where(later > frame, 1.0, run.colours[cells]))
        axes.set_axis_off()
        if run.shape == "lattice":
            image = axes.imshow(run.colours[cells[0]], interpolation="none")
            return lambda frame: image.set_data(run.colours[cells[frame]])
        width = 0.4 if len(run.network.edges) < 500 else 0.15
        axes.add_collection(
            LineCollection(list(places[run.network.edges]), colors="0.65", linewidths=width)
        )
        dots = axes.scatter(
            places[order, 0],
            places[order, 1],
            sizes,
            edgecolors="white",
            linewidths=width,
            zorder=2,
        )
        axes.set_aspect("equal")
        return lambda frame: dots.set_facecolor(run.colours[run.film[frame, order]])  # type: ignore[arg-type]

    return list(map(picture, panels))


def _frame(run: Run, pictures: int, text: str, width: float) -> tuple[Figure, list[Axes], Axes]:
    """A figure with the time course, its legend and its caption, and empty panels."""
    several, names = pictures > 1, run.game.strategies
    figure = ShownFigure(figsize=(width, 4.1 if several else 3.6))
    rows = [[*map(str, range(pictures))], ["time"] * pictures] if several else [["0", "time"]]
    shape: dict[str, Any] = {"height_ratios": [3, 2]} if several else {"width_ratios": [1.15, 1]}
    axes = figure.subplot_mosaic(rows, **shape)  # type: ignore[arg-type]
    for number, colour in enumerate(run.colours):
        axes["time"].plot(run.times, (run.film == number).mean(axis=1), color=colour)
    axes["time"].set(xlabel="Generation", ylabel="Fraction of nodes", ylim=UNIT)
    axes["time"].xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    labels = [strategy_label(name, run.game.reported[0] is None) for name in names]
    marks = [
        key(t, marker="s", color=c, mfc=c, ms=6) for t, c in zip(labels, run.colours, strict=True)
    ]
    legend(figure, marks, 6)
    footnote(figure, text)
    return figure, [axes[str(place)] for place in range(pictures)], axes["time"]


def snapshots(run: Run, text: str) -> Figure:
    """The start, the end, and between them times that are closer together early on."""
    last = len(run.times) - 1
    frames = np.unique(np.ceil(last * np.array([0, 0.1, 0.35, 1])).astype(int))
    frames = frames[-1:] if run.shape == "ring" else frames
    figure, panels, course = _frame(run, len(frames), text, 7.2)
    for panel, show, frame in zip(panels, _pictures(run, panels), frames, strict=True):
        show(frame)
        if run.shape != "ring":
            panel.set_title(f"Generation {run.times[frame]:,}")
            course.axvline(run.times[frame], color=GREY, linewidth=0.5, linestyle=":")
    return figure


def _images(run: Run, text: str) -> list[Image.Image]:
    with styled(), progress_bar("frames") as report:
        figure, (panel,), course = _frame(run, 1, text, 6.0)
        (show,), canvas = _pictures(run, [panel]), FigureCanvasAgg(figure)
        figure.set_dpi(110)
        cursor, heading = course.axvline(0, color=GREY, linewidth=0.8), panel.set_title("0")
        canvas.draw()
        figure.set_layout_engine("none")
        images = []
        for frame, time in enumerate(run.times):
            show(frame)
            cursor.set_xdata([time, time])
            heading.set_text(f"Generation {time:,}")
            canvas.draw()
            image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            images.append(image.quantize(64, Image.Quantize.FASTOCTREE))
            report(len(images) / len(run.times))
    return images


def _png(image: Image.Image) -> bytes:
    image.save(data := BytesIO(), "PNG")
    return data.getvalue()


def _write_gif(images: list[Image.Image], path: FilePath) -> None:
    pauses = [120] * (len(images) - 1) + [1500]  # milliseconds
    with atomic(path) as partial:
        images[0].save(
            partial, "GIF", save_all=True, append_images=images[1:], duration=pauses, loop=0
        )


def draw_run(run: Run, record: Mapping[str, Any], path: FilePath | None) -> Player | None:
    """Write the file that `path` names; or without one, return the player."""
    name, settings = about(record)
    area = "a node's area grows with its degree" if run.shape == "graph" else ""
    text = caption(
        name, settings, game_title(str(run.game)), f"one run, seed {settings['seed']}", area
    )
    ending = ".html" if path is None else Path(path).suffix.lower()
    if path is not None and ending == ".gif":
        _write_gif(_images(run, text), path)
    elif path is not None and ending != ".html":
        save(lambda: snapshots(run, text), path)
    else:
        player = Player(list(map(_png, _images(run, text))), run.times.tolist(), text)
        if path is None:
            return player
        player.save(path)
    return None
