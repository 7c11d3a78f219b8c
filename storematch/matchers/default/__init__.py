"""The default matcher. `docs/default.md` explains its stages."""

from storematch.matchers.default.matcher import Default

MATCHER = Default
