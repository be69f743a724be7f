"""Figures as rows of a Markdown table, and as a plot."""

from pathlib import Path

from .harness import Figure

HEADER = "| Figure | takt | Baseline | Ratio | Target |\n|---|--:|--:|--:|---|"


def amount(value: float, unit: str) -> str:
    digits = 0 if value >= 100 else 1 if value >= 10 else 2
    return f"{value:,.{digits}f} {unit}"


def target(figure: Figure) -> str:
    unit = f" {figure.unit}" if figure.baseline is None else ""
    limits = [f"{sign} {limit:g}{unit}"
              for sign, limit in (("≤", figure.at_most), ("≥", figure.at_least)) if limit]
    return " ".join(limits) + ("" if figure.is_met else ", **missed**")


def row(figure: Figure) -> str:
    baseline, ratio = "", ""
    if figure.baseline is not None:
        baseline = f"{figure.baseline_name}: {amount(figure.baseline, figure.unit)}"
        ratio = f"{figure.compared:.2f}"
    cells = (figure.name, amount(figure.value, figure.unit), baseline, ratio, target(figure))
    return "| " + " | ".join(cells) + " |"


def plot(figures: list[Figure], title: str, path: Path) -> None:
    """A bar for each ratio, with a mark at its target."""
    from matplotlib.figure import Figure as Canvas

    shown = [f for f in reversed(figures) if f.baseline and (f.at_most or f.at_least)]
    names = [f"{figure.name} / {figure.baseline_name}" for figure in shown]
    canvas = Canvas(figsize=(8, 0.9 + 0.28 * len(shown)), layout="constrained")
    axes = canvas.subplots()

    bars = axes.barh(names, [figure.compared for figure in shown], height=0.6,
                     color=["#3b7dbd" if figure.is_met else "#c8553d" for figure in shown])
    axes.bar_label(bars, fmt="%.2f", padding=3, fontsize=8)
    axes.scatter([figure.at_most or figure.at_least for figure in shown], names, marker="|", s=160,
                 color="black", zorder=3)

    axes.set_title(title, loc="left", fontsize=10)
    axes.set_xlabel("Ratio to the baseline; the mark is the target", fontsize=8)
    axes.tick_params(labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)
    canvas.savefig(path, dpi=110)
