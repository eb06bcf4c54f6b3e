"""The random stream, and how its words become picks and tolerances, in plain Python."""

import math
from fractions import Fraction
from itertools import count

WORD = 2**32


def philox(seed, chain, block):
    x, y, z, w = block % WORD, block // WORD, chain % WORD, chain // WORD
    low, high = seed % WORD, seed // WORD
    for _ in range(10):
        first, second = 0xD2511F53 * x, 0xCD9E8D57 * z
        x, y, z, w = second // WORD ^ y ^ low, second % WORD, first // WORD ^ w ^ high, first % WORD
        low, high = (low + 0x9E3779B9) % WORD, (high + 0xBB67AE85) % WORD
    return x, y, z, w


def stream(seed, chain):
    for block in count():
        yield from philox(seed, chain, block)


def pick(word, choices):
    return word * choices // WORD


def spread(word):
    return word * 0x4764A0E9 % WORD


def negative_log2(word):
    """With 27 fractional bits."""
    number = word >> 8 | 1
    power = number.bit_length() - 1
    linear = (25 - power << 23) - (number << 23 - power)
    below = linear >> 7 & 0xFFFF
    bulge = 3102
    for coefficient in 11964, 23396, 35990, 57995:
        bulge = coefficient - ((0xFFFF - below) * bulge >> 16)
    bulge = (0xFFFF - below) * bulge >> 16
    return linear - (below * bulge >> 10) << 4


def tolerance(word, temperature):
    """-T ln(u): a loss up to this passes, which happens with probability exp(-loss / T)."""
    fraction, exponent = math.frexp(temperature * (32 * math.log(2)))
    product = negative_log2(word) * int(fraction * WORD) // WORD
    return math.floor(product * Fraction(2) ** (exponent - 32))
