import pytest
from harness import Runner


def pytest_addoption(parser):
    parser.addoption("--brief", action="store_true", help="skip the tests marked heavy")


def pytest_configure(config):
    config.addinivalue_line("markers", "heavy: a large run on code that smaller tests also cover")


def pytest_runtest_setup(item):
    if item.config.getoption("--brief") and item.get_closest_marker("heavy"):
        pytest.skip("heavy")


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)


@pytest.fixture(scope="module")
def shared_run(tmp_path_factory):
    return Runner(tmp_path_factory.mktemp("shared"))
