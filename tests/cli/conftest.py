import pytest

pytest.register_assert_rewrite("baker")


@pytest.fixture(autouse=True)
def in_empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def locate(place, world):
    return place(world) if callable(place) else place


@pytest.fixture
def x(request, world):
    return locate(request.param, world)[0]


@pytest.fixture
def y(request, world):
    return locate(request.param, world)[1]
