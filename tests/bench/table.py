"""The table that the benchmarks print. Each row gives the medians of several runs."""

import collections
from statistics import median


class Table:
    HEADER = "| Measure | Dotlight | Reference | Ratio | Target |\n|---|---|---|---|---|"

    def __init__(self):
        self._runs = collections.defaultdict(list)

    def add(self, measure, measured, reference, name, unit, limit=None, share=0.5):
        """Adds the result of one run. More than `share` of the runs must be within `limit`."""
        self._runs[measure, name, unit, limit, share].append((measured, reference))

    def lines(self):
        for (measure, name, unit, limit, share), runs in self._runs.items():
            measured, reference = (f"{median(each):,.0f} {unit}".strip() for each in zip(*runs))
            ratios = [ours / theirs for ours, theirs in runs]
            verdict = ""
            if limit is not None:
                passed = sum(ratio <= limit for ratio in ratios)
                word = "met" if passed > share * len(runs) else "**missed**"
                verdict = f"{limit:g}: {word} ({passed} of {len(runs)})"
            cells = [measure, measured, f"{name}: {reference}", f"{median(ratios):.3g}", verdict]
            yield f"| {' | '.join(cells)} |"
