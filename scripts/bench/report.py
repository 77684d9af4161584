"""Collects measurements and targets into Markdown tables."""
from pathlib import Path


class Report:
    def __init__(self, title: str) -> None:
        self.lines: list[str] = []
        self.targets: list[str] = []
        self.say(f"# Benchmark on {title}")

    def say(self, line: str) -> None:
        self.lines.append(line)
        print(line, flush=True)

    def table(self, title: str, *columns: str) -> None:
        self.say(f"\n## {title}\n")
        self.row(*columns)
        self.say("|" + "---|" * len(columns))

    def row(self, *cells: object) -> None:
        self.say("| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |")

    def target(self, measure: str, value: float, goal: float, at_most: bool = False) -> None:
        met = value <= goal if at_most else value >= goal
        self.targets.append(f"| {measure} | {value:.2f} | {'at most' if at_most else 'at least'} {goal:g} | {'met' if met else 'MISSED'} |")

    def finish(self, path: Path) -> None:
        self.table("Targets", "Measure", "Measured", "Target", "Verdict")
        for line in self.targets:
            self.say(line)
        path.write_text("\n".join(self.lines) + "\n")
