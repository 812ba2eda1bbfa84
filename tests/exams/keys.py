"""Versions of a family, each of whose answers a test must find by another route."""

import numpy as np

from coursekit.exams.template import names_in


class Key:
    """One version's values, as attributes, with a record of those that have been proved."""

    def __init__(self, question):
        self.question, self.proved = question, set()

    def __getattr__(self, name):
        return self.question.values[name]

    def prove(self, within=1e-6, **found):
        """Assert that each named value equals what the test found. `within` is absolute."""
        for name, value in found.items():
            key = self.question.values[name]
            if np.asarray(key).dtype.kind in "Ub":
                assert np.array_equal(key, value), (name, key, value)
            else:
                assert np.shape(key) == np.shape(value), (name, key, value)
                gap = np.abs(np.asarray(key, float) - np.asarray(value, float))
                assert np.all(gap <= within), (name, key, value)
            self.proved.add(name)

    def unproved(self):
        """The numbers in the answers, correct and wrong, that the paper does not give."""
        family, values = self.question.family, self.question.values
        asked = family.text + "".join(part.prompt for part in family.parts)
        answers = "".join(x.answer for part in family.parts for x in [part, *part.wrong])
        names = names_in(answers, values) - names_in(asked, values) - self.proved
        return {x for x in names if not isinstance(values[x], str) and not callable(values[x])}


def versions(family, count=30):
    """Yield a `Key` for each of many seeds, and fail if the test leaves an answer unproved."""
    for seed in range(count):
        key = Key(family.question(str(seed)))
        yield key
        assert key.proved and not key.unproved(), key.unproved()
