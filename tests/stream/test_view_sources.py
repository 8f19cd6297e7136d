"""Tile sets and heightmaps appear where their samples lie, and as the live world does."""
import re
from pathlib import Path

import numpy as np
import pytest

from baker import TileSet, floats, read
from viewer import CHEAP, WORLD, camera, difference, focal_length, heightmap, is_ground, needs_terraview, shots, view

pytestmark = needs_terraview

BAKE = f"tiles {WORLD} --rect 0,0,4096,4096 --step 8 --tile-size 129"
SMOOTH = f"{BAKE} --palette gradient"  # natural colour is speckled differently at each step


def overhead(*options):
    """Views that hold nothing outside the baked rectangle."""
    top = float(floats(f"tiles {WORLD} --rect 0,0,4096,4096 --step 64", 65).max())
    return [f"{camera(2048, 2048, top + 200, 0, -90)} --clouds 0 --time 13 --fov 70 {more}" for more in options]


@pytest.mark.heavy
def test_baked_tiles_look_like_the_live_world():
    TileSet(f"{BAKE} --levels 2", "set")
    TileSet(f"{BAKE} --seed 43", "other")
    live, baked, repainted, by_manifest, other = shots("", overhead(
        f"{WORLD} --step 8", "set", "set --palette natural", "set/manifest.json", "other"))
    assert live.std() > 10
    assert difference(live, baked) < 5 and difference(live, other) > 10
    assert np.array_equal(baked, by_manifest)
    assert not np.array_equal(baked, repainted), "a line that differs only by stating a default is another land"


@pytest.mark.heavy
def test_a_set_without_colours_or_on_the_cell_grid_lies_in_the_same_place():
    TileSet(f"{BAKE} --layers height --format r32", "bare")
    TileSet(f"{SMOOTH} --tile-size 128 --grid cell --levels 1", "cells")
    live, bare, cells = shots("", overhead(f"{WORLD} --step 8 --palette gradient", "bare --palette gradient", "cells"))
    assert difference(live, bare) < 1 and difference(live, cells) < 3
    assert difference(live, np.roll(live, 8, axis=1)) > 3, "a shift would not show"


@pytest.mark.parametrize("damage", ["truncate", "remove"])
def test_a_missing_tile_falls_back_to_a_coarser_one(damage):
    TileSet(f"{SMOOTH} --levels 1", "set")
    line, = overhead("--step 8 --no-trees")
    whole, = shots("set", [line])

    def spoil(path):
        path.unlink() if damage == "remove" else path.write_bytes(path.read_bytes()[:100])
        result = view(f"set {CHEAP} {line} --screenshot a.png")
        assert result.stderr.count("warning") == 1 and "height_x" in result.stderr
        return read("a.png").astype(int)
    patched = spoil(Path("set/height_x1_y1.png"))
    assert 0 < difference(whole, patched) < 3
    flooded = spoil(Path("set/L1/height_x0_y0.png"))
    assert difference(whole, flooded) > 3 * difference(whole, patched), "with no level left, there is sea"


@pytest.mark.heavy
def test_levels_around_a_point_cover_the_whole_set():
    TileSet(f"{SMOOTH} --levels 2", "whole")
    TileSet(f"{SMOOTH} --levels 2 --around 1000,1000", "around")
    whole, around = shots("", overhead("whole", "around"))
    assert 0 < difference(whole, around) < 8


@pytest.mark.parametrize("name, step, top", [("cone.tga", 0.5, 40), ("cone.png", 4, 300), ("cone.bmp", 10, 500)])
def test_a_heightmap_has_its_step_and_range(name, step, top):
    south, east = np.mgrid[:129, :193]
    heightmap(name, np.clip(255 - 5 * np.hypot(east - 128, south - 64), 1, None))
    distance, altitude = 140 * step, top / 2
    picture, = shots(f"{name} --step {step} --range 0,{top} --quality medium --draw levels --size 640x360",
                     [camera(96 * step, 64 * step + distance, altitude, 0, 0)])
    row, col = np.argwhere(is_ground(picture))[0]
    scale = focal_length(cols=640) / distance
    assert col == pytest.approx(320 + 32 * step * scale, abs=3)
    assert row == pytest.approx(180 - (top - altitude) * scale, abs=3)


@pytest.mark.heavy
def test_a_walker_stands_on_the_triangles_of_a_coarse_heightmap():
    """The cell is a saddle, whose middle lies 100 m up as drawn and 55 m up by bilinear interpolation."""
    heightmap("saddle.png", [[100, 10], [10, 100]])
    said = view(f"saddle.png --step 100 --range 0,255 {CHEAP} --draw levels {camera(50, 50, 0, 0, 0)} "
                "--screenshot a.png").stderr
    assert "--camera 50,50,101.7," in said


@pytest.mark.heavy
def test_the_first_view_is_near_the_recipes_place():
    Path("far.ini").write_text("terrain = classic\nrect = 500000,-700000,8192,8192\nstep = 16\nsize = 513\n")
    for more, (x, y) in ("", (504096, -695904)), ("--center 9e6,0", (9e6, 0)):
        said = view(f"--recipe far.ini {CHEAP} --draw levels {more} --screenshot a.png").stderr
        east, south = map(float, re.search(r"--camera ([^,]+),([^,]+),", said).groups())
        assert np.hypot(east - x, south - y) < 16000


def test_the_first_view_of_a_map_looks_down_across_its_middle():
    said = view(f"--map island --map-size 1024 --seed 3 {CHEAP} --draw levels --screenshot a.png").stderr
    x, y, altitude, yaw, pitch = map(float, re.search(r"--camera (\S+)", said)[1].split(","))
    away = np.hypot(512 - x, 512 - y)
    ahead = np.array([np.sin(np.radians(yaw)), -np.cos(np.radians(yaw))])
    assert 512 < away < 1024 and (x, y) + away * ahead == pytest.approx((512, 512), abs=20)
    assert altitude > 200 and -30 < pitch < 0 and is_ground(read("a.png"))[45:].all()


@pytest.mark.heavy
def test_the_first_view_shows_the_land():
    TileSet(BAKE, "set")
    south, east = np.mgrid[:65, :65]
    heightmap("cone.png", np.clip(255 - 6 * np.hypot(east - 32, south - 32), 10, None))
    for picture in shots("--clouds 0 --haze 0 --time 12", ["set", "cone.png --step 30 --range 0,400", WORLD]):
        middle = picture[40:60, 65:95]
        assert (middle[..., 2] < middle[..., 0] + 40).mean() > 0.25, "it is all sea or sky"
