"""Splink for `benchmarks.records`, trained without labels. As JSON: two tables in, the best pairs out."""

import json
import logging
import re
import sys

import pandas as pd
import splink.comparison_library as compare
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

CODE = re.compile(r"\b(?=\w*\d)\w{5,}")


def with_text_columns(table):
    return table.assign(
        brand=[title.split()[0] for title in table.title],
        code=[max(CODE.findall(title), key=len, default=None) for title in table.title],
        codes=[sorted(set(CODE.findall(text))) or None for text in table.text],
        words=[sorted(set(title.split())) for title in table.title],
    )


def main():
    tables = [pd.DataFrame(rows) for rows in json.load(sys.stdin)]
    if "title" in tables[0]:
        tables = [with_text_columns(table) for table in tables]
        comparisons = [
            compare.ExactMatch("brand").configure(term_frequency_adjustments=True),
            compare.LevenshteinAtThresholds("code", [1, 2, 3]),
            compare.ArrayIntersectAtSizes("codes", [1]),
            compare.ArrayIntersectAtSizes("words", [7, 5, 4, 3, 2]),
        ]
        blocks, sure = ["brand", "code"], [block_on("code")]
    else:
        blocks = sorted(set(tables[0]) & set(tables[1]) - {"unique_id"})
        tables = [table[["unique_id", *blocks]] for table in tables]
        comparisons = [
            compare.DamerauLevenshteinAtThresholds(name, [1, 2]).configure(term_frequency_adjustments=True)
            for name in blocks
        ]
        blocks.sort(key=lambda name: -tables[0][name].nunique())
        sure = [block_on(blocks[0])]
    rules = [block_on(name) for name in blocks]
    settings = SettingsCreator("link_only", comparisons, blocking_rules_to_generate_predictions=rules)
    database = DuckDBAPI()
    linker = Linker([database.register(table) for table in tables], settings)
    logging.disable(logging.WARNING)
    linker.training.estimate_probability_two_random_records_match(sure, recall=0.7)
    linker.training.estimate_u_using_random_sampling(max_pairs=3e5, seed=1)
    for rule in rules[:2]:
        linker.training.estimate_parameters_using_expectation_maximisation(rule)
    found = linker.inference.predict(threshold_match_probability=0.001).as_pandas_dataframe()
    found = found.sort_values(["match_weight", "unique_id_l", "unique_id_r"], ascending=False)
    json.dump(found[["unique_id_l", "unique_id_r", "match_probability"]].to_numpy().tolist(), sys.stdout)


if __name__ == "__main__":
    main()
