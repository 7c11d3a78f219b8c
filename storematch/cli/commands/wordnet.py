from pathlib import Path
from typing import Annotated

from typer import Argument

from storematch.api.functions import set_up_wordnet
from storematch.cli.terminal import say


def command(
    archive: Annotated[Path | None, Argument(help="WordNet-3.0.tar.gz, if you have it already.")] = None,
) -> None:
    """Set up WordNet 3.0 for --method wordnet: find it, or else download it from Princeton (12 MB)."""
    say(f"WordNet is in {set_up_wordnet(archive)}.")
