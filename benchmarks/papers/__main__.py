"""The tables and plots of docs/method-quality.md: each paper's figures beside ours.

python -m benchmarks.papers DATA [--out FOLDER] [--only PART...] [--logmap COMMAND]
"""

import argparse
import importlib
from pathlib import Path

PARTS = ("gmo", "falcon", "gem", "sampling", "genetic", "blocks", "toolbox", "size")
IMAGES = Path(__file__).parents[2] / "docs" / "images"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of tracks")
    parser.add_argument("--out", type=Path, default=IMAGES, help="where the plots go")
    parser.add_argument("--only", action="extend", nargs="+", choices=PARTS)
    parser.add_argument("--logmap", help="a command that runs LogMap when given SOURCE TARGET OUT_FOLDER")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    for part in arguments.only or PARTS:
        print(f"\n## {part}\n", flush=True)
        report = importlib.import_module(f"benchmarks.papers.{part}").report
        report(arguments.data, arguments.logmap if part == "size" else arguments.out)


if __name__ == "__main__":
    main()
