"""The plots of a grid or a search."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from tsrepro.data.series import Array
from tsrepro.metrics.significance import half_width
from tsrepro.runner.display.figures import COLOURS, GREY, Picture, as_png, as_text, panels
from tsrepro.runner.display.numbers import number
from tsrepro.runner.sweeps.effects import importances, is_numeric
from tsrepro.runner.sweeps.summary import SCORE, Contender, Group

_COLOUR_MAP = "viridis_r"  # the lowest error is the brightest
_MOST_TICKS = 14
_MOST_CURVES = len(COLOURS)
_CURVES = ("validation_mse", "train_mse", "test_mse")
_STAR = {"marker": "*", "s": 260, "color": COLOURS[1], "edgecolors": "white", "zorder": 5}


def pictures_of(group: Group, suffix: str = "") -> Iterator[Picture]:
    """Every plot that suits the group. `suffix` keeps the files of several groups apart."""
    for stem, draw in (("score", _over_axes), ("importance", _importance), ("curves", _curves), ("cost", _cost)):
        if drawn := draw(group):
            caption, figure = drawn
            yield Picture(stem + suffix, caption, as_png(figure))


def _over_axes(group: Group) -> tuple[str, Figure] | None:
    star = " The star marks the best." if group.best else ""
    if group.is_spread:
        return f"The {_name(group)} of each run.", _runs(group)
    if len(group.axes) == 1:
        return f"The {_name(group)} at each value, with its 95% interval.{star}", _line(group)
    if len(group.axes) == 2 and _is_full_grid(group):
        return f"The {_name(group)} at each pair of values. Brighter is lower.{star}", _heat_map(group)
    if len(group.axes) == 2:
        return f"The {_name(group)} of each pair of values tried. Brighter is lower.{star}", _scatter(group)
    if group.axes:
        best = " The thick line is the best." if group.best else ""
        return f"One line for each combination of settings. Brighter is lower.{best}", _parallel(group)
    return None


def _runs(group: Group) -> Figure:
    figure, [axes] = panels()
    sample = group.contenders[0].sample(group.measure)
    axes.plot(np.arange(len(sample)) + 1, sample, "o")
    axes.axhline(sample.mean(), color=GREY, linestyle="--", label="mean")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set(xlabel="run", ylabel=_name(group))
    axes.legend(frameon=False)
    return figure


def _line(group: Group) -> Figure:
    """Plot the mean score (or main metric) and its interval against the one setting that varies in the group."""
    figure, [axes] = panels()
    [axis] = group.axes
    positions = _place(axes, "x", group, axis)
    order = np.argsort(positions)
    means = _means(group)
    widths = np.array([half_width(each.sample(group.measure)) for each in group.contenders])
    style = "o-" if is_numeric(_values(group, axis)) else "o"
    axes.errorbar(positions[order], means[order], widths[order], fmt=style, capsize=3, markersize=5)
    if group.best:
        axes.scatter(positions[0], means[0], **_STAR)
    _scale(axes, "y", means)
    axes.set_ylabel(_name(group))
    if axes.get_ylim()[0] < 0 <= means.min():  # a wide interval may reach below any possible error
        axes.set_ylim(bottom=0)
    return figure


def _is_full_grid(group: Group) -> bool:
    """Whether most pairs of values were tried, as in a grid and unlike in a search."""
    sizes = [len(set(_values(group, axis))) for axis in group.axes]
    return len(group.contenders) > 0.5 * sizes[0] * sizes[1]


def _heat_map(group: Group) -> Figure:
    """Plot the mean score (or main metric) as a heat map over the two settings that vary in the group."""
    (across, columns), (up, rows) = (_ranks(_values(group, axis)) for axis in group.axes)
    means = _means(group)
    cells = np.full((len(up), len(across)), np.nan)
    cells[rows, columns] = means
    figure, [axes] = panels(height=min(7, 2.4 + 0.35 * len(up)))
    image = axes.imshow(cells, cmap=_COLOUR_MAP, norm=_norm(means), origin="lower", aspect="auto")
    if max(cells.shape) <= _MOST_TICKS:
        for row, column, mean in zip(rows, columns, means, strict=True):
            ink = "white" if image.norm(mean) > 0.45 else "black"
            axes.text(column, row, number(float(mean)), ha="center", va="center", color=ink)
    if group.best:
        axes.scatter(columns[0] - 0.36, rows[0], **_STAR)
    axes.grid(False)
    _name_ticks(axes.xaxis, across, group.axes[0])
    _name_ticks(axes.yaxis, up, group.axes[1])
    _colour_bar(figure, axes, image, group)
    return figure


def _scatter(group: Group) -> Figure:
    figure, [axes] = panels(height=4.2)
    across, up = (_place(axes, direction, group, axis) for direction, axis in zip("xy", group.axes, strict=True))
    means = _means(group)
    dots = axes.scatter(across, up, c=means, cmap=_COLOUR_MAP, norm=_norm(means), s=70, edgecolors=GREY)
    if group.best:
        axes.scatter(across[0], up[0], **_STAR)
    _colour_bar(figure, axes, dots, group)
    return figure


def _parallel(group: Group) -> Figure:
    """A parallel-coordinates plot. On each vertical line the values stand in their order, at equal distances."""
    figure, [axes] = panels(height=4.4)
    means = _means(group)
    columns = [*(_values(group, axis) for axis in group.axes), [float(mean) for mean in means]]
    heights = []
    for position, values in enumerate(columns):
        levels, ranks = _ranks(values)
        spacing = max(1, len(levels) - 1)
        # In a grid many lines meet at each value, and would hide each other. So they fan out by their score.
        fan = 0 if values is columns[-1] else 0.1 / spacing * (np.argsort(np.argsort(means)) / len(means) - 0.5)
        heights.append(ranks / spacing + fan)
        axes.axvline(position, color=GREY, linewidth=0.8)
        for rank in _evenly_spread(len(levels), 7):
            box = {"facecolor": "white", "alpha": 0.85, "edgecolor": "none", "pad": 1}
            axes.text(position + 0.02, rank / spacing, _tick(levels[rank]), va="center", fontsize=9, bbox=box, zorder=6)
    paths = np.stack(np.broadcast_arrays(np.arange(len(columns)), np.transpose(heights)), axis=-1)
    worst_first = np.argsort(-means)
    lines = LineCollection(list(paths[worst_first]), array=means[worst_first], cmap=_COLOUR_MAP, norm=_norm(means))
    axes.add_collection(lines)
    if group.best:
        axes.plot(*paths[0].T, color=COLOURS[1], linewidth=3.5)
    axes.set_xticks(range(len(columns)), [*map(as_text, group.axes), group.measure])
    axes.set(yticks=[], xlim=(-0.1, len(columns) - 0.7), ylim=(-0.08, 1.08))
    axes.spines[["left", "bottom"]].set_visible(False)
    _colour_bar(figure, axes, lines, group)
    return figure


def _importance(group: Group) -> tuple[str, Figure] | None:
    """A caption and a bar chart of the share of the variation that each setting explains. None with fewer than two."""
    shares = importances(group)
    if len(shares) < 2:
        return None
    figure, [axes] = panels(height=0.9 + 0.35 * len(shares))
    bars = axes.barh([as_text(axis) for axis in shares], list(shares.values()), height=0.6)
    axes.bar_label(bars, [f"{share:.0%}" for share in shares.values()], padding=4)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{share:.0%}"))
    axes.set_xlim(0, 1.06)
    axes.invert_yaxis()
    caption = (
        f"How much each setting matters: the share of the variation in the {_name(group)} that it explains alone. "
        "The rest comes from settings that act together, and from chance."
    )
    return caption, figure


def _curves(group: Group) -> tuple[str, Figure] | None:
    """A caption and a plot of the learning curves of the group's first few contenders, or None if they have none."""
    shown = group.contenders[:_MOST_CURVES]
    stored = [each.results[0].curves() for each in shown]
    name = next((name for name in _CURVES if any(_is_curve(each.get(name)) for each in stored)), None)
    if name is None:
        return None
    figure, [axes] = panels(height=3.6)
    drawn = []
    for contender, curves in zip(shown, stored, strict=True):
        if _is_curve(curves.get(name)):
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # repeats may differ in length
                drawn.append(np.nanmean(curves[name], axis=0))
            width = 2.4 if contender is group.best else 1.2
            axes.plot(np.arange(len(drawn[-1])) + 1, drawn[-1], linewidth=width, label=_label(group, contender))
    _scale(axes, "y", np.concatenate(drawn))
    axes.set(xlabel="epoch or iteration", ylabel=name)
    axes.legend(frameon=False, fontsize=9, loc="upper left", bbox_to_anchor=(1, 1))
    which = f" of the {'best' if group.best else 'first'} {len(shown)}" if len(shown) < len(group.contenders) else ""
    return f"Learning curves{which}: the mean of {name} over the repeats, in the units that the trainer sees.", figure


