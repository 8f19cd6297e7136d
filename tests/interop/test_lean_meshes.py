"""Khronos's validator, assimp, ADMesh and Blender accept lean meshes, and find the same ground in them."""
import json
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from baker import FAR, SMALL_MATRIX, TileSet, floats, run
from consumers import HERE, MODULES, call
from meshes import heights_of, read_model, read_stl

WORLD = f"tiles --seed 42 {SMALL_MATRIX}"
LAKE_AND_RIVERS = f"{WORLD} --terrain earthlike --center 0,0 --size 257 --step 64"
GROUND = f"{WORLD} --rect -1024,-512,2048,2048 --step 32"

IN_BLENDER = """
import json, numpy, bpy
numpy.bool = bool  # which the glTF importer of Blender 3.4 expects, and NumPy 1.24 lacks
bpy.ops.wm.read_factory_settings(use_empty=True)
for entry in json.load(open("set/manifest.json"))["files"]:
    if entry["layer"] == "height":
        importer = bpy.ops.import_scene.gltf if entry["path"].endswith("glb") else bpy.ops.wm.obj_import
        importer(filepath="set/" + entry["path"])
bpy.context.view_layer.update()
json.dump({"points": [list(thing.matrix_world @ vertex.co) for thing in bpy.data.objects
                      for vertex in thing.data.vertices],
           "images": [list(image.size) for image in bpy.data.images]}, open("found.json", "w"))
"""


@pytest.mark.parametrize("command", [
    f"{WORLD} --size 2 --texture-size 2", f"{WORLD} --size 257x700 --step 16 --mesh-error 0 --mesh-lods 1",
    f"{WORLD} --size 33 --step 0.1 --center {FAR},0 --mesh-error 0.01 --mesh-skirt 1 --texture-size 64",
    f"{WORLD} --size 31x7 --grid cell --step 9000 --mesh-triangles 16 --mesh-lods 6",
    f"{LAKE_AND_RIVERS} --mesh-triangles 9000 --texture-size 1k --mesh-lods 1",
    "tiles --map fjord --seed 3 --size 129 --mesh-error 2", "noise --size 64 --mesh-error 0.01"])
def test_the_gltf_validator_has_nothing_to_say(command):
    for path in json.loads(run(f"{command} --json -o a.glb").stdout)["files"]:
        said = call("node", HERE / "validate_gltf.js", path, env={**os.environ, "NODE_PATH": str(MODULES)})
        report = json.loads(said)
        assert [each for each in report["issues"]["messages"] if each["code"] != "IMAGE_NPOT_DIMENSIONS"] == []
        assert report["info"]["totalTriangleCount"] == read_model(path).triangle_count()


@pytest.mark.parametrize("kind", ["glb", "obj", "stl"])
def test_assimp_finds_the_ground_within_its_error(kind):
    """It writes what it has read as stl, in the axes of the file."""
    run(f"{GROUND} --mesh-error 5 -o a.{kind}")
    call("assimp", "export", f"a.{kind}", "copy.stl", "-fstlb", "--pretransform-vertices")
    copy = read_stl(Path("copy.stl").read_bytes(), (0, 0)).ground
    copy.points = copy.points + (-1024, 0, -512) if kind == "stl" else copy.points[:, [0, 2, 1]] * (1, -1, 1)
    assert 4 < np.abs(heights_of(copy, (-1024, -512), 32, (65, 65)) - floats(GROUND, 65)).max() <= 5


@pytest.mark.parametrize("kind, meshes, texture", [("glb", 2, "*1"), ("obj", 2, "a.color.png"), ("stl", 1, "")])
def test_assimp_finds_the_water_and_the_textures(kind, meshes, texture):
    run(f"{LAKE_AND_RIVERS} --mesh-triangles 9000 -o a.{kind}")
    said = call("assimp", "info", f"a.{kind}")
    counts = {name: int(count) for name, count in re.findall(r"^(Meshes|Faces): +(\d+)", said, re.MULTILINE)}
    assert counts == {"Meshes": meshes, "Faces": read_model(f"a.{kind}").triangle_count()}
    assert f"'{texture}'" in said or not texture


@pytest.mark.parametrize("options", ["--size 2", "--size 300x40 --step 0.3", "--size 513 --step 8 --mesh-error 2",
                                     "--size 129 --step 4000 --sea flat --mesh-triangles 5000"])
def test_admesh_has_nothing_to_mend(options):
    run(f"{WORLD} {options} -o a.stl")
    counts = dict(re.findall(r"^(\w[\w ]*?) *: +(\d+)", call("admesh", "a.stl"), re.MULTILINE))
    assert counts["Number of parts"] == "1"
    for fault in ("Total disconnected facets", "Degenerate facets", "Edges fixed", "Facets removed", "Facets added",
                  "Facets reversed", "Backwards edges", "Normals fixed"):
        assert counts[fault] == "0", fault


@pytest.mark.skipif(not shutil.which("blender"), reason="blender is not installed")
@pytest.mark.parametrize("kind, images", [("glb", 8), ("obj", 4)])
def test_blender_puts_every_vertex_on_the_ground(kind, images):
    TileSet(f"{GROUND} --engine blender --format {kind} --tile-size 33 --mesh-error 5 --texture-size 64")
    call("blender", "--background", "--python-exit-code", "1", "--python-expr", IN_BLENDER)
    found = json.loads(Path("found.json").read_text())
    east, north, up = np.transpose(found["points"])
    cols, rows = (east + 1024) / 32, (512 - north) / 32
    assert found["images"] == [[64, 64]] * images and np.ptp(cols) == pytest.approx(64)
    assert np.allclose([cols, rows], np.round([cols, rows]), atol=1e-4)
    assert np.abs(up - floats(GROUND, 65)[np.round(rows).astype(int), np.round(cols).astype(int)]).max() < 0.001
