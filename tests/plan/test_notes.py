"""Notes on options that may not do what was meant. Those on keys without effect are held to the samples."""
import hashlib
import re
import unicodedata
from pathlib import Path

import numpy as np
import pytest

from baker import CLASSIC, MAP, NEW_LAND_LAYERS, NOISE_TYPES, TERRAINS, THOROUGH, TileSet, find, run
from pictures import hills, save
from viewer import CHEAP, needs_terraview, view

# Another value than the default, where a number halved will not do.
OTHER_VALUES = {
    "seed": "7", "sea": "flat", "macro": "40x24", "palette": "grey", "beach-bottom": "1", "temperature": "25",
    "moisture": "-0.8", "detail": "4096", "fade": "linear", "lacunarity": "3", "terraces": "3", "duration": "0.7",
    "curve": "-1:1,1:-1", "warp-wavelength": "9", "persistence": "0.9"}
SMALL = "--seed 42 --macro 48x32 --land 0.6"


def notes(command, *more):
    return re.findall(r"^terrabake: note: (.*)", run(command, *more).stderr, re.MULTILINE)


def spelled(options):
    return " ".join(f"--{key} {value}" for key, value in options.items())


def said_to_have_no_effect(messages):
    return set(re.findall(r"note: --(\S+) has no effect", messages))


def assert_notes_tell_the_truth(command, changes, views):
    """Each of `views` takes options, and gives the samples that they lead to and the messages."""
    before = [look(command) for look in views]
    idle = said_to_have_no_effect(views[0](f"{command} {spelled(changes)}")[1]) & set(changes)
    together = spelled({key: changes[key] for key in idle})
    assert [look(f"{command} {together}")[0] for look in views] == [samples for samples, _ in before], command
    unread = [key for key in changes.keys() - idle if all(
        look(f"{command} --{key} {changes[key]}")[0] == samples for look, (samples, _) in zip(views, before))]
    assert not unread, command
    return idle


def tile_view(place, layers):
    def look(command):
        baked = TileSet(f"{command} {place} --size 49 --format r32 --layers {','.join(layers)} --force --threads 1")
        return baked.digests(), baked.messages
    return look