def _is_curve(repeats: Array | None) -> bool:
    return repeats is not None and repeats.shape[1] > 1


def _cost(group: Group) -> tuple[str, Figure] | None:
    """A caption and a plot of error against run time, with its Pareto front. None with fewer than two contenders."""
    if len(group.contenders) < 2:
        return None
    figure, [axes] = panels(height=3.6)
    means = _means(group)
    seconds = np.array([each.seconds for each in group.contenders])
    axes.scatter(seconds, means, s=30, color=GREY)
    by_cost = np.lexsort((means, seconds))
    lowest_so_far = np.minimum.accumulate(means[by_cost])
    front = by_cost[np.append(True, np.diff(lowest_so_far) < 0)]
    axes.plot(seconds[front], means[front], "o-", drawstyle="steps-post")
    for rank, index in enumerate(front[-_MOST_CURVES:], 1):
        axes.annotate(str(rank), (seconds[index], means[index]), xytext=(5, 6), textcoords="offset points")
        axes.plot([], [], " ", label=f"{rank}  {_label(group, group.contenders[index])}")
    if group.best:
        axes.scatter(seconds[0], means[0], **_STAR)
    _scale(axes, "x", seconds)
    _scale(axes, "y", means)
    axes.set(xlabel="seconds for each run", ylabel=_name(group))
    axes.legend(frameon=False, fontsize=9, loc="upper left", bbox_to_anchor=(1, 1), handlelength=0)
    return f"The {_name(group)} against cost. The line joins the settings that no quicker one beats.", figure


