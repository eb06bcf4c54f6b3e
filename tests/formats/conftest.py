import warnings

import pytest

import ksa
from ksa.flags import speaking_in_flags


@pytest.fixture
def read(tmp_path):
    """Loads this content as a command does, from a file whose name says nothing of its format."""

    def load(content, **options):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with speaking_in_flags():
            return ksa.load(path, **options)

    return load


@pytest.fixture
def heard(read):
    """The instance, or None if it is refused, and all that the reader said."""

    def load(content, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                return read(content, **options), "\n".join(str(one.message) for one in caught)
            except ksa.InputError as error:
                return None, str(error)

    return load
