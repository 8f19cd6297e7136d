"""The layers and keys of the coast, and what a terrain with coasts promises."""
import functools
import re
import tempfile

import numpy as np
import pytest
from scipy import ndimage

from baker import (COASTAL, FAR, SMALL_MATRIX, TileSet, assert_refused, assert_same, each_coastal_terrain, find,
                   floats, image, in_parallel, layer_image, needs_drawn_shore, run, square)

pytestmark = [pytest.mark.heavy, each_coastal_terrain]

CLASSES = {"deep": (28, 72, 132), "shallows": (96, 176, 208), "beach": (240, 220, 160), "cliff": (120, 72, 56),
           "land": (96, 148, 80), "island": (152, 184, 72)}

# The least and the most that each key accepts.
COAST_KEYS = {"granularity": (0, 1), "coast-roughness": (0, 2), "beach-width": (0, 500), "beach-variation": (0, 1),
              "beach-top": (0, 50), "beach-bottom": (0, 50), "cliff-height": (0, 500), "island-density": (0, 1)}
RELIEF_KEYS = {"mountain-height": (10, 20000), **{
    f"{noise}-{key}": ends for noise in ("base", "hill", "ridge", "region")
    for key, ends in {"wavelength": (1, 10**9), "persistence": (0, 1), "octaves": (1, 32)}.items()}}


def keys(terrain):
    return f"--terrain {terrain} --seed 42 {SMALL_MATRIX}"


def setting(key, value):
    return f"--{key} {value}" + (" --beach-top 50" if key == "beach-bottom" else "")


class View:
    """The layers of a square around an island off the coast."""

    def __init__(self, terrain, options, side, step):
        place = find(f"coast {keys(terrain)}", "island")[0]
        with tempfile.TemporaryDirectory() as directory:
            tile_set = TileSet(f"tiles {keys(terrain)} {square(*place, side, step)} {options} --format r32 "
                               "--layers height,distance,shore,land", directory)
            self.height, self.distance, self.shore, self.mask = (
                tile_set.tiles(layer)[0, 0] for layer in ("height", "distance", "shore", "land"))
        self.land = self.height > 0
        self.edge = self.land & ndimage.binary_dilation(~self.land)

    def has(self, name):
        return (self.shore == CLASSES[name]).all(axis=2)


@functools.cache
def near(terrain, options=""):
    return View(terrain, options, 641, 8)


@functools.cache
def wide(terrain, options=""):
    return View(terrain, options, 513, 128)


def test_the_layers_of_coast_equal_those_of_tiles(terrain):
    options = f"{keys(terrain)} {square(*find(f'coast {keys(terrain)}', 'cliff')[0], 65, 4)}"
    tile_set = TileSet(f"tiles {options} --format r32 --layers shore,height,land,distance")
    for layer in "shore", "height", "land", "distance":
        assert_same(layer_image(f"coast {options}", layer, 65), tile_set.tiles(layer)[0, 0], layer)
    assert_same(image(f"coast {options}"), tile_set.tiles("shore")[0, 0])


def test_the_layers_agree_on_what_is_land(terrain):
    for view in near(terrain), wide(terrain):
        assert_same(view.mask, np.where(view.land, 255, 0).astype("u1"))
        assert_same(view.distance > 0, view.land)
        assert_same(view.has("deep") | view.has("shallows"), ~view.land)
        assert_same(view.has("beach") | view.has("cliff") | view.has("land") | view.has("island"), view.land)


def test_each_class_of_shore_is_what_its_name_says(terrain):
    view = near(terrain)
    assert view.height[view.has("deep")].max() <= view.height[view.has("shallows")].min()
    assert np.percentile(view.height[view.has("beach")], 99) < 2.5 + 1 and view.distance[view.has("beach")].max() < 200
    assert np.median((view.height / view.distance)[view.has("cliff")]) > 1
    assert view.distance[view.has("cliff")].max() < 50
    labels, _ = ndimage.label(wide(terrain).land)
    mainland = labels == np.bincount(labels[labels > 0]).argmax()
    islands = wide(terrain).has("island")
    # terrabake-land(7): a drowned coast may join one of them to the mainland.
    assert islands.any() and (terrain == "earthlike" or not islands[mainland].any())


