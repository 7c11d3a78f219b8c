"""The fit itself, in two steps: the default's own weights, then those for an earlier step's hints."""

from collections.abc import Sequence

from benchmarks.fit.examples import examples_of
from benchmarks.fit.groups import Group, cases
from storematch.matchers.default.fitting import Examples, fit
from storematch.matchers.default.model import Weights
from storematch.matchers.default.signals import SIGNALS

ROUNDS = 3  # the signals depend on the weights: which names count, and which neighbours are believed
PRIOR = {name: signal.prior for name, signal in SIGNALS.items()}
# The first sets the scale for the others, and the rest weigh columns that are log-odds already.
FIXED = ("no_names", "record", "record_prior", "values_agree", "values_differ", "like_answered")
OF_HINTS = ("hinted", "hint", "translated", "translation", "hint_too")
NOT_HINTED = (
    "benchmark-1xx",
    "benchmark-2xx",
    "instances",
    "abt-buy",
    "jc3iedm-mio",
    "qudt-om",
    "zfa-cl",
    "envo-sweet",
)

ByGroup = list[tuple[Group, list[Examples]]]


def fitted(groups: Sequence[Group], start: Weights, hinted: bool) -> tuple[Weights, ByGroup]:
    """And the examples of the last round."""
    weights, chosen = start, [group for group in groups if not (hinted and group.name in NOT_HINTED)]
    chosen += [cases("neural")] * hinted
    for _ in range(ROUNDS - hinted):
        examples = [(group, examples_of(group, weights, hinted)) for group in chosen]
        weights = refitted(examples, weights, hinted)
    return weights, examples


def refitted(examples: ByGroup, start: Weights, hinted: bool, without: str = "") -> Weights:
    """`without` is a fold to leave out."""
    moving = OF_HINTS if hinted else [name for name in SIGNALS if name not in FIXED + OF_HINTS]
    kept = [each for group, found in examples if group.fold != without for each in found]
    return fit(kept, PRIOR, {name: abs(PRIOR[name]) ** 0.5 for name in moving}, start)
