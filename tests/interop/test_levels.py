"""Blender imports a whole level with our script, and GDAL reads one."""
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import spatial

from baker import ROOT, SMALL_MATRIX, TileSet, lake_shore
from consumers import call
from pictures import hills, save
from vectors import POINTS, Scene, features_of, places

WORLD = f"tiles --terrain earthlike --seed 42 {SMALL_MATRIX} --moisture 0.3 --lakes 1"

# Lists the instances, and drops a ray on each of them and on each place in rays.json.
IN_BLENDER = """
import json, bpy
from mathutils.bvhtree import BVHTree
graph = bpy.context.evaluated_depsgraph_get()
instances = [(thing.object.name, *thing.matrix_world.translation, thing.matrix_world.to_scale().z)
             for thing in graph.object_instances if thing.is_instance]
def tops(names, points):
    trees = [BVHTree.FromPolygons([thing.matrix_world @ vertex.co for vertex in thing.data.vertices],
                                  [face.vertices for face in thing.data.polygons])
             for thing in bpy.data.objects if thing.name.startswith(names)]
    hits = ([tree.ray_cast((x, y, 9000), (0, 0, -1))[0] for tree in trees] for x, y in points)
    return [max((hit.z for hit in some if hit), default=-1) for some in hits]
json.dump({"instances": instances, "ground": tops("terrain", [thing[1:3] for thing in instances]),
           "water": tops(("water", "lakes", "rivers"), json.load(open("rays.json")))}, open("found.json", "w"))
"""


@pytest.mark.parametrize("options", ["--vector-format csv", "--vector-format geojson", "--mesh-error 0.1"])
def test_blender_imports_the_ground_the_water_and_the_trees(options):
    scene = Scene(WORLD, *lake_shore(WORLD), 2, "height,water-level,water-depth,trees,rocks", cells=384)
    TileSet(f"{scene.command} --engine blender --tile-size 193 --layers height,trees,rocks,lakes,rivers {options}")
    wet = np.argwhere(scene.raster("water-depth")[1:-1, 1:-1] > 0.2)[::37, ::-1] * 2 + 2 + scene.corner
    Path("rays.json").write_text(json.dumps((wet * (1, -1)).tolist()))
    blender = "blender", "--background", "--python-exit-code", "1"
    call(*blender, "--python", ROOT / "examples/blender_level.py", "--", "set", "level.blend")
    call(*blender, Path("level.blend").resolve(), "--python-expr", IN_BLENDER)
    found = json.loads(Path("found.json").read_text())

    baked = [point for layer in POINTS for point in scene.features(layer)]
    kinds, *numbers = zip(*found["instances"])
    feet, sizes = np.transpose(numbers[:3]) * (1, -1, 1), np.array(numbers[3])
    distances, nearest = spatial.cKDTree(places(baked)).query(feet)
    assert len(feet) == len(baked) == len(set(nearest)) > 500 and distances.max() < 0.02
    assert list(kinds) == [baked[i]["kind"] for i in nearest]
    assert sizes == pytest.approx([baked[i]["size"] for i in nearest], abs=0.02)
    assert np.percentile(np.abs(found["ground"] - feet[:, 2]), 99) < 0.15
    assert len(wet) > 100 and np.percentile(np.abs(found["water"] - scene.at("water-level", wet)), 97) < 0.15


@pytest.mark.parametrize("land", [f"--recipe {ROOT}/examples/level.ini",
                                  "--from hills.r32 --from-step 64 --erode auto"])
def test_gdal_reads_a_level_with_edits_and_an_eroded_import(land):
    save("hills.r32", hills(65, 65))
    layers = "roads", "rivers", "lakes", "shoreline", "trees", "rocks"
    tiles = TileSet(f"tiles {land} --step 16 --tile-size 257 --engine gis --layers height,{','.join(layers)}")
    counts = {layer: len(features_of(tiles, layer)) for layer in layers}
    assert counts["rivers"] and counts["trees"] and bool(counts["roads"]) == ("level.ini" in land)
    for layer, count in counts.items():
        assert f"Feature Count: {count}\n" in call("ogrinfo", "-so", "-al", f"set/{layer}_x0_y0.geojson")
    assert "Size is 257, 257" in call("gdalinfo", "set/height_x0_y0.tif")