def _name(group: Group) -> str:
    return "validation score" if group.measure == SCORE else group.measure


def _label(group: Group, contender: Contender) -> str:
    words = [f"{axis.rpartition('.')[2]}={_tick(contender.at[axis])}" for axis in group.axes if axis in contender.at]
    return " ".join(words)[:60] or "all runs"


def _means(group: Group) -> Array:
    return np.array([each.mean(group.measure) for each in group.contenders])


def _values(group: Group, axis: str) -> list[Any]:
    return [each.at.get(axis, "–") for each in group.contenders]


def _ranks(values: Sequence[Any]) -> tuple[list[Any], Array]:
    """The distinct values in order, and the place of each value among them."""
    levels = sorted(set(values), key=float if is_numeric(values) else str)
    place = {level: rank for rank, level in enumerate(levels)}
    return levels, np.array([place[value] for value in values])


def _place(axes: Any, direction: str, group: Group, axis: str) -> Array:
    """Set up the plot's x or y for one axis of the sweep, and return each contender's position on it."""
    values = _values(group, axis)
    levels, ranks = _ranks(values)
    scale = getattr(axes, f"{direction}axis")
    if not is_numeric(values):
        _name_ticks(scale, levels, axis)
        return ranks
    _scale(axes, direction, np.array(values))
    if len(levels) <= _MOST_TICKS / 2:
        scale.set_ticks(levels, [_tick(level) for level in levels])
    scale.set_label_text(as_text(axis))
    return np.array(values)


def _name_ticks(scale: Any, levels: Sequence[Any], axis: str) -> None:
    shown = _evenly_spread(len(levels), _MOST_TICKS)
    scale.set_ticks(shown, [_tick(levels[rank]) for rank in shown])
    scale.set_label_text(as_text(axis))


def _evenly_spread(count: int, most: int) -> list[int]:
    """At most `most` of the positions below `count`, evenly spread."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int)).tolist()


def _tick(value: Any) -> str:
    return f"{value:.3g}" if isinstance(value, float) and abs(value) < 1000 else as_text(number(value)[:30])


def _spans_decades(values: Array) -> bool:
    return bool(np.nanmin(values) > 0 and np.nanmax(values) >= 10 * np.nanmin(values))


def _scale(axes: Any, direction: str, values: Array) -> None:
    if _spans_decades(values):
        axes.set(**{f"{direction}scale": "log"})
        _plain_log_ticks(getattr(axes, f"{direction}axis"), values)


def _plain_log_ticks(scale: Any, values: Array) -> None:
    if np.nanmax(values) < 1000 * np.nanmin(values):
        scale.set_major_locator(LogLocator(subs=(1, 2, 5)))
    scale.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    scale.set_minor_formatter(NullFormatter())


def _norm(means: Array) -> Normalize:
    return LogNorm() if _spans_decades(means) else Normalize()


def _colour_bar(figure: Figure, axes: Any, coloured: Any, group: Group) -> None:
    bar = figure.colorbar(coloured, ax=axes, label=_name(group))
    if _spans_decades(means := _means(group)):
        _plain_log_ticks(bar.ax.yaxis, means)
