"""Outside its reach an edit changes no bit, and baking again makes only the tiles within it."""
import itertools
import json
import math
import os
import random
import shutil
from pathlib import Path

import numpy as np
import pytest

from baker import (SMALL_MATRIX, SMALL_WIDTH, TERRAINS, THOROUGH, TileSet, assert_same, find, floats,
                   instruction_sets, needs_plain_build, run, shore_on_meridian, snapshot)
from library import World, recipe_of
from vectors import VECTOR_LAYERS, read_geojson

SIDE, STEP, CELLS = 768, 2, 96  # metres, metres, and of a tile


def near(rng, x, y, spread):
    return f"{x + rng.uniform(-spread, spread):.2f},{y + rng.uniform(-spread, spread):.2f}"


def pad(rng, x, y):
    if rng.random() < 0.5:
        return f"pad {near(rng, x, y, 15)} radius={rng.randint(3, 40)}"
    return "pad " + " ".join(near(rng, x + 30 * math.cos(turn), y + 30 * math.sin(turn), 12) for turn in (0, 2, 4))


def road(rng, x, y):
    east, south = 110 * math.cos(turn := rng.uniform(0, 7)), 110 * math.sin(turn)
    return (f"road {near(rng, x - east, y - south, 20)} {near(rng, x + east, y + south, 20)} "
            f"width={rng.randint(2, 9)} grade=0.3 route={rng.choice(['auto', 'exact'])}")


def mountain(rng, x, y):
    radius = rng.randint(25, 70)
    values = f"radius={radius} height={rng.randint(20, 150)}"
    place = rng.choice([f"peak {near(rng, x, y, 30)}", f"ridge {near(rng, x, y, 60)} {near(rng, x, y, 60)}"])
    return f"{place} {values}"


def hollow(rng, x, y):
    place = rng.choice([f"{near(rng, x, y, 30)} radius={rng.randint(25, 70)}", " ".join(
        near(rng, x + 75 * math.cos(turn), y + 75 * math.sin(turn), 12) for turn in (0, 1.5, 3, 4.6))])
    return f"{rng.choice(['plain', 'lake'])} {place}"


def river(rng, x, y):
    return f"river {near(rng, x, y, 150)} {near(rng, x, y, 150)} width={rng.randint(2, 12)}"


# A maker gives an edit near a place, which changes the ground there. For a new kind, add one to each terrain that
# takes it.
MAKERS = {"eroded": (pad, road), "earthlike": (pad, road, mountain, mountain, hollow, hollow, river)}

