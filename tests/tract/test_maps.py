"""--map gives what was ordered. It is measured here from baked layers, and --json must agree."""
import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

from baker import MAP, THOROUGH, TileSet, assert_refused, assert_same, find, floats, run
from waters import assert_water_is_sound, degrees, waters_of

KINDS = ("island", "valley", "fjord", "canyon", "volcano", "dunes", "lakeland", "lowland")
SIDE = 1024
# Each step is a power of two, and so equal to its detail. At other steps the thinnest streams have gaps.
ORDERS = ([(kind, size, seed) for kind in KINDS for size in (1024, 4096, 16384) for seed in (1, 2, 3)] if THOROUGH
          else [(kind, {"island": 4096, "lakeland": 16384}.get(kind, 1024), 2) for kind in KINDS])


def keys_of(command):
    return json.loads(run(f"{command} --print-recipe --json").stdout)["recipe"]


def survey(command, size):
    """The whole map on the cell grid, and what --json says of it."""
    said = json.loads(run(f"{command} --grid cell --size {SIDE} --tile-size {SIDE} --format r32 --json -o set "
                          "--layers height,water-level,current").stdout)
    return waters_of("set", SIDE, size / SIDE), said["map"]


def connected_share(kind, land, gentle):
    forded = land.flowing & (land.height > 0) & (kind != "canyon")
    pieces, _ = ndimage.label((degrees(land) < 30) & (~land.wet | forded))
    return np.sort(np.bincount(pieces[gentle]))[-2 if kind in ("fjord", "canyon") else -1:].sum() / gentle.sum()


@pytest.mark.parametrize("kind, size, seed", ORDERS)
def test_a_map_meets_its_order(kind, size, seed):
    command = f"tiles --map {kind} --map-size {size} --seed {seed}"
    order, (land, said) = keys_of(command), survey(command, size)
    gentle = ~land.wet & (degrees(land) < 10)
    flat, connected = gentle.sum() / (~land.wet).sum(), connected_share(kind, land, gentle)
    assert land.height.max() == pytest.approx(float(order["summit"]), rel=0.05)
    assert flat == pytest.approx(float(order["flat"]), abs=0.07) and connected >= 0.8

    sea, still = land.height <= 0, land.wet & ~land.flowing & (land.height > 0)
    assert sea.any() == (kind in ("island", "fjord"))
    assert kind != "island" or (sea[[0, -1]].all() and sea[:, [0, -1]].all())
    assert kind not in ("valley", "lakeland") or still.mean() > 0.01
    assert kind not in ("canyon", "lowland") or land.flowing.sum() > 2 * SIDE
    assert_water_is_sound(land)

    row, col = np.unravel_index(land.height.argmax(), land.height.shape)
    assert said.pop("peak") == pytest.approx([(col + 0.5) * land.step, (row + 0.5) * land.step])
    assert said.pop("connected") == pytest.approx(connected, abs=0.02)
    assert said == pytest.approx({
        "kind": kind, "size": size, "summit": land.height.max(), "flat": flat, "sea": sea.mean(), "lakes": still.mean(),
        "rivers": (land.flowing & ~sea).mean()}, abs=0.003)


@pytest.mark.heavy
@pytest.mark.parametrize("kind, size", [(kind, size) for kind in KINDS for size in (512, 65536)
                                        if THOROUGH or (kind, size) == ("dunes", 512)])
def test_the_default_order_is_met_at_the_least_and_greatest_size(kind, size):
    command = f"tiles --map {kind} --map-size {size} --seed 7"
    said = json.loads(run(f"{command} --size 2 --json -o a.png").stdout)["map"]
    assert said["flat"] == pytest.approx(float(keys_of(command)["flat"]), abs=0.07)


@pytest.mark.heavy
def test_a_preview_shows_the_final_map_and_another_seed_another_layout():
    command = "tiles --map island --map-size 1024 --summit 150 --flat 0.5 --grid cell"
    final = floats(f"{command} --size 1024", 1024).reshape(64, 16, 64, 16).mean(axis=(1, 3))
    preview, other = (floats(f"{command} --size 64 {seed}", 64) for seed in ("", "--seed 1"))
    assert ((preview > 0) == (final > 0)).mean() > 0.98 and np.abs(preview - final)[final > 0].mean() < 0.02 * 150
    assert ((other > 0) == (final > 0)).mean() < 0.9


@pytest.mark.parametrize("order, early", [
    ("island --summit 3000 --flat 0.9", True), ("volcano --summit 1 --flat 0.6", True),
    ("island --summit 75 --flat 0.65 --cliff-height 500 --valley-width 0 --beach-width 0 --seed 1", False)])
