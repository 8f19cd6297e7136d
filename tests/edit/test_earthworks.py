"""Pads and roads, as they show in the layers. earthworks.c holds random networks to their rules."""
import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

from baker import SMALL_MATRIX, assert_refused, find, floats, image, run
from pictures import save
from vectors import read_geojson

SIDE = 801
Y, X = np.mgrid[:SIDE, :SIDE].astype(float)
RAMP = 50 + 0.4 * X
ROLLING = 200 + 0.2 * X + 9 * np.sin(X / 47) * np.cos(Y / 31) + 4 * np.sin((X + Y) / 19)
LAND = f"tiles --terrain earthlike --seed 42 {SMALL_MATRIX}"


def edited(command, *edits):
    Path("edits.ini").write_text("".join(f"edit = {edit}\n" for edit in edits))
    return f"{command} --recipe edits.ini"


def imported(heights, *edits):
    save("ground.r32", heights.astype("<f4"))
    return edited("tiles --from ground.r32 --from-step 1 --rect 0,0,800,800", *edits)


def lines(command):
    run(f"{command} --layer roads -o roads.geojson")
    return [feature.line for feature in read_geojson("roads.geojson")]


def slopes(heights):
    return np.hypot(*np.gradient(heights.astype(float)))


def along(raster, line):
    return ndimage.map_coordinates(raster.astype(float), line[:, 1::-1].T, order=1)


def grades(heights, line):
    return np.abs(np.diff(along(heights, line))) / np.linalg.norm(np.diff(line[:, :2], axis=0), axis=1)


@pytest.mark.parametrize("place, inside", [
    ("400,400 radius=70", np.hypot(X - 400, Y - 400) <= 70),
    ("300,300 500,300 500,380 380,380 380,500 300,500", (np.minimum(X, Y) >= 300) & (np.maximum(X, Y) <= 500)
     & (np.minimum(X, Y) <= 380)),
], ids=["circle", "outline"])
def test_a_pad_is_level_and_balances_its_cut_and_fill(place, inside):
    command = imported(ROLLING, f"pad {place}")
    heights = floats(command, SIDE)
    assert np.ptp(heights[inside]) == 0
    assert heights[inside][0] == pytest.approx(json.loads(run(f"{command} --dry-run --json").stdout)
                                               ["edits"][0]["height"], abs=1e-3)
    moved = heights - ROLLING.astype("<f4")
    assert moved[moved > 0].sum() == pytest.approx(-moved[moved < 0].sum(), rel=0.1)
    banks = slopes(heights)[np.abs(moved) > 2][~ndimage.binary_dilation(inside, iterations=3)[np.abs(moved) > 2]]
    assert 0.55 < np.median(banks) < 0.9 and slopes(heights).max() < 1.6
    road = image(f"{command} --layer road")
    assert (road[ndimage.binary_erosion(inside, iterations=2)] == 255).all()
    assert not road[~ndimage.binary_dilation(inside, iterations=2)].any()


def test_a_later_pad_lies_over_an_earlier_one():
    heights = floats(imported(ROLLING, "pad 400,400 radius=60 height=290", "pad 450,400 radius=30 height=280"), SIDE)
    assert (heights[np.hypot(X - 450, Y - 400) <= 30] == 280).all() and (heights[380:420, 350:380] == 290).all()


def test_a_road_climbs_a_ramp_in_hairpins_and_meets_its_pads_in_either_order():
    low, high, road = "pad 200,400 radius=20", "pad 550,400 radius=20", "road 200,400 550,400 grade=0.08"
    command = imported(RAMP, low, high, road)
    heights, (line,) = floats(command, SIDE), lines(command)
    assert np.array_equal(floats(imported(RAMP, road, low, high), SIDE), heights)
    assert 0.07 < grades(heights, line).max() < 0.082
    assert line[[0, -1], 2] == pytest.approx(RAMP[400, [200, 550]], abs=0.5)
    northward = np.sign(np.diff(line[::10, 1]))
    assert 1 <= np.count_nonzero(np.diff(northward)) <= 12
    assert np.median(np.abs(line[:, 2] - 50 - 0.4 * line[:, 0])) < 1.5


def test_an_exact_road_passes_through_its_points_however_it_turns():
    points = np.array([(100, 100), (300, 110), (110, 150), (320, 260), (320, 400), (200, 400), (220, 60)])
    command = imported(ROLLING, f"road {' '.join(f'{x},{y}' for x, y in points)} route=exact grade=0.15")
    heights, (line,) = floats(command, SIDE), lines(command)
    assert np.linalg.norm(line[:, None, :2] - points, axis=2).min(axis=0).max() < 3
    assert grades(heights, line).max() < 0.16, "it crosses itself three times, without a step"
    headings = np.unwrap(np.arctan2(*np.diff(line[:, :2], axis=0).T))
    assert np.abs(np.diff(headings)).max() < 2.02 / 12