PLACES = {
    "inland": lambda world: (1900, 1400),
    "shore": lambda world: find(world, "beach")[0],
    "wrap": lambda world: shore_on_meridian(world, SMALL_WIDTH // 2),
    "river": lambda world: find(world, "river")[0],
}


def recipe(edits):
    Path("edits.ini").write_text("".join(f"edit = {edit}\n" for edit in edits))
    return "--recipe edits.ini"


def reaches(command, edits):
    """None if a road or a river has no way, or a peak is lower than the land."""
    result = run(f"{command} {recipe(edits)} --dry-run --json", status=None)
    assert result.returncode == 0 or any(word in result.stderr for word in ("road", "river", "hollow")), result.stderr
    return None if result.returncode else json.loads(result.stdout).get("edits", [])


def draw_change(rng, command, makers, x, y):
    """Two lists that differ in one edit, which is added or replaced, and its reach in each that has it."""
    def draw():
        # Some go by the name of the world's next copy. All lie at one corner of four tiles, and so overlap.
        return rng.choice(makers)(rng, x + rng.choice([0, 0, SMALL_WIDTH]) + rng.uniform(-50, 50), y)

    for _ in range(40):
        others, place = [draw() for _ in range(rng.randint(0, 3))], rng.randint(0, 3)
        lists = [others[:place] + changed + others[place:] for changed in ([draw()][:rng.randint(0, 1)], [draw()])]
        found = [reaches(command, edits) for edits in lists]
        if None not in found:
            return *lists, [each[min(place, len(others))] for each in found if len(each) > len(others)]
    raise AssertionError("no road had a way")


def within(rects, xs, ys):
    """For each of some rows and columns of spans, whether it touches a rectangle or a copy of one."""
    touched = np.zeros((len(ys), len(xs)), bool)
    for x, y, width, height in rects:
        touched |= np.outer([end >= y and start <= y + height for start, end in ys],
                            [(end - x) % SMALL_WIDTH <= width + end - start for start, end in xs])
    return touched


def rewritten(command, directory="set"):
    """Bakes a set again, and gives it with the entries of the files that were replaced."""
    for path in Path(directory).rglob("*"):
        os.utime(path, (0, 0))
    tiles = TileSet(command, directory)
    return tiles, [entry for entry in tiles.files if (tiles.directory / entry["path"]).stat().st_mtime]


@pytest.mark.parametrize("terrain, place, case", itertools.product(MAKERS, PLACES, range(8)) if THOROUGH else [
    ("eroded", "shore", 0), ("eroded", "wrap", 0), ("earthlike", "river", 1), ("earthlike", "wrap", 2)])
def test_a_change_stays_within_its_reach(terrain, place, case):
    rng = random.Random(f"{terrain} {place} {case}")
    world = f"tiles --terrain {terrain} --seed 42 {SMALL_MATRIX}"
    x, y = PLACES[place](world)
    others = sorted({*TERRAINS[terrain].layers, "forest", "road", *VECTOR_LAYERS}
                    - {"height", *(["lakes", "rivers"] if terrain == "eroded" else [])})
    layers = ["height", *(others if THOROUGH else rng.sample(others, 7))]
    west, north = x - SIDE // 2, y - SIDE // 2
    command = (f"{world} --rect {west},{north},{SIDE},{SIDE} --step {STEP} --tile-size {CELLS + 1} --format r32 "
               f"--layers {','.join(layers)}")
    old, new, changed = draw_change(rng, command, MAKERS[terrain], x, y)
    before = TileSet(f"{command} {recipe(old)}", "before")
    shutil.copytree("before", "set")
    after, again = rewritten(f"{command} {recipe(new)}")
    TileSet(f"{command} {recipe(new)}", "fresh")
    assert snapshot("set") == snapshot("fresh")
    assert before.digests() != after.digests() or THOROUGH, "among many cases, another edit may hide it"

    rects = [edit["reach"] for edit in changed]
    for entry in again:
        corner = west + entry["x"] * CELLS * STEP, north + entry["y"] * CELLS * STEP
        assert within(rects, *([(start, start + CELLS * STEP)] for start in corner)).all(), entry
        if not entry["path"].endswith("geojson"):
            outside = ~within(rects, *([(start + i * STEP,) * 2 for i in range(CELLS + 1)] for start in corner))
            assert np.array_equal(before.read(entry)[outside], after.read(entry)[outside]), entry


def test_a_pad_and_a_road_reach_little_further_than_their_slopes():
    command = f"tiles --seed 42 {SMALL_MATRIX} --rect 1500,1000,800,800"
    plain = floats(command, 801)
    for edit in "pad 1900,1400 radius=30", "road 1800,1350 2000,1450 grade=0.3":
        (x, y, width, height), = (each["reach"] for each in reaches(command, [edit]))
        rows, cols = np.nonzero(floats(f"{command} {recipe([edit])}", 801) != plain)
        slack = [cols.min() + 1500 - x, rows.min() + 1000 - y, x + width - 1500 - cols.max(),
                 y + height - 1000 - rows.max()]
        assert 0 < min(slack) and max(slack) < 90


SET = "tiles --from ground.r32 --from-step 32 --rect 0,0,2048,2048 --step 4 --tile-size 65 --layers height,road,roads"
TOWN, FARM, LANE = "pad 300,300 radius=30", "pad 1680,1680 radius=20", "road 300,300 900,300 route=exact"


@pytest.fixture(autouse=True)
def sloping_ground():
    np.add.outer(np.linspace(20, 90, 65), np.linspace(0, 30, 65)).astype("<f4").tofile("ground.r32")


def tiles_of(entries):
    return {(entry["level"], entry["x"], entry["y"]) for entry in entries}


def test_only_the_tiles_of_a_changed_edit_are_baked_again():
    TileSet(f"{SET} --levels 1")
    assert tiles_of(rewritten(f"{SET} --levels 1 {recipe([FARM])}")[1]) == {(0, 6, 6), (1, 3, 3)}
    assert not rewritten(f"{SET} --levels 1 {recipe([FARM])}")[1]
    rewritten(f"{SET} {recipe([FARM, TOWN, LANE])}")
    # The road keeps its id when an edit before it goes, and the order of edits that lie apart means nothing.
    assert not rewritten(f"{SET} {recipe([TOWN, LANE, FARM])}")[1]
    assert tiles_of(rewritten(f"{SET} {recipe([TOWN, LANE])}")[1]) == {(0, 6, 6)}
    TileSet(f"{SET} {recipe([TOWN, LANE])}", "fresh")
    assert snapshot("set") == snapshot("fresh")


@pytest.mark.parametrize("case", range(12) if THOROUGH else [0])
def test_only_the_rivers_that_an_edit_may_change_are_baked_again(case):
    world = f"tiles --terrain earthlike --seed {42 + case} {SMALL_MATRIX}"
    command = f"{world} --rect -14336,-14336,32768,32768 --step 32 --tile-size 65 --layers rivers"
    TileSet(command)
    features = [each for path in sorted(Path("set").glob("*.geojson")) for each in read_geojson(path)]
    tributaries = [each for each in features if each.properties["into"] and 2e6 < each.properties["area"] < 3e7]
    mouths = [each.line[-1] for each in tributaries if each.line[-1, 0] % 2048 and each.line[-1, 1] % 2048]
    x, y, _ = random.Random(case).choice(mouths)
    edits = [f"lake {x:.0f},{y:.0f} radius=1200"]
    tiles, again = rewritten(f"{command} {recipe(edits)}")
    TileSet(f"{command} {recipe(edits)}", "fresh")
    assert snapshot("set") == snapshot("fresh") and (0 < len(again) < len(tiles.files) or THOROUGH)
    rects = [edit["reach"] for edit in reaches(command, edits)]
    for entry in again:
        assert within(rects, *([(2048 * entry[axis] - 14336, 2048 * entry[axis] - 12288)] for axis in "xy")).all()


def test_a_road_is_baked_again_when_a_pad_moves_it():
    height = reaches(SET, [TOWN])[0]["height"]
    TileSet(f"{SET} {recipe([TOWN, LANE])}")
    raised = [f"{TOWN} height={height + 70:.0f}", LANE]
    town = reaches(SET, raised)[0]
    assert sum(town["own_reach"][::2]) < 768 < sum(town["reach"][::2])
    assert (0, 3, 1) in tiles_of(rewritten(f"{SET} {recipe(raised)}")[1])
    TileSet(f"{SET} {recipe(raised)}", "fresh")
    assert snapshot("set") == snapshot("fresh")


@pytest.mark.parametrize("damage", [lambda manifest: manifest.pop("footprints"),
                                    lambda manifest: manifest["footprints"][0].update(rect_um=[0, 0, 1, 1])])
def test_damaged_footprints_hide_no_old_edit(damage):
    manifest = TileSet(f"{SET} {recipe([FARM])}").manifest
    damage(manifest)
    Path("set/manifest.json").write_text(json.dumps(manifest))
    assert TileSet(SET).digests() == TileSet(SET, "fresh").digests()


def test_a_long_list_comes_out_as_if_solved_in_order():
    """Far pads make the list long enough to be solved from north to south first. The tall pads' slopes defeat that."""
    rng = random.Random(3)
    edits = [f"pad {near(rng, 1000, 1000, 450)} radius=20{' height=200' * (i % 3 == 0)}" for i in range(15)]
    far = [f"pad {9000 + 500 * i},0 radius=5" for i in range(5)]
    command = "tiles --from ground.r32 --from-step 32 --rect 0,0,2048,2048 --step 4"
    assert_same(floats(f"{command} {recipe(edits + far)}", 513), floats(f"{command} {recipe(edits)}", 513))


def test_what_met_a_road_forgets_it_when_that_has_to_wait_for_a_pad():
    lane, spur = "road 300,900 1500,900 route=exact grade=0.3", "road 600,500 600,1300 route=exact grade=0.3"
    town = "pad 900,900 radius=40 height=130"
    command = "tiles --from ground.r32 --from-step 32 --rect 0,0,2048,2048 --step 4"
    assert_same(*(floats(f"{command} {recipe(edits)}", 513) for edits in ([lane, spur, town], [spur, town, lane])))


@needs_plain_build
def test_shards_threads_cpus_and_the_library_agree():
    world = f"tiles --seed 42 {SMALL_MATRIX}"
    edits = ["pad 1800,1350 radius=25", "road 1800,1350 2050,1500 grade=0.2", "pad 1900,1500 1950,1500 1920,1560"]
    command = f"{world} --rect 1700,1250,384,384 {recipe(edits)}"
    whole = floats(command, 385)
    for isa in instruction_sets():
        assert_same(floats(f"{command} --isa {isa} --threads 3 --cache 8", 385), whole)
    for shard in 2, 1:
        run(f"{command} --tile-size 49 --format r32 --layers height,color --shard {shard}/2 -o set")
    tiles = TileSet(f"{command} --tile-size 49 --format r32 --layers height,color")
    assert "0 written" in tiles.messages
    for (x, y), tile in tiles.tiles("height").items():
        assert_same(tile, whole[48 * y:48 * y + 49, 48 * x:48 * x + 49])
    run("verify set")

    library = World(recipe_of(world) + "rect = 1700,1250,384,384\n" + Path("edits.ini").read_text())
    assert_same(library.fill("height", library.recipe_grid()), whole)
    assert_same(library.heights([(1800, 1350), (1925, 1520)], 1), whole[[100, 270], [100, 225]])
    assert_same(floats(command.replace("1700,", f"{1700 - 3 * SMALL_WIDTH},"), 385), whole)
