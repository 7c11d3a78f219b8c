"""Matching by what WordNet knows of the names."""

from storematch.matchers.wordnet.matcher import WordNetMatcher

MATCHER = WordNetMatcher
