import gzip

import pytest

from ksa.errors import InputError
from ksa.formats import compression


def test_gzip_data_is_unpacked_and_other_data_is_not():
    assert compression.unpacked(gzip.compress(b"ab") + gzip.compress(b"c"), "file") == b"abc"
    assert compression.unpacked(b"abc", "file") == b"abc"


def test_damaged_gzip_data_is_refused():
    packed = gzip.compress(bytes(range(200)) * 5)
    for length in range(2, len(packed)):
        with pytest.raises(InputError, match=r"^file is a gzip file that is cut off"):
            compression.unpacked(packed[:length], "file")
    for at in 2, 10, 50, -6:
        damaged = bytearray(packed)
        damaged[at] ^= 6
        with pytest.raises(InputError, match=r"^file is a .*gzip file"):
            compression.unpacked(bytes(damaged), "file")


def test_unpacking_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(compression, "MOST_FILE_BYTES", 3 * 10**6)
    assert len(compression.unpacked(gzip.compress(bytes(3 * 10**6)), "file")) == 3 * 10**6
    with pytest.raises(InputError, match="exceeds the limit of 3 MB"):
        compression.unpacked(gzip.compress(bytes(3 * 10**6 + 1)), "file")
