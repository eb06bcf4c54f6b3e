"""This module reads the rule `fill` against the column that says which slots each item fits."""

import numpy as np

from ksa.errors import InputError
from ksa.model.rules.slots import Slots
from ksa.rules.language.parts import Fill, Match
from ksa.rules.lookup import Lookup
from ksa.rules.selecting import matching
from ksa.rules.spellings import key_of

MOST_SLOTS = 500


def slots_for(rule: Fill, lookup: Lookup) -> Slots:
    if len(rule.slots) > MOST_SLOTS:
        raise InputError(f"there are over {MOST_SLOTS} slots; use 'count where' for so many")
    labels = {key_of(slot): slot for slot in rule.slots}
    kinds = [list(labels).index(key_of(slot)) for slot in rule.slots]
    fits = np.zeros((len(labels), lookup.size), dtype=bool)
    for kind, label in enumerate(labels.values()):
        fits[kind, matching(Match(rule.title, "has", (label,)), lookup)] = True
    return Slots(rule.text, rule.slots, kinds, fits, list(labels.values()))