def test_the_sea_floor_falls_away_from_the_shore(terrain):
    view = wide(terrain)
    out = ndimage.distance_transform_edt(~view.land) * 128
    depths = [-view.height[(out > low) & (out <= high)].mean() for low, high in
              [(0, 200), (200, 1000), (1000, 2500), (2500, np.inf)]]
    # A drowned hillside goes on under water as steeply.
    assert depths == sorted(depths) and depths[0] < (40 if terrain == "earthlike" else 20) and depths[-1] > 50


def test_distance_ends_at_half_a_macro_cell_which_integer_codes_span(terrain):
    command = f"coast {keys(terrain)} --macro-cell 1000 --center 0,0 --size 129 --step 256 --layer distance"
    metres = floats(command, 129).astype(float)
    assert (metres.min(), metres.max()) == (-500, 500)
    assert np.abs(image(command) - (metres + 500) / 1000 * 65535).max() <= 0.5


def test_a_flat_sea_moves_no_shore_and_keeps_its_classes(terrain):
    flat, floor = wide(terrain, "--sea flat"), wide(terrain)
    assert_same(flat.height, np.where(floor.land, floor.height, np.float32(0)))
    assert_same(flat.shore, floor.shore)


@pytest.mark.parametrize("macro, cell", [(101, 1000.5), (100, 4096), (16, 2**28)])
def test_a_whole_width_further_east_or_west_has_the_same_bits(terrain, macro, cell):
    world = f"tiles --terrain {terrain} --seed 42 --macro {macro}x40 --macro-cell {cell}"
    (x, y), width = find(world, "any")[0], macro * cell
    command = f"{world} --levels 4 --format r32 --layers {','.join(COASTAL.layers)}"
    first, *others = in_parallel(lambda turns: TileSet(f"{command} {square(x + turns * width, y, 33)}", f"set{turns}"),
                                 [0, 1, int(-FAR / width)])
    assert first.tiles("height")[0, 0].min() < 0 < first.tiles("height")[0, 0].max()
    assert [other.digests() for other in others] == [first.digests()] * 2


def test_the_ground_has_no_step_where_the_world_wraps(terrain):
    for x in 0, 50 * 4096:
        heights = floats(f"tiles {keys(terrain)} --rect {x - 1024},-262144,2048,524288 --step 128 --grid cell", 16)
        rises = np.abs(np.diff(heights, axis=1)).mean(axis=0)
        assert heights.max() > 0 and rises[7] < 1.5 * np.median(rises)


def test_open_sea_lies_beyond_the_north_and_south_edges(terrain):
    summary = run(f"continents {keys(terrain)} -o a.txt").stderr
    west, north, width, height = map(int, re.search(r"--rect (\S+)", summary)[1].split(","))
    room = 8192 if terrain == "earthlike" else 0  # for its islands
    for y in north - 8192 - room, north + height + room, -10**12, FAR:
        assert floats(f"tiles {keys(terrain)} --rect {west},{y},{width},8192 --step 1024", 401).max() < 0


def test_more_granularity_gives_more_land(terrain):
    shares = [wide(terrain, options).land.mean() for options in ("--granularity 0", "", "--granularity 1")]
    assert shares[0] + 0.01 < shares[1] < shares[2] - 0.01


@needs_drawn_shore
def test_roughness_lengthens_the_shore_and_none_leaves_it_smooth(terrain):
    smooth, usual, rough = (wide(terrain, f"--island-density 0 {options}")
                            for options in ("--coast-roughness 0", "", "--coast-roughness 2"))
    assert smooth.edge.sum() * 1.2 < usual.edge.sum() < rough.edge.sum() / 1.1

    def lost_by_blurring(view):
        return np.count_nonzero((ndimage.gaussian_filter(view.land * 1.0, 3) > 0.5) != view.land) / view.edge.sum()

    assert lost_by_blurring(smooth) < 0.25 < lost_by_blurring(usual)


