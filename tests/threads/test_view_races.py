"""terraview's loader threads, with the thread that draws. `view` fails on any report of a sanitizer."""
from pathlib import Path

import numpy as np
import pytest

from baker import TileSet
from viewer import PROGRAM, camera, heightmap, needs_terraview, shots, view

pytestmark = needs_terraview

THREADS = "--threads 5"


@pytest.fixture(autouse=True)
def without_mesas_threads(monkeypatch):
    """Mesa is not instrumented, so the sanitizer cannot see how its own threads keep in step."""
    monkeypatch.setenv("LP_NUM_THREADS", "0")
    monkeypatch.setenv("MESA_SHADER_CACHE_DISABLE", "true")


def test_the_viewer_is_watched():
    assert b"__tsan_init" in PROGRAM.read_bytes()


def test_a_live_world_that_is_moved_over_replaced_and_shown_as_a_globe():
    far = camera(150000, 0, 0, 0, 0)
    shots(f"--seed 42 --macro 48x32 --land 0.6 --step 1024 --draw levels {THREADS}",
          [camera(0, 0, 0, 0, 0), far, f"{far} --terrain classic", "--globe --terrain fractal"])


def test_the_new_land_with_its_water_and_an_edit():
    Path("edits.ini").write_text("edit = pad 0,-900 radius=500\n")
    shots(f"--terrain earthlike --seed 42 --macro 48x32 --land 0.6 --lakes 1 --step 1024 --size 16 {THREADS} "
          "--recipe edits.ini", [camera(0, 0, 0, 0, 0)])


def test_a_damaged_tile_set_that_shares_a_tiny_cache():
    TileSet("tiles --terrain classic --size 513 --step 64 --tile-size 129 --levels 1", "set")
    for name in "height_x1_y1.png", "height_x2_y1.png":
        Path("set", name).write_bytes(b"damaged")
    shots(f"set --draw levels --cache 0 {THREADS}", ["", camera(16000, 16000, 0, 0, 0)])


def test_flying_while_pages_are_painted():
    """Here the camera does not wait for them, and drops those that it has left behind."""
    name = heightmap("rough.png", np.random.default_rng(1).integers(1, 256, (65, 65)))
    report = view(f"{name} --step 200 --range 0,255 --draw levels --fov 5 --size 16 --benchmark {THREADS}").stdout
    assert b"moving/rest" in report
