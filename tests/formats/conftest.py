import pytest

import ksa


@pytest.fixture
def read(tmp_path):
    """Loads this content from a file whose name says nothing of its format."""

    def load(content, **options):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ksa.load(path, **options)

    return load
