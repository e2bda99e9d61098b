import pytest

import axial


@pytest.fixture(scope="session")
def small():
    return {"sizes": [10, 12], "instances": 3}


@pytest.fixture(scope="session")
def table2(small):
    return axial.reproduce_table2(**small, jobs=1)
