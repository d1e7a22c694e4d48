import io

import pytest

import bassbook as bb


def _read(content, reader=bb.read_sales, **options):
    content = content.encode() if isinstance(content, str) else content
    return reader(io.BytesIO(content), **options)


@pytest.fixture(scope="session")
def read():
    """Read text or bytes as if they were a file."""
    return _read


@pytest.fixture(scope="session")
def notices():
    """The notices of a result, as one text."""
    return lambda result: " ".join(result.attrs["diagnostics"])
