"""The figures of the manual."""

from benchmarks.timing import ROOT, print_table


def draw_ratios(
    curves: dict[str, list[tuple[int, float]]], across: str, up: str, name: str
) -> None:
    """Print the curves, and save them as docs/figures/<name>.png."""
    from matplotlib.figure import Figure

    places = sorted({place for curve in curves.values() for place, _ in curve})
    rows = (
        [label, *(f"{dict(c)[p]:.3g}" if p in dict(c) else "" for p in places)]
        for label, c in curves.items()
    )
    print_table([across, *(f"{place:,}" for place in places)], rows)

    figure = Figure(figsize=(7, 4.4), layout="constrained")
    axes = figure.subplots()
    axes.axhline(1, color="grey", linewidth=0.8)
    for (label, curve), marker in zip(curves.items(), "os^vD<>P", strict=False):
        axes.loglog(*zip(*curve, strict=True), marker=marker, markersize=4, label=label)
    axes.set(xlabel=across, ylabel=up)
    axes.grid(alpha=0.3)
    axes.legend()
    path = ROOT / "docs" / "figures" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=110)
    print(f"\nwrote {path.relative_to(ROOT)}")
