import pytest

import axial


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes under the name "file", which says nothing of the format."""

    def save(content):
        path = tmp_path / "file"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """Read an instance from text or bytes."""
    return lambda content, **options: axial.read(saved(content), **options)
