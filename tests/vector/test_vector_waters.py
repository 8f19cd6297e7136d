"""The shoreline, lakes and rivers, held to the rasters of the same ground."""
import numpy as np
import pytest
from osgeo import ogr
from scipy import ndimage

from baker import SMALL_MATRIX, SMALL_WIDTH, THOROUGH, find, lake_shore, run
from vectors import Scene, geometries, loose_ends, places, read_geojson

SEEDS = range(1, 9) if THOROUGH else [42]
WATERS = "height,water,water-level,current,lakes,rivers"
INNER = np.s_[1:-1, 1:-1]  # an outline passes through the samples on a tile's edge


def new_land(seed=42):
    return f"tiles --terrain earthlike --seed {seed} {SMALL_MATRIX} --moisture 0.3 --lakes 1"


def signed_area(ring):
    """Above 0 if it runs counterclockwise on a map."""
    x, y = (ring[:, :2] - ring[0, :2]).T
    return (x[1:] @ y[:-1] - x[:-1] @ y[1:]) / 2


@pytest.mark.parametrize("terrain, kind, step", [("eroded", "cliff", 1), ("eroded", "island", 64),
                                                 *([("earthlike", "beach", 16)] if THOROUGH else [])])
def test_the_shoreline_parts_land_from_sea(terrain, kind, step):
    world = f"tiles --terrain {terrain} --seed 42 {SMALL_MATRIX}"
    scene = Scene(world, *find(world, kind)[0], step, "height,shoreline", cells=400)
    land, lines = scene.raster("height") > 0, scene.features("shoreline")
    assert all(scene.on_edge(line.line[0]) and scene.on_edge(line.line[-1]) or (line.line[0] == line.line[-1]).all()
               for line in lines)
    # There is one vertex between each land sample and each sea sample beside it, and the land is on the left.
    crossed = set()
    for line in lines:
        at = (line.line[:, :2] - scene.corner) / step
        for here, way in zip(at, np.vstack([np.diff(at, axis=0), at[-1] - at[-2]])):
            ends = [np.floor(here).astype(int), np.ceil(here).astype(int)]
            ashore, at_sea = sorted(ends, key=lambda end: not land[end[1], end[0]])
            assert land[ashore[1], ashore[0]] and not land[at_sea[1], at_sea[0]] and np.cross(way, ashore - here) < 0
            crossed.add(tuple(here))
    assert len(crossed) == np.diff(land, axis=0).sum() + np.diff(land, axis=1).sum() > 100
    assert not places(lines)[:, 2].any()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("step", [2, 16, 128] if THOROUGH else [2, 64])
def test_rasterising_the_lakes_gives_those_of_the_water_layer(seed, step):
    scene = Scene(new_land(seed), *lake_shore(new_land(seed)), step, WATERS)
    lakes, levels = scene.features("lakes"), scene.burn("lakes", "level")
    burnt, still = levels[INNER] > 0, scene.still_water()[INNER]
    assert burnt.sum() > 20 and scene.raster("water")[INNER][burnt].min() >= 128 and not (burnt & ~still).any()
    assert np.abs(levels - scene.raster("water-level"))[INNER][burnt].max() < 0.001
    # What is left is puddles of one sample, and rivers at the level of the sea.
    left = np.where(still & ~burnt & (scene.raster("water-level")[INNER] > 0.06), scene.raster("water-level")[INNER], 0)
    assert not ((left[1:] == left[:-1]) & (left[1:] > 0)).any()
    assert all(shape.IsValid() for shape in geometries("scene/lakes_x0_y0.geojson"))
    depths = scene.raster("water-level") - scene.raster("height")
    assert max(lake["depth"] for lake in lakes) == pytest.approx(depths[scene.still_water()].max(), abs=0.001)
    for lake in lakes:
        assert signed_area(lake.parts[0]) > 0 and all(signed_area(hole) < 0 for hole in lake.parts[1:])
        assert (places([lake])[:, 2] == lake["level"]).all() and lake["depth"] >= 0


