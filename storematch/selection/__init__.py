"""The class of each built-in selector, by its name in recipes. Only what a recipe names is imported."""

BUILT_IN = {
    "genetic": "storematch.selection.genetic.evolution:Genetic",
    "greedy": "storematch.selection.greedy:Greedy",
    "hill-climbing": "storematch.selection.hill_climbing:HillClimbing",
    "optimal": "storematch.selection.optimal:Optimal",
    "stable": "storematch.selection.stable:Stable",
}
