import pytest
from harness import Runner


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)


@pytest.fixture(scope="module")
def shared_run(tmp_path_factory):
    return Runner(tmp_path_factory.mktemp("shared"))
