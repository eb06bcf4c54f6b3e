"""Small instances with every awkward kind of number, as (profits, weights, capacity, copies)."""

from decimal import Decimal

from hypothesis import strategies as st

_NUMBERS = [
    st.integers(0, 4),
    st.integers(-9, 30),
    st.integers(1, 2**28),
    st.integers(2**55, 2**55 + 9),
    st.integers(-(2**66), 2**70),
    st.integers(-50, 900).map(lambda number: Decimal(number) / 100),
    st.floats(0.001, 1000),
]


@st.composite
def small_instances(draw, most=7):
    size = draw(st.integers(0, most))
    profits, weights = (
        draw(st.lists(draw(st.sampled_from(_NUMBERS)), min_size=size, max_size=size))
        for _ in range(2)
    )
    # Some choice fills it exactly, or just fails to.
    capacity = sum(Decimal(str(weight)) for weight in weights if draw(st.booleans()))
    capacity += draw(st.sampled_from([0, 0, -1, 1, Decimal("0.5")]))
    copies = st.lists(st.integers(0, 4), min_size=size, max_size=size)
    return profits, weights, capacity, draw(st.none() | copies) if size <= 4 else None
