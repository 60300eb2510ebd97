"""The order in which tests meet a mutant. It saves time and changes no outcome."""

import re
from collections import Counter, defaultdict


class Ranking:
    def __init__(self, tests):
        self._seconds = {name: test["seconds"] for name, test in tests.items()}
        self._covering = defaultdict(set)
        for name, test in tests.items():
            for file, lines in test["lines"].items():
                for line in lines:
                    self._covering[file, line].add(name)
        # Cases of one test function tend to notice the same things.
        cases, self._cost = Counter(), {}
        for name in sorted(tests, key=self._seconds.get):
            cases[function := name.partition("[")[0]] += 1
            self._cost[name] = (self._seconds[name] + 0.002) * cases[function] ** 0.5
        self._kills = defaultdict(Counter)

    def learn(self, mutant, killer):
        for key in _neighbourhoods(mutant):
            self._kills[key][killer] += 1

    def tests_for(self, mutant, on_import, last_killer):
        covering = set().union(*(self._covering[mutant.file, line] for line in mutant.lines))
        likely = self._using(mutant) if on_import else covering
        line, scope, file = (self._kills[key] for key in _neighbourhoods(mutant))
        topic = set(re.split(r"[/_.]", mutant.file)) - {"py"}

        def cost(test):
            odds = 1 + 1000 * (test in line) + 100 * (test in scope) + 10 * (test in file)
            odds *= 3 ** sum(word in test.partition("::")[0] for word in topic)
            return test != last_killer, test not in likely, self._cost[test] / odds, test

        return sorted(self._cost if on_import else covering, key=cost)

    def _using(self, mutant):
        """The tests that run a line of this file which names what the mutated line names."""
        names = set(re.findall(r"\b_?[A-Z][A-Z_0-9]+\b", mutant.before))
        lines = enumerate(mutant.original.splitlines(), 1)
        using = [number for number, text in lines if any(name in text for name in names)]
        return set().union(*(self._covering[mutant.file, number] for number in using))


def _neighbourhoods(mutant):
    return (mutant.file, mutant.lines.start), mutant.place, mutant.file
