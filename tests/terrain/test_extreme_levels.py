"""The keys of maps, eroded imports, edits, scatter and meshes, at their ends.

Each set of keys gives finite ground that agrees with the next coarser detail, or is refused in one line. A few seeded
sets are tried; with TB_THOROUGH=1 more are, and each key alone.
"""
import json
import random
import re
import resource
from pathlib import Path

import numpy as np
import pytest

from baker import SMALL_MATRIX, THOROUGH, read, run
from details import misfit
from golden import MAPS
from meshes import read_model
from pictures import hills, save

pytestmark = pytest.mark.heavy

SIDE = 129
LAND = {"lakes": (0, 1), "glaciation": (0, 1), "volcanoes": (0, 1), "dunes": (0, 1), "tree-density": (0, 4),
        "rock-density": (0, 4)}
ORDER = {"map-size": (512, 65536), "summit": (1, 20000), "flat": (0, 1)}
IMPORT = {"erode": (4, 16384), "erode-strength": (0, 2), "from-step": (4, 500)}
MESH = {"mesh-lods": (0, 6), "texture-size": (2, 512), "mesh-skirt": (0, 1e6)}
LEANNESS = ("mesh-error 0", "mesh-error 1e6", "mesh-triangles 16", "mesh-triangles 1000000000")

# The usual form of each edit about 0,0, and the ends of its values. Those of a height are the ends of the usual range.
HEIGHT = (-2000, 6000)
EDITS = {
    "peak 0,0": ({"radius": 300, "height": 2500}, {"radius": (25, 20000), "height": HEIGHT}),
    "ridge -200,0 200,50": ({"radius": 200, "height": 2500}, {"radius": (25, 20000), "height": HEIGHT}),
    "plain 0,0": ({"radius": 200}, {"radius": (25, 20000), "height": HEIGHT}),
    "lake 0,0": ({"radius": 150}, {"radius": (25, 20000), "level": (1, 6000), "depth": (0.1, 2000)}),
    "river -200,0 200,50": ({}, {"width": (0.5, 2000)}),
    "pad 0,0": ({"radius": 50}, {"radius": (1, 5000), "height": HEIGHT}),
    "road -200,0 200,50": ({"grade": 0.5}, {"width": (0.5, 100), "grade": (0.001, 1), "route": ("auto", "exact")}),
}


def pushes(ends, seed, sets):
    chance = random.Random(seed)
    for _ in range(sets):
        yield {key: chance.choice(pair) for key, pair in ends.items() if chance.random() < 0.7}
    if THOROUGH:
        yield from ({key: end} for key, pair in ends.items() for end in pair)


def spelled(keys):
    return " ".join(f"--{key} {value}" for key, value in keys.items())


def refusal_of(world, x, y, detail, *more):
    """Bakes two details about a place and judges them. Gives None, or the message that refused them."""
    reach = SIDE // 2 * detail
    result = run(f"tiles {world} --rect {x - reach},{y - reach},{2 * reach},{2 * reach} --step {detail} --levels 1 "
                 f"--tile-size {SIDE} --format r32 --layers height,water-level,trees,rocks,rivers,lakes,roads "
                 "--threads 1 --force -q -o set", *more, status=None, limits={resource.RLIMIT_AS: 2 << 30})
    if result.returncode:
        assert result.returncode == 2 and result.stderr.count("\n") == 1, (world, more, result.stderr)
        return result.stderr
    assert all(np.isfinite(read(path, SIDE)).all() for path in Path("set").rglob("*.r32")), (world, more)
    for path in Path("set").rglob("*.geojson"):
        json.loads(path.read_text(), parse_constant=pytest.fail)
    fine = read("set/height_x0_y0.r32", SIDE)[::2, ::2]
    coarse = read("set/L1/height_x0_y0.r32", SIDE)[:len(fine), :len(fine)]
    off = misfit(fine, coarse, 3)[np.minimum(fine, coarse)[3:-3, 3:-3] > 0]
    assert off.size == 0 or (off.mean() < 0.25 * detail and np.percentile(off, 99) < 5 * detail), (world, more, detail)
    return None


@pytest.mark.parametrize("kind, keys", [
    (kind, keys) for kind in (MAPS if THOROUGH else ["volcano"])
    for keys in pushes({**ORDER, **LAND} if kind == "volcano" else ORDER, kind, 2 if THOROUGH else 1)], ids=str)
def test_a_map_or_the_nearest_that_is_offered(kind, keys):
    middle, detail = keys.get("map-size", 4096) // 2, random.Random(str(keys)).choice((1, 4))
    for _ in range(3):
        message = refusal_of(f"--map {kind} --seed 1 {spelled(keys)}", middle, middle, detail)
        if not message:
            return
        keys = {**keys, **dict(re.findall(r"--(summit|flat) (\S+)", message))}
    pytest.fail(message)


@pytest.mark.parametrize("keys", pushes({**IMPORT, **LAND}, 1, 20 if THOROUGH else 3), ids=str)
def test_an_eroded_import(keys):
    keys = {"erode": "auto", "from-step": 30, **keys}
    save("a.r32", hills(40, 40) * np.float32(keys["from-step"] / 30))
    middle = 20 * keys["from-step"]
    for detail in 1, 8:
        assert not refusal_of(f"--from a.r32 {spelled(keys)}", middle, middle, detail)


@pytest.mark.parametrize("keys", pushes(LAND, 1, 10 if THOROUGH else 1), ids=str)
def test_a_planet(keys):
    for detail in 1, 8:
        assert not refusal_of(f"--terrain earthlike --seed 42 {SMALL_MATRIX} {spelled(keys)}", 0, 0, detail)


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit(edit):
    """The ground is a mountainside that the seed hardly changes."""
    save("a.r32", hills(40, 40) + np.float32(2000))
    usual, ends = EDITS[edit]
    refusals = []
    for values in {}, *pushes(ends, edit, 4 if THOROUGH else 1):
        text = " ".join([edit, *(f"{name}={value}" for name, value in {**usual, **values}.items())])
        refusals.append(refusal_of("--from a.r32 --from-step 100 --from-origin -2000,-2000 --erode auto", 0, 0, 4,
                                   "--edit", text))
        assert refusals[-1] is None or edit.split()[0] in refusals[-1]
    assert None in refusals


@pytest.mark.parametrize("kind", ["glb", "obj", "stl"])
@pytest.mark.parametrize("leanness", LEANNESS)
def test_a_mesh(kind, leanness):
    save("a.r32", hills(33, 33) - np.float32(300))
    for keys in pushes({"mesh-base": (-1e9, -1000)} if kind == "stl" else MESH, kind + leanness, 1):
        run(f"tiles --from a.r32 --from-step 8 --{leanness} {spelled(keys)} -o a.{kind}")
        for path in Path().glob(f"*.{kind}"):
            ground = read_model(path).ground
            assert len(ground.triangles) > 1 and np.isfinite(ground.points).all() and np.isfinite(ground.normals).all()
            path.unlink()
