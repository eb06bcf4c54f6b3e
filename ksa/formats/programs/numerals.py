"""Numbers are read and written exactly, but for the noise that printing a float adds."""

from decimal import Context, Decimal

from ksa.model.decimals import Number, in_full, parse

INFINITY = Decimal("Infinity")
STANDS_FOR_INFINITY = 10**20  # CPLEX's and HiGHS's; others write 1e21, 1e30 or 1e100
# This holds any sum of products of numbers that `parse` admits. The default rounds to 28 digits.
EXACT = Context(prec=10_000)

_TEN_DIGITS = Context(prec=10)
_LONGEST_IN_FULL = 40


def read_number(text: str) -> Number:
    """Gives the number that a text means, or raises ValueError with the cause and the cure."""
    digits, exponent = parse(text)
    if _is_noisy_float(text, digits):
        digits, exponent = parse(repr(float(text)))
    return normalized(Decimal(f"{digits}e{exponent}")) if exponent else digits


def read_infinity(word: str) -> Decimal | None:
    return INFINITY if word.lower() in ("inf", "infinity") else None


def normalized(number: Number) -> Number:
    """Makes a whole number an int, and takes the trailing zeros from any other."""
    if isinstance(number, int) or number.is_infinite():
        return number
    return int(number) if number == int(number) else number.normalize(EXACT)


def magnitude(number: Number) -> Number:
    """Gives what `abs` does, with a type that mypy can follow."""
    return -number if number < 0 else number


def far_end(side: Number, width: Number) -> Number:
    """Adds a range's signed width to its one side, to give the other.

    Writers subtract in floats, so 0.1 to 0.3 gets the width 0.19999999999999998. Taken at its
    word, that would shut out 0.1.
    """
    if abs(width) == INFINITY:
        return width
    end = Decimal(side + width)
    if isinstance(width, int) or len(width.as_tuple().digits) <= 10 or abs(side) == INFINITY:
        return end
    size = max(abs(Decimal(side)), abs(width))
    short = round(end, 11 - size.adjusted())
    noise = min(size * Decimal("5e-15"), abs(width) * Decimal("1e-5"))
    return short if abs(short - end) <= noise else end


def is_nearly_short(number: Number | None) -> bool:
    """Tells whether a number looks like the result of float arithmetic, as 0.30000000000000004."""
    if not isinstance(number, Decimal) or len(str(number)) < 16:
        return False
    distance = abs(number - _TEN_DIGITS.plus(number))
    return 0 < distance <= abs(number) * Decimal("1e-14")


def written(number: Number) -> str:
    """Gives all the digits of a number, in a form that `read_number` takes back unchanged."""
    number = normalized(number)
    text = in_full(number)
    if len(text) > _LONGEST_IN_FULL:
        text = format(Decimal(number).normalize(EXACT), "e")
    mantissa, mark, power = text.partition("e")
    if "." in text and _is_noisy_float(text, int(mantissa.replace(".", ""))):
        return f"{mantissa}0{mark}{power}"  # no float is printed with 18 digits
    return text


def _is_noisy_float(text: str, digits: int) -> bool:
    """Tells whether this is a short decimal in 17 digits: HiGHS has 4.2000000000000002 for 4.2."""
    if not 10**16 <= abs(digits) < 10**17 or "." not in text:
        return False
    nearest = float(text)
    return Decimal(f"{nearest:.17g}") == Decimal(text) and float(f"{nearest:.15g}") == nearest
