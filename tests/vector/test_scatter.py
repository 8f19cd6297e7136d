"""Trees and rocks, held to the rasters of the same ground."""
import collections

import numpy as np
import pytest
from scipy import ndimage, spatial

from baker import SMALL_MATRIX, SMALL_WIDTH, THOROUGH, TileSet, find, needs_plain_build, peak_kib, run
from vectors import POINTS, Scene, columns, places, read_csv

WORLD = f"tiles --seed 42 {SMALL_MATRIX}"
# Level, lush ground, which is all forest.
WOODS = "tiles --from flat.r32 --from-step 100 --moisture 1"


def points(command, layer="trees"):
    run(f"{command} --layer {layer} -o points.csv")
    return read_csv("points.csv")


@pytest.fixture
def woods():
    np.full((4, 4), 100, "<f4").tofile("flat.r32")
    return WOODS


@pytest.mark.parametrize("terrain, kind, step", [
    ("eroded", "cliff", 2), ("earthlike", "river", 1),
    *([("eroded", "river", 1), ("earthlike", "lake", 4)] if THOROUGH else [])])
def test_points_stand_on_dry_gentle_ground_and_trees_in_the_forest(terrain, kind, step):
    world = f"{WORLD} --terrain {terrain} --moisture 0.4"
    scene = Scene(world, *find(world, kind)[0], step, "height,water,slope,forest,trees,rocks")
    assert scene.raster("water").any()
    for layer in POINTS:
        at = places(scene.features(layer))
        assert len(at) > 10
        assert np.abs(scene.at("height", at, order=1) - at[:, 2]).max() < 0.002
        assert not scene.at("water", at, order=1).any() and at[:, 2].min() > 0
        assert scene.at("slope", at).max() <= 128
    trees = places(scene.features("trees"))
    assert scene.at("forest", trees).min() > 0
    usable = ndimage.maximum_filter((scene.raster("water") > 0) | (scene.raster("slope") > 127), 2) == 0
    hectares = scene.raster("forest")[usable].sum() / 255 * step**2 / 1e4
    assert len(trees) / hectares == pytest.approx(250, rel=0.15)


@pytest.mark.parametrize("grid, fits", [
    ("--rect 0,0,512,512 --step 8", True), ("--rect 0,0,384,384 --step 6 --detail 6", True),
    ("--rect 0,0,384,384 --step 6", False), ("--rect 4,0,512,512 --step 8", False),
    ("--rect 0,0,520,520 --step 8 --grid cell", False)])
def test_a_bake_says_so_unless_its_trees_are_within_5_cm_of_its_heights(grid, fits):
    tiles = TileSet(f"{WORLD} --moisture 0.4 {grid} --tile-size 65 --layers height,trees --format r32 "
                    "--vector-format csv")
    at = columns(read_csv(next(tiles.directory.glob("trees*.csv"))), "x", "y", "z")
    west, step = float(grid.split()[1].split(",")[0]), float(grid.split()[3])
    samples = (at[:, 1::-1] - (0, west)) / step - 0.5 * ("cell" in grid)
    off = ndimage.map_coordinates(tiles.tiles("height")[0, 0], samples.T, order=1, mode="nearest") - at[:, 2]
    assert (np.abs(off).max() < 0.05) == fits == ("trees and rocks may stand" not in tiles.messages)


def test_trees_are_evenly_but_not_regularly_spaced(woods):
    side = 600
    at = columns(points(f"{woods} --rect -77,13,{side},{side}"), "x", "y")
    nearest = spatial.cKDTree(at).query(at, 2)[0][:, 1]
    # Clark and Evans's ratio is 1 for random points, and 2 for a square grid.
    assert nearest.min() > 3.55 and 1.35 < 2 * nearest.mean() * np.sqrt(len(at)) / side < 1.7
    # A grid, jittered or not, has peaks in its spectrum. Among a million frequencies chance gives up to about 17.
    counts = np.histogram2d(*at.T, bins=2 * side)[0]
    power = np.abs(np.fft.rfft2(counts - counts.mean()))**2 / len(at)
    assert power.max() < 25 and power[1:30, 1:30].mean() < 0.4


def test_the_density_keys_scale_the_numbers(woods):
    counts = [len(points(f"{woods} --rect 0,0,400,400 --step 2 --tree-density {key}")) for key in (1, 0.25, 4, 0)]
    assert np.divide(counts, counts[0]) == pytest.approx([1, 0.25, 4, 0], rel=0.07)
    stony = f"{WORLD} --moisture -1 --rect 0,0,1000,1000 --step 4 --rock-density"
    assert len(points(f"{stony} 3", "rocks")) / len(points(f"{stony} 1", "rocks")) == pytest.approx(3, rel=0.2)


def test_kinds_and_sizes_follow_the_climate_and_the_slope(woods):
    def stand(options):
        rows = points(f"{woods} --rect 0,0,300,300 --step 2 {options}")
        kinds = collections.Counter(row["kind"] for row in rows)
        assert np.histogram(columns(rows, "rotation"), 4, (0, 360))[0].min() > len(rows) / 5
        return {kind: count / len(rows) for kind, count in kinds.items()}, columns(rows, "size").mean()

    (cold, stunted), (mild, tall), (hot, _) = (stand(f"--temperature {more}") for more in (-7, 2, 15))
    assert cold["conifer"] > 0.5 and mild["broadleaf"] > 0.7 and hot["palm"] > 0.05
    assert "palm" not in cold and "conifer" not in hot and stunted < 0.9 * tall and 12 < tall < 25
    np.tile(np.array([10, 80, 150, 220], "<f4"), (4, 1)).tofile("flat.r32")
    assert stand("--temperature 2")[1] < 0.9 * tall


def test_points_depend_on_the_detail_and_not_on_the_step_or_the_rectangle():
    world = f"{WORLD} --moisture 0.4 --detail 2"
    whole = points(f"{world} --rect 0,0,600,600 --step 2")
    part = points(f"{world} --rect 100.5,33.25,399,399 --step 7 --grid cell")
    within = [row for row in whole if 100.5 <= float(row["x"]) < 499.5 and 33.25 <= float(row["y"]) < 432.25]
    assert len(part) > 100 and sorted(map(str, part)) == sorted(map(str, within))
    before, after = ({(row["x"], row["y"]) for row in rows}
                     for rows in (whole, points(f"{world} --rect 0,0,600,600 --detail 1")))
    assert len(before & after) > 0.7 * len(before)


def test_trees_repeat_with_the_world():
    first, second = (columns(points(f"{WORLD} --moisture 0.4 --rect {x},0,300,300"), "x", "y", "z", "size")
                     for x in (0, 200000 * SMALL_WIDTH))
    assert len(first) > 100 and first == pytest.approx(second - (200000 * SMALL_WIDTH, 0, 0, 0), abs=1e-4)


@needs_plain_build
def test_memory_is_flat_in_area(woods):
    small, large = (peak_kib(f"{woods} --rect 0,0,{side},{side} --step 8 --layer trees -o -") for side in (2048, 6400))
    assert large < 1.15 * small
