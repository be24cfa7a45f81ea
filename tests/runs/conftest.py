import random
import subprocess

import pytest
from harness import Runner


def pytest_addoption(parser):
    parser.addoption("--brief", action="store_true",
                     help="leave out heavy tests, and all but one case of each other")


def pytest_configure(config):
    config.addinivalue_line("markers", "heavy: a large run on code that smaller tests also cover")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--brief"):
        return
    tests = {}
    for item in items:
        if not item.get_closest_marker("heavy"):
            tests.setdefault(item.function, []).append(item)
    items[:] = [random.Random(1).sample(cases, 1)[0] for cases in tests.values()]


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)


@pytest.fixture(scope="module")
def shared_run(tmp_path_factory):
    return Runner(tmp_path_factory.mktemp("shared"))


@pytest.fixture(scope="session")
def german(tmp_path_factory):
    """An environment whose locale writes decimals with a comma."""
    directory = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", directory / "de_DE"],
                   check=True, timeout=60)
    return {"LOCPATH": directory, "LC_ALL": "de_DE"}
