import pytest

from tests.workbook.books import essence, market, read


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    """The essence of the small market, read from a tidy workbook."""
    return essence(read(market(), tmp_path_factory.mktemp("clean")))