@needs_drawn_shore
def test_island_density_adds_islands_and_none_leaves_the_mainland(terrain):
    none, usual, most = (wide(terrain, options) for options in ("--island-density 0", "", "--island-density 1"))
    assert 0 == none.has("island").sum() < usual.has("island").sum() < most.has("island").sum()
    assert none.land.sum() < usual.land.sum() < most.land.sum()
    assert (none.land & ~usual.land).sum() < 0.01 * none.edge.sum()
    assert not near(terrain, "--island-density 0").has("island").any()


@pytest.mark.parametrize("width, bottom, top", [(40, 0, 2.5), (120, 3, 9)])
@needs_drawn_shore
def test_without_variation_every_shore_has_the_beach_asked_for(terrain, width, bottom, top):
    view = near(terrain, f"--beach-variation 0 --beach-width {width} --beach-bottom {bottom} --beach-top {top}")
    beach = view.has("beach")
    assert_same(beach, view.land & (view.distance <= width))
    assert not view.has("cliff").any()
    across, heights = view.distance[beach] / width, view.height[beach]
    for part, height in (across < 0.05, bottom), (across > 0.95, top):
        assert np.median(heights[part]) == pytest.approx(height, abs=0.1 * (top - bottom))
    assert np.corrcoef(across, heights)[0, 1] > 0.9


def test_variation_gives_wide_beaches_narrow_ones_and_none(terrain):
    view = near(terrain)
    beach = view.has("beach")
    widths = view.distance[beach & ndimage.binary_dilation(view.has("land") | view.has("island"))]
    # Under steep ground a drowned coast has narrower ones.
    narrow, wide = (15, 20) if terrain == "earthlike" else (30, 50)
    assert np.percentile(widths, 10) < narrow and np.percentile(widths, 90) > wide
    assert 0.1 < beach[view.edge].mean() < 0.9


@needs_drawn_shore
def test_a_beach_width_of_zero_gives_no_beach(terrain):
    view = near(terrain, "--beach-width 0")
    assert not view.has("beach").any()
    assert_same(view.land, near(terrain).land)


@needs_drawn_shore
def test_cliff_height_raises_cliffs_and_zero_gives_none(terrain):
    none, usual, tall = (near(terrain, options) for options in ("--cliff-height 0", "", "--cliff-height 160"))
    assert_same(none.land, tall.land)
    tops = usual.has("cliff") & (usual.distance > 20)
    low, middle, high = (np.median(view.height[tops]) for view in (none, usual, tall))
    assert low < 10 and 15 < middle < 80 and high > 1.3 * middle
    assert not none.has("cliff").any()


def test_coast_keys_change_no_macro_cell(terrain):
    command = f"continents {keys(terrain)} --format txt -o -"
    for end in 0, 1:
        options = " ".join(f"--{key} {ends[end]}" for key, ends in COAST_KEYS.items())
        assert run(f"{command} {options}").stdout == run(command).stdout


@pytest.mark.parametrize("end", [0, 1], ids=["least", "most"])
@needs_drawn_shore
def test_relief_keys_move_no_shoreline(terrain, end):
    options = " ".join(setting(key, ends[end]) for key, ends in RELIEF_KEYS.items())
    for view in near, wide:
        changed, usual = view(terrain, options), view(terrain)
        assert_same(changed.land, usual.land)
        assert_same(changed.distance, usual.distance)
        assert (changed.height != usual.height)[usual.land].mean() > 0.5


def test_each_relief_key_changes_the_land(terrain):
    command = f"tiles {keys(terrain)} --center 0,0 --size 65 --step 1024"
    usual = floats(command, 65)
    for key, (least, _) in RELIEF_KEYS.items():
        if terrain == "fractal" or key == "mountain-height":
            assert (floats(f"{command} --{key} {least}", 65) != usual).any(), key


