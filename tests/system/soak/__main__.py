"""Runs a PLC with faulty clients and devices, unplugged adapters and reloads, and checks that it
loses nothing. Exits with status 1 at the first violation."""

import argparse
import asyncio
import os
import random
import re
import shutil
import sys
import tempfile
from pathlib import Path

from suite.harness import TAKT, Figure

from .process import Plc
from .run import Run


def duration(text: str) -> float:
    if match := re.fullmatch(r"(\d+(?:\.\d+)?)([smh]?)", text):
        return float(match[1]) * {"": 1, "s": 1, "m": 60, "h": 3600}[match[2]]
    raise argparse.ArgumentTypeError(f"'{text}' is not a duration such as 30s, 20m or 8h")


def row(figure: Figure) -> str:
    def amount(value: float) -> str:
        return f"{value:,.1f} {figure.unit}" if figure.unit else f"{value:,.0f}"

    limit = "" if figure.at_most is None else amount(figure.at_most)
    verdict = "" if figure.is_met else ", **exceeded**"
    return f"| {figure.name} | {amount(figure.value)} | {limit}{verdict} |"


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("duration", nargs="?", type=duration, default="5m",
                        help="such as 30s, 20m or 8h; 5m by default")
    parser.add_argument("--seed", type=int, default=random.randrange(1_000_000),
                        help="for the choice of faults; a new one by default")
    options = parser.parse_args()

    program = shutil.which(os.environ.get("TAKT") or TAKT)
    if program is None:
        parser.error(f"cannot run {os.environ.get('TAKT') or TAKT}")

    folder = Path(tempfile.mkdtemp(prefix="takt-soak-"))
    print(f"Seed {options.seed}; the project and the log are in {folder}", file=sys.stderr)
    plc = Plc(Path(program), folder)
    run = Run(plc, options.seed)
    asyncio.run(run.perform(options.duration))

    figures = list(run.figures())
    print("| Figure | Value | Limit |\n|---|--:|--:|", *map(row, figures), sep="\n")
    if all(figure.is_met for figure in figures):
        shutil.rmtree(folder)
        return 0

    last_lines = plc.log.read_text(errors="replace").splitlines()[-20:]
    print(f"The end of {plc.log}:", *last_lines, sep="\n", file=sys.stderr)
    return 1


if __name__ == "__main__":
    raise SystemExit(main())
