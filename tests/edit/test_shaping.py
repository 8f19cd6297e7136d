"""Peaks, ridges, plains, lakes and rivers: what each promises, and that water still obeys its rules."""
import json
import random

import numpy as np
import pytest
from scipy import ndimage

from baker import SMALL_MATRIX, THOROUGH, assert_refused, assert_same, floats, image, run, square
from landform import filled, slopes_degrees
from vectors import Scene, loose_ends, places
from waters import assert_rivers_fall, bake_waters

pytestmark = pytest.mark.heavy

SEEDS = range(1, 13) if THOROUGH else [2]


def world(seed, *edits):
    with open("edits.ini", "w") as file:
        file.writelines(f"edit = {edit}\n" for edit in edits)
    return f"tiles --terrain earthlike --seed {seed} {SMALL_MATRIX} --recipe edits.ini"


def ground_at(seed, x, y):
    return float(floats(f"{world(seed)} {square(x, y, 3, 4)}", 3)[1, 1])


def in_the_valley(rng):
    return rng.randint(1300, 2800), rng.randint(1300, 2800)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("radius, step", [(80, 1), (700, 4), (700, 32)])
def test_a_peak_has_its_height_at_its_place(seed, radius, step):
    x, y = in_the_valley(random.Random(seed))
    height = round(ground_at(seed, x, y) + 0.6 * radius)
    side = 2 * (radius // step // 2) + 1
    heights = floats(f"{world(seed, f'peak {x},{y} radius={radius} height={height}')} {square(x, y, side, step)}", side)
    assert heights.max() == pytest.approx(height, rel=0.03)
    assert np.hypot(*np.subtract(np.unravel_index(heights.argmax(), heights.shape), side // 2)) * step <= 0.1 * radius
    ring = heights[np.abs(np.hypot(*np.mgrid[:side, :side] - side // 2) - side // 2 + 1) < 0.5]
    assert ring.std() > 0.025 * radius, "a cone"


@pytest.mark.parametrize("seed", SEEDS)
def test_a_ridge_stands_high_all_along(seed):
    x, y = in_the_valley(random.Random(seed))
    foot = ground_at(seed, x, y)
    command = world(seed, f"ridge {x - 500},{y} {x + 500},{y} radius=300 height={foot + 250:.0f}")
    crest = floats(f"{command} {square(x, y, 251, 4)}", 251)[100:151].max(axis=0) - foot
    assert crest.max() == pytest.approx(250, abs=0.03 * (foot + 250)) and np.median(crest) > 150


def on_a_hillside(seed, degrees=14):
    natural = slopes_degrees(floats(f"{world(seed)} {square(2048, 2048, 129, 64)}", 129), 64)
    row, col = np.unravel_index(np.abs(ndimage.uniform_filter(natural, 7) - degrees).argmin(), natural.shape)
    return 2048 + 64 * (col - 64), 2048 + 64 * (row - 64)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plain_is_gentle_ground_on_a_hillside(seed):
    x, y = on_a_hillside(seed)
    slopes = slopes_degrees(floats(f"{world(seed, f'plain {x},{y} radius=300')} {square(x, y, 71, 4)}", 71), 4)
    assert (slopes < 10).mean() > 0.8 and np.median(slopes) > 0.3


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("step", [2, 16])
def test_a_lake_is_level_and_holds_its_water(seed, step):
    x, y = in_the_valley(random.Random(seed))
    command = world(seed, f"lake {x},{y} radius=250")
    waters = bake_waters(command, x, y, step)
    level = waters.level[256, 256]
    lake = np.any([mask for its_level, mask in waters.lakes() if its_level == level], axis=0)
    assert 0.5 < lake.sum() * step ** 2 / (np.pi * 250 ** 2) < 1.5 and waters.leaks().max() <= 0
    assert f"level {level:.1f} m" in run(f"{command} --size 9 --dry-run").stdout.decode()


def test_a_lake_takes_the_level_and_depth_that_it_is_given():
    level = round(ground_at(2, 2048, 2048)) + 3
    view = f"{world(2, f'lake 2048,2048 radius=200 level={level} depth=20')} {square(2048, 2048, 129, 4)}"
    assert floats(f"{view} --layer water-level", 129)[64, 64] == level
    assert floats(f"{view} --layer water-depth", 129).max() == pytest.approx(20, rel=0.2)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_river_runs_from_its_source_to_other_water(seed):
    heights = floats(f"{world(seed)} {square(2048, 2048, 17, 128)}", 17)
    row, col = np.unravel_index(heights.argmax(), heights.shape)
    x, y = 1024 + 128 * col, 1024 + 128 * row
    middle = (x + 2048) // 2, (y + 2048) // 2
    waters = bake_waters(world(seed, f"river {x},{y} {middle[0]},{middle[1]} 2048,2048 width=14"), *middle, 4)
    assert_rivers_fall(waters)
    source = 256 + (y - middle[1]) // 4, 256 + (x - middle[0]) // 4
    assert ndimage.distance_transform_edt(~waters.flowing)[source] * 4 < 80


def test_a_river_that_meets_a_lake_digs_no_valley_beyond_it():
    x, y = on_a_hillside(2, 10)
    around = floats(f"{world(2)} {square(x, y, 3, 500)}", 3)
    uphill = (np.array(np.unravel_index(around.argmax(), (3, 3)))[::-1] - 1).astype(float)
    uphill /= np.hypot(*uphill)
    source, end = ((x, y) + metres * uphill for metres in (700, -1300))
    lake, river = f"lake {x},{y} radius=300", "river {:.0f},{:.0f} {:.0f},{:.0f}".format(*source, *end)
    for place, is_dug in (source, True), (end, False):
        view = square(*place.astype(int), 33, 2)
        assert (floats(f"{world(2, lake, river)} {view}", 33) != floats(f"{world(2, lake)} {view}", 33)).any() == is_dug


def in_a_rivers_way(seed):
    rng = random.Random(seed)
    (x, y), foot = in_the_valley(rng), ground_at(seed, 2048, 2048)
    return [f"peak 2048,2048 radius={rng.randint(300, 900)} height={foot + 400:.0f}",
            f"ridge {x - 600},{y} {x + 600},{y + 300} radius=250 height={foot + 200:.0f}",
            "plain {},{} radius=300".format(*in_the_valley(rng)), "lake {},{} radius=150".format(*in_the_valley(rng))]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("step", [4, 32] if THOROUGH else [32])
def test_the_lines_of_led_rivers_lie_in_their_water_and_join(seed, step):
    scene = Scene(world(seed, *in_a_rivers_way(seed)), 2048, 2048, step, "height,water,water-level,rivers", cells=256)
    rivers = scene.features("rivers")
    assert (scene.at("water", places(rivers)) >= 128).mean() > 0.995
    assert (np.concatenate([np.diff(river.line[:, 2]) for river in rivers]) > 0.001).mean() < 0.002
    # A river that cannot get back to where it left off joins its old course further down.
    for loose in loose_ends(scene, rivers):
        assert any(river["id"] == loose["id"] and (river.line[:-1] == loose.line[-1]).all(axis=1).any()
                   for river in rivers)


@pytest.mark.parametrize("seed", SEEDS)
def test_edits_in_a_rivers_way_dam_nothing(seed):
    waters = bake_waters(world(seed, *in_a_rivers_way(seed)), 2048, 2048, 6)
    assert_rivers_fall(waters)
    assert ((filled(waters.level) - waters.level) > 3).mean() < 0.01


@pytest.mark.parametrize("detail", [1, 8, 64])
def test_an_edit_changes_no_height_beyond_four_radii(detail):
    view = f"--center 2048,2048 --size 513 --step 4 --detail {detail}"
    natural = floats(f"{world(2)} {view}", 513)
    edited = floats(f"{world(2, 'peak 2048,2048 radius=180 height=400')} {view}", 513)
    assert edited[256, 256] > natural[256, 256] + 100
    edited = edited.copy()
    edited[76:437, 76:437] = natural[76:437, 76:437]
    assert_same(edited, natural)


def test_an_edit_reaches_further_only_through_those_that_are_made_after_it():
    """The lakes are one, so the first sets the level of the last. The large plain is made before them all."""
    chain = ["plain 2048,2700 radius=500", *(f"lake {x},2048 radius=150" for x in (2250, 2450, 2650))]
    reports, levels, heights = [], [], []
    for more in 8, 12:
        first = f"lake 2048,2048 radius=150 level={ground_at(2, 2048, 2048) + more:.0f}"
        command = f"{world(2, first, *chain)} {square(2048, 2048, 401, 8)}"
        reports.append(json.loads(run(f"{command} --dry-run --json").stdout)["edits"])
        heights.append(floats(command, 401))
        levels.append(floats(f"{command} --layer water-level", 401)[200, 200 + 640 // 8])
    assert levels[1] - levels[0] == 4
    places = 448 + 8 * np.argwhere(heights[0] != heights[1])[:, ::-1]
    rects = [edit["own_reach"] for edits in reports for edit in edits[:1] + edits[2:]]
    assert np.any([((places >= rect[:2]) & (places <= np.add(rect[:2], rect[2:]))).all(axis=1) for rect in rects],
                  axis=0).all()
    assert all(sum(edits[0]["reach"][::2]) >= places[:, 0].max() > 2048 + 4 * 150 for edits in reports)


def test_the_wide_sky_of_ao_carries_no_edit_beyond_four_radii():
    view = "--center 2048,2048 --size 513 --step 4 --detail 2 --layer ao"
    changed = image(f"{world(2)} {view}") != image(f"{world(2, 'peak 2048,2048 radius=180 height=400')} {view}")
    assert 0 < changed.sum() == changed[76:437, 76:437].sum()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_peak_on_a_higher_mountain_is_its_top_and_leaves_no_hollow(seed):
    natural = floats(f"{world(seed)} {square(2048, 2048, 257, 64)}", 257)
    summits = np.argwhere((natural == ndimage.maximum_filter(natural, 25)) & (natural > 400))
    y, x = 2048 + 64 * (summits[np.abs(summits - 128).max(axis=1).argmin()] - 128)
    height = round(ground_at(seed, x, y) - 100)
    heights = floats(f"{world(seed, f'peak {x + 80},{y} radius=400 height={height}')} {square(x + 80, y, 201, 8)}", 201)
    near = np.where(np.hypot(*np.mgrid[:201, :201] - 100) < 50, heights, 0)
    assert near.max() == pytest.approx(height, rel=0.03) and near[95:106, 95:106].max() == near.max()
    was = floats(f"{world(seed)} {square(x + 80, y, 201, 8)}", 201)
    assert ((filled(heights) - heights > 3) & ~ndimage.binary_dilation(filled(was) > was, iterations=12)).mean() < 0.002


@pytest.mark.parametrize("kind", ["plain", "lake"])
def test_the_slopes_around_a_plain_or_a_lake_are_no_rim(kind):
    """A rim would be a ring of bluffs where the hillside was gentle."""
    x, y = on_a_hillside(2, 10)
    ring = np.abs(np.hypot(*np.mgrid[:201, :201] - 100) - 60) < 25
    natural, edited = (slopes_degrees(floats(f"{world(2, *edits)} {square(x, y, 201, 6)}", 201), 6)[ring]
                       for edits in ([], [f"{kind} {x},{y} radius=300"]))
    assert (edited > natural + 20).mean() < 0.03


def test_a_plain_fills_the_lake_that_it_lies_on():
    command = world(2, "lake 1500,1500 radius=300", "plain 1500,1500 radius=300")
    assert (floats(f"{command} --layer water-depth {square(1500, 1500, 65, 4)}", 65) > 0).mean() < 0.15


def test_a_lake_over_another_is_one_with_it():
    command = world(2, "lake 2048,2048 radius=600", "lake 2600,2048 radius=200")
    first, second = (edit.split("level ")[1].split()[0] for edit in run(f"{command} --size 9 --dry-run").stdout.decode()
                     .splitlines() if ": level " in edit)
    assert first == second
    assert (floats(f"{command} --layer water-depth {square(2600, 2048, 65, 2)}", 65) > 0).all()


def test_a_peak_at_sea_is_an_island_and_may_pass_the_summit_of_a_map():
    world(3, "peak 200,200 radius=400 height=600")
    heights = floats("tiles --map island --seed 3 --recipe edits.ini --center 200,200 --size 129 --step 8", 129)
    assert heights.max() == pytest.approx(600, rel=0.03) and 0.1 < (heights > 0).mean() < 0.8


def test_a_later_edit_buries_a_small_one():
    peak, view = "peak 2048,2048 radius=600 height=600", square(2048, 2048, 129, 8)
    alone = floats(f"{world(2, peak)} {view}", 129)
    assert_same(floats(f"{world(2, 'lake 2100,2100 radius=100', peak)} {view}", 129), alone)
    assert (floats(f"{world(2, peak, 'plain 2300,2300 radius=100')} {view}", 129) != alone).any()


def test_the_lakes_layer_and_the_rivers_layer_follow():
    command = f"{world(2, 'lake 2048,2048 radius=300')} {square(2048, 2048, 257, 8)}"
    lakes, rivers = (json.loads(run(f"{command} --layer {layer} --format geojson -o -").stdout)["features"]
                     for layer in ("lakes", "rivers"))
    level = floats(f"{command} --layer water-level", 257)[128, 128]
    assert any(lake["properties"]["level"] == pytest.approx(level, abs=0.01) for lake in lakes)
    assert rivers and all(river["properties"]["area"] > 0 for river in rivers)


@pytest.mark.parametrize("edit, cause", [
    ("peak 0,0 radius=10 height=50", "the least is 25 m"), ("ridge 0,0 9000,9000 radius=50 height=900", "split it"),
    ("plain 2048,2048 radius=200 height=-50", "water cannot leave"), ("peak 2048,2048 radius=99 height=1", "hollow"),
    ("lake 2048,2048 radius=200 level=2", "cannot leave"), ("lake 2048,2048 radius=200 depth=2000", "above the sea")])
def test_what_the_land_cannot_take_is_refused(edit, cause):
    assert_refused(f"{world(2, edit)} --size 9 -o a.png", saying=["edits.ini: line 1", cause])