@pytest.mark.parametrize("key", [*COAST_KEYS, *RELIEF_KEYS])
def test_a_key_is_refused_past_its_ends(terrain, key):
    least, most = {**COAST_KEYS, **RELIEF_KEYS}[key]
    for value in least - 1, most + 1:
        assert_refused(f"tiles --terrain {terrain} --{key} {value}", saying=[f"--{key}", f"{least} to {most}"])


def extremes():
    every = {**COAST_KEYS, **RELIEF_KEYS}
    yield from (" ".join(f"--{key} {ends[end]}" for key, ends in every.items()) for end in (0, 1))
    yield from (setting(key, value) for key, ends in every.items() for value in ends)


def test_the_ends_of_each_key_give_finite_heights_within_the_default_range(terrain):
    x, y = find(f"coast {keys(terrain)}", "cliff")[0]

    def bake(options):
        tile_set = TileSet(f"tiles {keys(terrain)} {options} {square(x, y, 97, 64)} --format r32 --layers height",
                           tempfile.mkdtemp(dir=".") + "/")
        return tile_set.tiles("height")[0, 0], tile_set.manifest["range"]

    for options, (heights, (low, high)) in zip(extremes(), in_parallel(bake, extremes())):
        assert low <= heights.min() < heights.max() <= high, options


@pytest.mark.parametrize("options", [
    "--macro 16x16 --macro-cell 64 --beach-width 500", "--macro 16x16 --macro-cell 268435456",
    "--macro 16x16 --land 0", "--macro 16x16 --land 1", "--macro 8192x16 --macro-cell 524288",
    "--macro 16x8192 --macro-cell 64.000001"])
def test_extreme_worlds_are_finite_at_extreme_steps_and_places(terrain, options):
    world = f"tiles --terrain {terrain} {options} --format r32 --layers height,distance,shade --size 9"
    for i, grid in enumerate(["--step 0.001 --detail 0.0001", "--step 1e7", "--step 64 --center 999999999000,0"]):
        tile_set = TileSet(f"{world} {grid}", f"set{i}")
        assert np.isfinite([tile_set.tiles(layer)[0, 0] for layer in ("height", "distance")]).all(), grid


@pytest.mark.parametrize("seed", [0, 42])
def test_the_default_range_spans_at_most_8192_m_and_no_summit_is_cut_off(terrain, seed):
    command = f"continents --terrain {terrain} --seed {seed} --layer height"
    messages = run(f"{command} -o a.png -o a.r32").stderr
    low, high = map(float, re.search(r"--range (\S+),(\S+)", messages).groups())
    heights = np.fromfile("a.r32", "<f4")
    assert high - low <= 8192 and "clipped" not in messages
    # Heights that were clamped to the range would meet its ends.
    assert low < heights.min() < -500 and 2000 < heights.max() < high


def test_the_first_bake_of_every_seed_has_land_relief_and_the_sea_nearby(terrain):
    step, side = 256, 2 * 118 + 1
    east, south = np.meshgrid(*[(np.arange(side) - side // 2) * step] * 2)
    first = (east >= 0) & (east <= 4096) & (south >= 0) & (south <= 4096)

    def survey(seed):
        heights = floats(f"tiles --terrain {terrain} --seed {seed} {square(0, 0, side, step)} --threads 1", side)
        # A pond is not the sea: this water runs to the edge of the view.
        labels, _ = ndimage.label(heights <= 0)
        sea = (labels > 0) & np.isin(labels, [labels[0], labels[-1], labels[:, 0], labels[:, -1]])
        return ((heights[first] > 0).mean(), np.ptp(heights[first].clip(0)),
                np.hypot(east, south)[sea].min(initial=np.inf))

    # Earthlike hills are lower at so coarse a detail. test_earthlike.py measures them at a fine one.
    least_relief = 250 if terrain == "earthlike" else 300
    seeds = [0, -1, "island", 2**64 - 1, *range(1, 7 if terrain == "earthlike" else 47)]
    for seed, (land, relief, to_sea) in zip(seeds, in_parallel(survey, seeds)):
        assert land >= 0.6 and relief >= least_relief and to_sea <= 30000, (seed, land, relief, to_sea)