def test_a_road_goes_around_water_unless_it_is_exact():
    bay = np.where((np.abs(X - 400) < 60) & (Y < 560), -5, 4)
    line, = lines(imported(bay, "road 200,300 600,300"))
    assert along(bay, line).min() > 0 and 560 < line[:, 1].max() < 600
    command = imported(bay, "road 200,300 600,300 route=exact")
    assert floats(command, SIDE)[298:303, 200:600].min() > 0.5 and image(f"{command} --layer land")[300].all()
    assert_refused(imported(bay, "road 200,300 400,300"), saying=["line 1", "point 2, 400,300, lies in water"])
    island = np.where(np.abs(np.hypot(X - 600, Y - 300) - 90) < 30, -5, 4)
    assert_refused(imported(island, "road 200,600 200,300 600,300 width=30"), saying=["leg 2", "water or cliffs"])


@pytest.mark.parametrize("route, grade", [("auto", 0.002), ("exact", 0.01)])
def test_a_road_with_no_way_names_its_leg_and_a_grade_that_does(route, grade):
    road = f"road 100,100 100,300 700,300 route={route} width=20 grade="
    result = run(imported(RAMP, f"{road}{grade}"), status=2)
    assert "edits.ini: line 1" in result.stderr and "leg 2, from 100,300 to 700,300" in result.stderr
    assert not Path("tiles").exists()
    enough = float(re.search(r"grade=([\d.]+) would do", result.stderr)[1])
    assert grade < enough < 0.2 and lines(imported(RAMP, f"{road}{enough}"))


def test_points_too_tight_for_the_least_radius_are_refused():
    assert_refused(imported(RAMP, "road 100,100 400,100 100,100 route=exact width=80 grade=1"), saying=["160 m"])


def test_a_road_crosses_a_river_and_holds_none_back():
    x, y = find(LAND, "river")[0]
    place = f"{LAND} --center {x},{y} --size 401"
    command = edited(place, f"road {x - 150},{y - 40} {x + 150},{y + 40} route=exact grade=0.3",
                     f"road {x + 40},{y - 150} {x - 40},{y + 150} route=exact grade=0.3")
    depth, was = (floats(f"{each} --layer water-depth", 401) for each in (command, place))
    assert ((was > 0.1) & (image(f"{command} --layer road") == 255)).sum() > 20
    assert (depth[was > 0.01] > 0).all() and (floats(command, 401) <= floats(place, 401))[was > 0].all()
    assert (image(f"{command} --layer water")[was > 0.1] > 127).all()


def test_a_pad_in_a_lake_is_dry_and_one_on_a_river_is_warned_of():
    x, y = find(LAND, "lake")[0]
    place = f"{LAND} --center {x},{y} --size 41"
    level = floats(f"{place} --layer water-level", 41)[20, 20]
    command = edited(place, f"pad {x},{y} radius=30")
    assert (floats(command, 41) > level).all() and not image(f"{command} --layer water").any()
    assert not floats(f"{command} --layer water-depth", 41).any()
    x, y = find(LAND, "river")[0]
    assert "lies on a stream or river" in run(edited(f"{LAND} --size 9 -o a.png", f"pad {x},{y} radius=30")).stderr


def test_every_layer_of_cover_follows():
    command = imported(ROLLING, "road 100,400 700,420 route=exact grade=0.2") + " --moisture 0.6"
    plain = command.replace("--recipe edits.ini", "")
    road = image(f"{command} --layer road") == 255
    assert image(f"{plain} --layer forest")[road].mean() > 100 and not image(f"{plain} --layer road").any()
    assert not image(f"{command} --layer forest")[ndimage.binary_dilation(road, iterations=2)].any()
    assert (image(f"{command} --layer splat")[road] == (0, 0, 255, 0)).all()
    red, green, _ = image(f"{command} --layer color")[road].T
    assert (red > green).all() and red.min() > 150
    assert np.percentile(image(f"{command} --layer normal")[road][:, 2], 1) > 245


@pytest.mark.parametrize("route", ["exact", "auto"])
@pytest.mark.parametrize("aside, height", [(0, ""), (0, "height=135"), (45, "height=150")])
def test_a_road_meets_a_later_pad_that_lies_across_it(route, aside, height):
    gentle, road = 100 + 0.07 * X, f"road 100,400 700,400 route={route}"
    command = imported(gentle, road, f"pad 400,{400 + aside} radius=35 {height}")
    heights, (line,) = floats(command, SIDE), lines(command)
    assert np.ptp(heights[np.hypot(X - 400, Y - 400 - aside) <= 35]) == 0
    assert grades(heights, line).max() < 0.105 and np.abs(along(heights, line) - line[:, 2]).max() < 0.05