def test_a_tile_within_a_lake_is_one_square():
    x, y = find(new_land(), "lake")[0]
    run(f"{new_land()} --rect {x - 0.3},{y},3,2 --layer lakes -o a.geojson")
    lake, = read_geojson("a.geojson")
    assert signed_area(lake.line) == pytest.approx(6) and len(lake.line) == 5


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("step", [1, 8, 64, 512] if THOROUGH else [1, 32])
def test_rivers_run_down_the_middle_of_the_water_and_join(seed, step):
    scene = Scene(new_land(seed), 2048, 2048, step, WATERS, cells=1024 if step == 1 else 512)
    if not scene.features("rivers"):
        scene = Scene(new_land(seed), *find(new_land(seed), "river")[0], step, WATERS)
    rivers = scene.features("rivers")
    at = places(rivers)
    assert not loose_ends(scene, rivers) and (scene.at("water", at) >= 128).mean() > 0.999
    falls = np.concatenate([-np.diff(river.line[:, 2]) for river in rivers])
    assert (falls < -0.001).mean() < 0.002
    risen = np.concatenate([river.line[1:] for river in rivers])[falls < -0.001]
    assert (risen[:, 2] > 0.06).all(), "only the lake of another stream may lift it"
    # The level lies within those of the wet samples around, give or take the fall of one.
    wet = scene.raster("water") >= 128
    level = scene.raster("water-level")
    where = tuple(np.round((at[:, 1::-1] - scene.corner[::-1]) / step).astype(int).T)
    low = ndimage.minimum_filter(np.where(wet, level, np.inf), 3)[where]
    high = ndimage.maximum_filter(np.where(wet, level, -np.inf), 3)[where]
    assert ((at[:, 2] > low - 0.02 * step) & (at[:, 2] < high + 0.02 * step)).mean() > 0.97

    # Every flowing sample lies within its river's half-width of a line.
    drawn = np.zeros(wet.shape, bool)
    rows, cols = np.indices(wet.shape)
    for river in rivers:
        line, widths = (river.line[:, :2] - scene.corner) / step, np.maximum(np.array(river["widths"]) / step, 1.5)
        for a, b, width in zip(line, line[1:], np.maximum(widths[1:], widths[:-1])):
            first, last = np.maximum([np.minimum(a, b) - width, np.maximum(a, b) + width + 1], 0).astype(int)
            box = np.s_[first[1]:last[1], first[0]:last[0]]
            offsets = np.dstack([cols[box], rows[box]]) - a
            t = np.clip(offsets @ (b - a) / ((b - a) @ (b - a)), 0, 1)
            drawn[box] |= np.linalg.norm(offsets - t[..., None] * (b - a), axis=2) < 0.55 * width + 0.01
    margin = int(max(river["width"] for river in rivers) / step) + 2
    flowing = (scene.raster("current")[..., 2] > 0) & (level > 0)
    assert (flowing & ~drawn)[margin:-margin, margin:-margin].sum() <= 0.001 * flowing.sum()

    areas = {river["id"]: river["area"] for river in rivers}
    assert all(areas.get(river["into"], np.inf) >= river["area"] > 0 for river in rivers)


def test_rivers_keep_their_ids_at_every_detail_and_around_the_world():
    def rivers(x, step):
        run(f"{new_land()} --rect {x - 2048},-2048,8192,8192 --step {step} --layer rivers -o a.geojson")
        return read_geojson("a.geojson")

    def network(features):
        return {(river["id"], river["into"], river["area"]) for river in features if river["mouth"] == "river"}

    coarse, fine, far = rivers(0, 64), rivers(0, 8), rivers(-1000 * SMALL_WIDTH, 64)
    assert len(network(coarse)) > 3 and len(network(coarse) - network(fine)) <= len(network(coarse)) / 10
    assert network(far) == network(coarse)
    assert places(far) + (1000 * SMALL_WIDTH, 0, 0) == pytest.approx(places(coarse), abs=1e-5)


def test_tiles_cut_lakes_into_valid_pieces_of_the_same_area():
    x, y = lake_shore(new_land())
    command = f"{new_land()} --rect {x - 700.25},{y - 699.5},1400,1400 --step 7 --detail 4 --layer lakes"
    run(f"{command} -o whole.geojson")
    run(f"{command} --tile-size 26 -o set")
    pieces = [shape for i in range(64) for shape in geometries(f"set/lakes_x{i % 8}_y{i // 8}.geojson")]
    union, whole = ogr.Geometry(ogr.wkbMultiPolygon), ogr.Geometry(ogr.wkbMultiPolygon)
    for shapes, group in (pieces, union), (geometries("whole.geojson"), whole):
        for shape in shapes:
            assert shape.IsValid()
            group.AddGeometry(shape)
    assert len(pieces) > 2 and union.Area() == pytest.approx(whole.Area(), rel=1e-7)
    assert union.UnionCascaded().SymDifference(whole).Area() < 0.01
