import collections
import os

import pytest

pytest.register_assert_rewrite("baker", "building", "interruptions", "library", "viewer", "waters")

# These cases take many seconds each, and have quicker siblings. Only TB_THOROUGH=1 runs them.
SLOW_CASES = {
    "test_a_typical_shore_has_the_dimension_of_a_real_one[1-earthlike]",
    "test_a_typical_shore_has_the_dimension_of_a_real_one[16-earthlike]",
    "test_a_huge_survey_is_refused_before_memory_is_taken[a.asc]",
    "test_terraview_shows_it_live_as_it_shows_its_tiles[map]",
    "test_the_first_bake_of_every_seed_has_land_relief_and_the_sea_nearby[earthlike]",
    "test_extreme_worlds_are_finite_at_extreme_steps_and_places[--macro 8192x16 --macro-cell 524288-earthlike]",
    "test_a_whole_width_further_east_or_west_has_the_same_bits[16-268435456-earthlike]",
    "test_terrain_has_one_digest_on_every_machine[earthlike-far-cliff]",
}


@pytest.fixture(autouse=True)
def in_empty_directory(tmp_path, monkeypatch, request):
    import baker  # only now, so that its assertions are rewritten
    if request.node.name in SLOW_CASES and not baker.THOROUGH:
        pytest.skip("slow; see TB_THOROUGH")
    monkeypatch.chdir(tmp_path)
    if hasattr(request.node, "callspec") and request.node.callspec.params.get("world") == baker.SKETCH:
        baker.copy_sketch()


def locate(place, world):
    return place(world) if callable(place) else place


@pytest.fixture
def x(request, world):
    return locate(request.param, world)[0]


@pytest.fixture
def y(request, world):
    return locate(request.param, world)[1]


def pytest_collection_modifyitems(config, items):
    """The sanitizers are slow. They get a few cases of each test, spread over its list, and none that is heavy."""
    if os.environ.get("TB_SANITIZED") != "1":
        return
    cases = collections.defaultdict(list)
    for item in items:
        if not item.get_closest_marker("heavy"):
            cases[item.function].append(item)
    items[:] = [item for group in cases.values()
                for item in (group if group[0].get_closest_marker("every_case") else group[::-8])]
