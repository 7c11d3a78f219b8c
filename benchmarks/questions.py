"""F1 against the number of questions, with the reference as the reviewer.

python -m benchmarks.questions TRACK [--rounds 4] [--count 50] [--plot FILE.png]
"""

import argparse
import random
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.tracks import Counts, Link, Pair, pairs_of
from storematch.features.entities import entities
from storematch.model import Alignment, Correspondence, Entity, Verdict
from storematch.workflow.match.aligning import run_match
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.match.summary import MatchRun
from storematch.workflow.recipes.recipe import load_recipe
from storematch.workflow.review.questions import choose_questions

Asking = Callable[[MatchRun, int], list[Link]]


def by_worth(run: MatchRun, count: int) -> list[Link]:
    return [(question.source, question.target) for question in choose_questions(run, count)]


def nearest_a_half(run: MatchRun, count: int) -> list[Link]:
    pairs, (sources, targets) = run.candidates, (entities(side).iris for side in run.sides)
    judged = {c.pair for c in run.alignment.records if c.verdict}
    order = np.argsort(np.abs(pairs.scores - 0.5), kind="stable")[: count + len(judged)]
    links = ((sources[pairs.rows[place]], targets[pairs.columns[place]]) for place in order)
    return [link for link in links if link not in judged][:count]


WAYS = {
    "questions, with learning": (by_worth, True, 0.0),
    "the same, one answer in ten wrong": (by_worth, True, 0.1),
    "nearest 0.5, with no learning": (nearest_a_half, False, 0.0),
}


def reviewed(pair: Pair, rounds: int, count: int, ask: Asking, learn: bool, errors: float) -> list[Counts]:
    recipe, draw, verdicts, counts = load_recipe("default", {"learn": learn}), random.Random(0), [], []
    for _ in range(rounds + 1):
        run = run_match(*pair.ontologies, recipe, MatchOptions(), Alignment(tuple(verdicts)))
        counts.append(pair.count(run.alignment))
        for link in ask(run, count):
            answer = Verdict((pair.link(link) in pair.expected) != (draw.random() < errors))
            verdicts.append(replace(Correspondence(*map(Entity, link)), verdict=answer))
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("track", type=Path)
    parser.add_argument("--rounds", type=int, default=4)
    parser.add_argument("--count", type=int, default=50)
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    curves = {}
    for title, way in WAYS.items():
        by_pair = [reviewed(p, arguments.rounds, arguments.count, *way) for p in pairs_of(arguments.track)]
        curves[title] = [sum(counts, Counts()).f1 for counts in zip(*by_pair, strict=True)]
        print(f"{title:36}", *(f"{f1:.3f}" for f1 in curves[title]), flush=True)
    if arguments.plot:
        from matplotlib.figure import Figure

        axes = Figure(figsize=(6, 3.6), layout="tight").subplots()
        for title, curve in curves.items():
            axes.plot(np.arange(len(curve)) * arguments.count, curve, marker="o", label=title)
        axes.set(xlabel="questions", ylabel="F1", title=arguments.track.name)
        axes.legend()
        axes.figure.savefig(arguments.plot)


if __name__ == "__main__":
    main()
