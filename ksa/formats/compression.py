"""A gzipped file is unpacked here, before anything looks at its content."""

import gzip
import io
import zlib
from functools import partial

from ksa.errors import InputError
from ksa.formats.text import GZIP_START, MOST_FILE_BYTES

_PART_BYTES = 1 << 20


def unpacked(data: bytes, where: str) -> bytes:
    """Gives the content of gzip data, and any other data as it is."""
    if not data.startswith(GZIP_START):
        return data
    content = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            for part in iter(partial(stream.read, _PART_BYTES), b""):
                if content.tell() + len(part) > MOST_FILE_BYTES:
                    limit = f"the limit of {MOST_FILE_BYTES // 10**6} MB"
                    raise InputError(f"{where} exceeds {limit} when it is unpacked; split it")
                content.write(part)
    except EOFError:
        raise InputError(f"{where} is a gzip file that is cut off; copy it again") from None
    except (gzip.BadGzipFile, zlib.error):
        raise InputError(f"{where} is a damaged gzip file; copy or pack it again") from None
    return content.getvalue()
