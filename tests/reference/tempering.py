"""A chain of tempering in plain Python. It keeps only the choice, its sums and the prices, and
works out afresh all that the kernels keep up to date."""

from itertools import groupby, pairwise

from tests.reference.draws import negative_log2, philox, pick, spread

BLOCK, STAGES, LOOK_MOVES, NO_MERIT = 32, 16, 32, -(2**62)
MOST_DENSE, MOST_SPARSE = 2**23, 2**29
RIVALS, NEEDS, USERS = range(3)


def clamp(value, least, most):
    return max(least, min(value, most))


def lanes(block):
    return range(block * BLOCK, (block + 1) * BLOCK)


def one_of(items, word):
    return min(items, key=lambda item: (item - (word >> 27)) % BLOCK)


class Land:
    """The arrays of a Landscape, item by item."""

    def __init__(self, arrays):
        vars(self).update({name: array.tolist() for name, array in arrays.items()})
        self.blocks, self.active, self.dense, sparse, self.knapsacks, self.reach = self.sizes[:6]
        self.size, self.outside, self.cascade = (
            self.blocks * BLOCK,
            self.dense + sparse,
            self.sizes[6],
        )
        self.own = arrays["columns"].swapaxes(1, 2).reshape(self.size, -1).tolist()
        self.can_add, self.can_drop, self.parts = (
            {i for i in range(self.size) if masks[i // BLOCK] >> i % BLOCK & 1}
            for masks in (self.can_add, self.can_drop, self.parts)
        )
        self.terms = [self.terms[a:b] for a, b in pairwise(self.term_starts)]
        self.mates = [self.mates[a:b] for a, b in pairwise(self.mate_starts)]
        lists = [
            [i for block, mask in self.links[a:b] for i in lanes(block) if mask >> i % BLOCK & 1]
            for a, b in pairwise(self.link_starts)
        ]
        self.links = [lists[at : at + 3] for at in range(0, len(lists), 3)]
        self.pairs = [self.partners[a:b] for a, b in pairwise(self.partner_starts)]
        for item, span in enumerate(pairwise(self.strip_starts)):
            for at in range(*span):
                self.pairs[item] += zip(lanes(self.strip_blocks[at]), self.strips[at], strict=True)


class State:
    def __init__(self, land):
        self.land, self.places, self.prices = land, [0] * land.size, list(land.prices)
        self.weights, self.levels = [-v for v in land.limits], [-v for v in land.level_limits]
        self.rings = [list(range(land.size)), *([] for _ in range(land.knapsacks))]
        self.softness, self.merit, self.gain, self.loss = 2**16, 0, 0, 0

    def fits(self, first_row=0):
        return max(self.weights[first_row:]) <= 0

    def sign(self, item):
        return -1 if self.places[item] else 1

    def can_flip(self, item, surplus=0):
        if self.sign(item) * surplus > 0:
            return False
        return item in (self.land.can_drop if self.places[item] else self.land.can_add)

    def chosen(self, item, link):
        return [other for other in self.land.links[item][link] if self.places[other]]

    def pull(self, item):
        return sum(amount for other, amount in self.land.pairs[item] if self.places[other])

    def change(self, item):
        """Of the gain and the dense rows, with the items that would come or go with this one."""
        land, needs = self.land, self.land.links[item][NEEDS]
        with_it = [item, *self.chosen(item, USERS), *(n for n in needs if not self.places[n])]
        with_it += [n for n in needs if n in land.parts and self.chosen(n, USERS) == [item]]
        column = [sum(values) for values in zip(*(land.own[i] for i in with_it), strict=True)]
        for rival in self.chosen(item, RIVALS):
            column = [a - b for a, b in zip(column, land.own[rival], strict=True)]
        column[0] += self.pull(item)
        return [self.sign(item) * value for value in column]

    def excess(self, row):
        if row < self.land.dense:
            return clamp(self.levels[row], -MOST_DENSE, MOST_DENSE)
        return clamp(self.overload(row) or min(self.levels[row], 0), -MOST_SPARSE, MOST_SPARSE)

    def overload(self, row):
        if row < self.land.dense:
            return max(0, self.levels[row] + self.prices[row])
        return max(1, self.levels[row]) if self.weights[row] > 0 else 0

    def load(self, row, weight, level):
        before, far = self.overload(row), 2 * MOST_DENSE
        self.weights[row] += weight
        self.levels[row] += level
        after = self.overload(row)
        slope = min(before, far) + min(after, far) if row < self.land.dense else self.prices[row]
        self.loss += clamp(after - before, -MOST_SPARSE, MOST_SPARSE) * slope

    def load_terms(self, item, sign):
        for row, level, weight in self.land.terms[item]:
            self.load(row, sign * weight, sign * level)

    def place(self, item, to):
        land, source = self.land, self.places[item]
        if land.knapsacks:
            for place, sign in (source, -1), (to, 1):
                sign *= bool(place)
                weight, level = land.knapsack_weights[item], land.knapsack_levels[item]
                self.load(land.outside + place, sign * weight, sign * level)
            self.rings[source].remove(item)
            self.rings[to].insert(0, item)
        if sign := bool(to) - bool(source):
            gain = sign * (land.own[item][0] + self.pull(item))
            self.merit += sign * (land.merits[item] + self.pull(item))
            self.gain, self.loss = self.gain + gain, self.loss - gain * self.softness
            for row, weight in enumerate(land.dense_weights[item]):
                self.load(row, sign * weight, sign * land.own[item][1 + row])
            self.load_terms(item, sign)
        self.places[item] = to

    def toll(self, row, more):
        return max(0, self.excess(row) + more) - max(0, self.excess(row))

    def tolls(self, item):
        """For each of the sparse rows that a scan sees: its price, and its further excess."""
        block, starts = item // BLOCK, self.land.slot_starts
        terms = self.land.terms[item][: starts[block + 1] - starts[block]]
        return [(self.prices[r], self.toll(r, self.sign(item) * level)) for r, level, _ in terms]

    def marginal_loss(self, item):
        gain, *levels = self.change(item)
        slopes = (2 * max(0, self.excess(row) + self.prices[row]) for row in range(len(levels)))
        loss = sum(slope * level for slope, level in zip(slopes, levels, strict=True))
        return (
            loss
            + sum(price * min(0, more) for price, more in self.tolls(item))
            - gain * self.softness
        )

    def outlook(self, leaders, partner=None):
        """The loss if these were flipped, their gain, and whether no row would be left broken."""
        items, before = leaders + [partner] * (partner is not None), self.loss
        changes = [self.change(item) for item in items] or [[0] * (1 + self.land.dense)]
        gain, *levels = map(sum, zip(*changes, strict=True))
        for leader in leaders:
            self.load_terms(leader, self.sign(leader))
        tolls = [] if partner is None else self.tolls(partner)
        loss = self.loss - gain * self.softness + sum(price * more for price, more in tolls)
        fits = self.fits(self.land.dense) and all(more <= 0 for _, more in tolls)
        for leader in leaders:
            self.load_terms(leader, -self.sign(leader))
        for row, level in enumerate(levels):
            aim = self.excess(row) + self.prices[row]
            loss += max(0, aim + level) ** 2 - max(0, aim) ** 2
            fits &= self.excess(row) + level <= 0
        self.loss = before
        return loss, gain, fits


class Chain(State):
    last_block = next_row = moves = 0

    def surplus(self):
        return self.count and sum(self.places) - self.count

    def partners_block(self, leader, word):
        land, terms = self.land, self.land.terms[leader]
        if word & 8 and terms:
            mates = land.mates[terms[pick(word, len(terms))][0] - land.dense]
            return mates[pick(spread(word), len(mates))]
        if word % 8 == 0:
            return leader // BLOCK
        if land.knapsacks:
            return pick(word, land.blocks)
        return self.last_block if word % 8 <= 4 else pick(word, land.active)

    def proposals(self, words, tolerance):
        """Each maps items to their new places. A second one follows if the first was too dear."""
        land, (first, _, second, third) = self.land, words
        block = lanes(pick(first, land.blocks))
        surplus = self.surplus()
        found = [i for i in block if self.can_flip(i, surplus)]
        if not (found := [i for i in found if self.marginal_loss(i) <= tolerance]):
            return
        leader = one_of(found, spread(first))
        alone, leaders, reach = {leader: int(not self.places[leader])}, [leader], 1
        if land.links[leader][NEEDS] or land.links[leader][USERS]:
            yield alone
            leaders, reach = [], land.reach
        block, self.last_block = self.partners_block(leader, second), leader // BLOCK
        surplus = self.sign(leader) * (self.count > 0 and not surplus)
        if leaders and not surplus and self.outlook(leaders)[0] <= tolerance:
            yield alone
            return
        for _ in range(reach):
            seen = {
                i: self.outlook(leaders, i)
                for i in lanes(block)
                if self.can_flip(i, surplus) and i != leader
            }
            records = [
                i for i, (_, gain, fits) in seen.items() if fits and self.gain + gain > self.record
            ]
            if found := records or [i for i, (loss, _, _) in seen.items() if loss <= tolerance]:
                partner = one_of(found, third)
                yield alone | {partner: int(not self.places[partner])}
                return
            block = block + 1 if block + 1 < land.active else 0

    def exchanges(self, words, tolerance):
        land, (first, _, second, third) = self.land, words
        item, kind = pick(first, land.size), second >> 4 & 7
        home = self.places[item] if kind else pick(spread(first), land.knapsacks + 1)
        ring = self.rings[self.places[item]]
        neighbour = ring[(ring.index(item) + 1) % len(ring)]
        leaders = [item] * (kind > 0) + [neighbour] * (kind >= 5 and neighbour != item)

        def passes(partner):
            there = self.places[partner]
            more = land.knapsack_levels[partner] - sum(land.knapsack_levels[i] for i in leaders)
            rows = (land.outside + home, more), (land.outside + there, -more)
            loss = sum(self.prices[row] * self.toll(row, level) for row, level in rows)
            if bool(there) == bool(home):
                return there != home and loss <= tolerance
            can_flip = all(map(self.can_flip, [*leaders, partner]))
            return can_flip and loss + self.outlook(leaders, partner)[0] <= tolerance

        if found := list(filter(passes, lanes(self.partners_block(item, second)))):
            partner = one_of(found, third)
            yield dict.fromkeys(leaders, self.places[partner]) | {partner: home}

    def breaches(self, item):
        """Block by block, the linked items that must change with this one."""
        for link in (RIVALS, NEEDS) if self.places[item] else (NEEDS, USERS):
            for _, others in groupby(self.land.links[item][link], lambda other: other // BLOCK):
                if link != NEEDS:
                    yield from [i for i in others if self.places[i]]
                elif self.places[item]:
                    yield from [i for i in others if not self.places[i]]
                else:
                    parts = [i for i in others if self.places[i] and i in self.land.parts]
                    yield from [i for i in parts if not self.chosen(i, USERS)]

    def make(self, proposal, changes, word):
        def change(item, to):
            changes.append((item, self.places[item]))
            self.place(item, to)

        land, at = self.land, len(changes)
        for item, to in proposal.items():
            if self.places[item] != to:
                change(item, to)
        while at < len(changes):
            for item in self.breaches(changes[at][0]):
                is_too_long = len(changes) * (word & 0xFFFF) >= land.cascade << 16
                if item in proposal or is_too_long or len(changes) >= 2 * land.size + 3:
                    return False
                change(item, 0 if self.places[item] else 1 + pick(spread(word), land.knapsacks))
            at += 1
        return True

    def is_accepted(self, words, heat):
        tolerance, changes, self.loss = (negative_log2(words[1]) >> 11) * heat >> 16, [], 0
        tolerance = 2**61 if self.surplus() else tolerance
        propose = self.exchanges if self.land.knapsacks else self.proposals
        for proposal in propose(words, tolerance):
            if not self.make(proposal, changes, words[3]):
                break
            if self.loss <= tolerance or (self.fits() and self.gain > self.record):
                return True
        for item, place in reversed(changes):
            self.place(item, place)
        return False

    def reprice(self, most_margin, rise, fall, repriced):
        dense, prices, step = self.land.dense, self.prices, most_margin // 32 + 1
        self.margin = clamp(self.margin + (-4 * step if self.fits() else step), 0, most_margin)
        for row in range(dense):
            change = (self.excess(row) + self.margin + 8 >> 4) + (self.weights[row] > 0)
            prices[row] = clamp(prices[row] + change, 0, self.most_price)
        rows = range(dense, len(prices))[self.next_row :][:repriced]
        self.next_row = (self.next_row + len(rows)) % (len(prices) - dense)
        for row in rows:
            change = (prices[row] >> rise) + 1 if self.weights[row] > 0 else -(prices[row] >> fall)
            prices[row] = min(prices[row] + change, MOST_SPARSE)

    def note(self, stage):
        if self.fits():
            self.record = max(self.record, self.gain)
            self.stage_merits[stage] = max(self.stage_merits[stage], self.merit)
            if self.merit > self.best:
                self.best, self.best_places = self.merit, list(self.places)

    def cycle(self, plan, start, seed, number):
        softness, restarts, self.best, stage_moves, repriced, self.count = plan[:6]
        self.most_price, *stages = plan[6:]
        for row, price in enumerate(self.prices):
            most = MOST_DENSE if row < self.land.dense else MOST_SPARSE
            self.prices[row] = min(price * softness // self.softness, most)
        self.softness, self.margin, self.record = softness, 0, NO_MERIT
        self.stage_merits = [NO_MERIT] * STAGES
        for item, place in enumerate(start if restarts else ()):
            if self.places[item] != place:
                self.place(item, place)
        self.note(0)
        for move in range(STAGES * stage_moves):
            heat, *pricing = stages[4 * (stage := move // stage_moves) :][:4]
            if self.is_accepted(philox(seed, number, self.moves), heat):
                self.note(stage)
            self.moves += 1
            if (move + 1) % LOOK_MOVES == 0:
                self.reprice(*pricing, repriced)