def world_changes(command):
    """Every key that a printed recipe has, so that a new one is tested too."""
    keys = dict(re.findall(r"^([\w-]+) = (.*)", run(f"{command} --print-recipe").stdout.decode(), re.MULTILINE))
    assert len(keys) > 30
    return {key: OTHER_VALUES.get(key) or (int(value) // 2 if value.isdigit() and value != "1" else float(value) / 2)
            for key, value in {**keys, "detail": None}.items() if key not in ("version", "terrain")}


@pytest.mark.parametrize("terrain", TERRAINS)
def test_a_key_gets_a_note_if_and_only_if_the_terrain_ignores_it(terrain):
    world = f"tiles --terrain {terrain} {SMALL}"
    places = ["--center 0,0 --step 2048", "--center 0,0 --step 256"]
    if terrain != "classic":
        places += ["--center %d,%d --step 8" % find(world, kind)[0] for kind in ("beach", "cliff")]
    if terrain == "earthlike":
        # A world with volcanoes and a desert, seen whole.
        world += " --macro 100x60"
        places = ["--center 0,40000 --step 8192", "--center 0,40000 --step 512",
                  *("--center %d,%d --step 8" % find(world, kind)[0] for kind in ("beach", "cliff", "dunes"))]
    if terrain == "eroded":
        places += ["--center %d,%d --step 16" % find(world, "river")[0]]
    views = [tile_view(place, TERRAINS[terrain].layers) for place in places]
    idle = assert_notes_tell_the_truth(world, world_changes(world), views)
    assert ("hill-wavelength" in idle) == (terrain != "fractal") and ("ruggedness" in idle) == (
        terrain not in ("eroded", "earthlike"))


def test_a_key_gets_a_note_if_and_only_if_imported_heights_ignore_it():
    save("a.r32", hills(49, 49) - 300)
    views = [tile_view("", ("height", "normal", "color", "shade", "splat", "water", "biome", "ao"))]
    idle = assert_notes_tell_the_truth("tiles --from a.r32 --from-step 64", world_changes("tiles"), views)
    assert {"ruggedness", "macro", "beach-width"} <= idle


@pytest.mark.heavy
@pytest.mark.parametrize("world", [MAP, "tiles --from a.r32 --from-step 128 --erode auto --temperature -6",
                                   *(f"{MAP} --map {kind}" for kind in ("fjord", "dunes") if THOROUGH)])
def test_a_key_gets_a_note_if_and_only_if_a_tract_ignores_it(world):
    save("a.r32", 4 * hills(49, 49) - 700 - np.mgrid[:49, :49][0].astype("<f4") ** 2 / 4)
    views = [tile_view(f"--center {at},{at} --step {step}", NEW_LAND_LAYERS)
             for at, step in ([(256, "8 --detail 2"), (256, 64)] if "--map" in world else [(3000, 32), (3000, 128)])]
    changes = {**world_changes("tiles --terrain earthlike"), "dunes": 0, "glaciation": 1, "river-density": 4}
    # These show in few places, or in no image.
    for key in "tree-density", "rock-density", "lakes", *(["dunes", "valley-width"] if "--from" in world else []):
        del changes[key]
    assert {"macro", "volcanoes", "mountain-height"} <= assert_notes_tell_the_truth(world, changes, views)


def noise_view(layer, format):
    def look(command):
        result = run(f"{command} --size 24 --step 37 --layer {layer} --format {format} -o -")
        return result.stdout, result.stderr
    return look


@pytest.mark.parametrize("options", [
    *(f"--type {name}" for name in NOISE_TYPES), "--octaves 1", "--warp 200", "--shape terraces", "--shape curve",
    "--time 0.3", "--time 0.3 --loop", "--time 0.3 --type simplex", "--frames 2", "--octaves 1 --warp 200",
    "--type simplex --warp 200", "--material marble", "--material marble --octaves 1 --type cellular",
    "--material gravel --octaves 1 --type simplex", "--material clouds --octaves 1 --type simplex"])
def test_a_key_gets_a_note_if_and_only_if_the_noise_ignores_it(options):
    keys = ["fade", "persistence", "lacunarity", "warp-wavelength", "terraces", "curve", "detail"]
    keys += ["duration"] if "--time" in options or "--frames" in options else []
    assert_notes_tell_the_truth(f"noise --shape none {options}", {key: OTHER_VALUES[key] for key in keys},
                                [noise_view("height", "r32"), noise_view("color", "bmp"), noise_view("shade", "bmp")])


@pytest.mark.parametrize("command, key, value", [
    ("tiles --terrain classic --step 64", "palette", "grey"), ("tiles --terrain classic --step 64", "normal-y", "down"),
    ("noise --wavelength 4", "colors", "red,blue")])
def test_a_key_gets_a_note_if_and_only_if_the_layer_ignores_it(command, key, value):
    outputs = [f"--format png --layer {layer}" for layer in ("height", "normal", "color", "shade")]
    if command.startswith("tiles"):
        outputs += ["--format glb", *(f"--format png --layer {layer}" for layer in ("splat", "biome", "ao", "water"))]
    for output in outputs:
        before, after = (run(f"{command} --size 9 {output} {more} -o -") for more in ("", f"--{key} {value}"))
        assert (key in said_to_have_no_effect(after.stderr)) == (before.stdout == after.stdout), output


def test_the_note_says_what_the_key_is_for():
    assert notes("tiles --hill-wavelength 5km --print-recipe") == [
        "--hill-wavelength has no effect with --terrain eroded; it is for --terrain fractal"]


def test_keys_of_a_recipe_get_no_note_and_quiet_silences_all():
    Path("a.ini").write_bytes(run("tiles --hill-wavelength 5km --print-recipe").stdout)
    assert run("tiles --recipe a.ini --print-recipe").stderr == ""
    assert run("tiles --hill-wavelength 5km --seed 1..20 --print-recipe --quiet").stderr == ""


def test_of_two_finds_the_last_counts_with_a_note():
    world = f"tiles --terrain fractal {SMALL}"
    once, twice = run(f"{world} --find beach"), run(f"{world} --find peak --find beach")
    assert once.stderr == "" and once.stdout == twice.stdout != b""
    assert twice.stderr == "terrabake: note: --find was given more than once; only the last, 'beach', counts\n"


def test_repeated_layers_get_a_note_and_plain_overrides_none():
    assert len(notes(f"{CLASSIC} --size 5 --layer height --layer color -o set")) == 1
    assert notes(f"{CLASSIC} --size 9 --size 5 --seed 1 -o b") == []


@pytest.mark.parametrize("word", ["1..20", "{1..20}", "1-20", "1,2,3", "1.5", "1e6", "0x2A", "1 000", "1_000"])
def test_a_seed_that_looks_like_numbers_gets_a_note(word):
    assert notes("noise --print-recipe --seed", word) == [
        f"the seed '{word}' is not a plain integer, so it is taken as one word"]


@pytest.mark.parametrize("word", ["42", "-7", "+007", "island", "area51", "e", "...", "L\u00e9a", "\ud55c", "\u304c"])
def test_other_seeds_get_none(word):
    assert notes("noise --print-recipe --seed", word) == []


@pytest.mark.parametrize("composed", ["L\u00e9a", "\u00c5s", "Vi\u1ec7t", "\ud55c", "\u304c", "\u0439", "\u0622"])
def test_a_decomposed_seed_stands_for_its_own_bytes_with_a_note(composed):
    word = unicodedata.normalize("NFD", composed)
    Path("nfd.ini").write_bytes(f"seed = {word}\n".encode())
    number = int.from_bytes(hashlib.sha256(word.encode()).digest()[:8], "big")
    bake = "noise --size 8 --format r32 -o -"
    result = run(f"{bake} --recipe nfd.ini")
    assert result.stdout == run(f"{bake} --seed {number}").stdout != run(f"{bake} --seed {composed}").stdout
    assert "note: the seed" in result.stderr and "decomposed" in result.stderr


@needs_terraview
def test_terraview_says_each_note_once():
    Path("shots.txt").write_text("a.png\nb.png --ruggedness 1\n")
    messages = view(f"{CHEAP} --terrain classic --land 0.5 --camera 0,0,900,0,0 --draw levels --shots shots.txt").stderr
    assert re.findall(r"note: --(\S+) has no effect", messages) == ["land", "ruggedness"]