def test_a_refusal_names_a_pair_that_is_then_met(order, early):
    command = f"tiles --map-size 512 --map {order} --size 2 -o a.png"
    message = run(command, status=2).stderr
    assert ("this seed" not in message) == early and not Path("a.png").exists()
    summit, flat = re.search(r"nearest that it can have is --summit (\S+) --flat (\S+)$", message).groups()
    said = json.loads(run(f"{command} --summit {summit} --flat {flat} --json").stdout)["map"]
    assert said["summit"] == pytest.approx(float(summit), rel=0.05)
    assert said["flat"] == pytest.approx(float(flat), abs=0.07)


@pytest.mark.every_case
@pytest.mark.parametrize("options, saying", [
    ("--summit 300", "goes with --map"), ("--flat 0.3", "goes with --map"), ("--map-size 1km", "goes with --map"),
    ("--map atoll", "island"), ("--map island --map-size 511", "512"), ("--map island --terrain eroded", "exclude"),
    ("--map island --from a.png", "exclude"), ("--map island --latitudes 0,9", "--temperature"),
    ("--erode 100", "goes with --from"), ("--from a.png --erode-strength 1", "goes with --erode")])
def test_keys_that_do_not_go_together_are_refused(options, saying):
    assert_refused(f"tiles {options} -o x.png", saying=[saying])


def test_the_map_is_the_default_rectangle_and_a_skipped_bake_still_reports_it():
    first, second = (json.loads(run(f"{MAP} --size 9 --json -o set").stdout) for _ in range(2))
    assert first["grid"]["rect"] == [0, 0, 512, 512] and second["written"] == 0 and second["map"] == first["map"]


@pytest.mark.parametrize("options, side", [("--map-size 3000", 751), ("--map-size 4096", 1025),
                                           ("--map-size 3000 --grid cell", 750)])
def test_the_default_tiles_fit_the_map(options, side):
    result = run(f"tiles --map island {options} --step 2 --dry-run -o set")
    assert f"{side}x{side}" in result.stdout.decode() + result.stderr and "grows" not in result.stderr


@pytest.mark.parametrize("kind, finder", [("volcano", "volcano"), ("valley", "lake"), ("valley", "trough"),
                                          ("fjord", "fjord"), ("canyon", "canyon"), ("dunes", "dunes"),
                                          ("lowland", "river"), ("island", "peak")][::1 if THOROUGH else -7])
def test_a_small_map_has_its_landmark_within_it(kind, finder):
    command = f"tiles --map {kind} --map-size 1000 --seed 1"
    (x, y), = find(command, finder)
    assert 0 <= min(x, y) and max(x, y) <= 1000
    heights = floats(f"{command} --center {x},{y} --size 129 --step 2", 129)
    if finder == "peak":
        assert heights[64, 64] > heights.max() - 1
    elif finder == "volcano":
        assert min(heights[64, :64].max(), heights[64, 64:].max(), heights[:64, 64].max()) > heights[64, 64] + 5
    else:
        assert (heights[64, 64] < 0) == (finder == "fjord")


@pytest.mark.parametrize("kind", ["valley", "island", "fjord"][:3 if THOROUGH else 1])
def test_a_map_has_a_site_for_a_town(kind):
    command = f"tiles --map {kind} --seed 7"
    (x, y), = find(command, "site")
    heights = floats(f"{command} --center {x},{y} --size 51 --step 4", 51)
    assert heights.min() > 0 and np.hypot(*np.gradient(heights, 4)).max() < np.tan(np.radians(5))


def test_no_peak_of_the_backdrop_is_cut_off_by_the_range():
    heights = floats("tiles --map valley --map-size 1024 --seed 2 --rect -1536,-1536,4096,4096 --step 8", 513)
    assert (heights > heights.max() - 0.5).sum() < 10


def test_no_place_lies_in_the_backdrop():
    result = run("tiles --map fjord --map-size 600 --seed 1 --find any --near 9000,0 --count 99", status=1)
    places = np.array([line.split(b",") for line in result.stdout.splitlines()], int)
    assert len(places) > 1 and places.min() >= 0 and places.max() <= 600


def test_an_edit_leaves_the_rest_of_the_map_alone():
    plain = floats(f"{MAP} --step 4", 129)
    edited = TileSet(f"{MAP} --step 4 --tile-size 129 --layers height --format r32 --edits {pad_on(plain)}")
    changed = edited.tiles("height")[0, 0] != plain
    assert 0 < changed.mean() < 0.1
    assert_same(edited.tiles("height")[0, 0][:8], plain[:8])


def pad_on(heights):
    """Writes a pad that takes the top off the summit."""
    row, col = np.unravel_index(heights.argmax(), heights.shape)
    Path("pad.geojson").write_text(json.dumps({
        "type": "Feature", "geometry": {"type": "Point", "coordinates": [4 * int(col), -4 * int(row)]},
        "properties": {"kind": "pad", "radius": 8, "height": 0.9 * float(heights.max())}}))
    return "pad.geojson"
