"""Options of the commands that use a reasoner."""

from typing import Annotated

from typer import Option

Fast = Annotated[bool, Option("--fast", help="Only the fast reasoner: no Java, any size, but not complete.")]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="How long the command may take.")]
Accepted = Annotated[bool, Option("--accepted", help="Use only the accepted pairs.")]
