"""Scripts and files from release 1.0 work in every later one.

tests/v1/ is that release's own record. If a test here fails, mend the program: those files must never be made again.
"""
import hashlib
import json
import shlex
import shutil
import struct
from pathlib import Path

import pytest

from baker import CLASSIC, ROOT, TileSet, assert_same, floats, read, run, snapshot
from viewer import needs_terraview, view

V1 = ROOT / "tests/v1"
ERODED = "tiles --center 0,0 --size 49 --step 400 --tile-size 25 --levels 1 --normal-y down"
HEADER_BYTES, CACHE_SIZE_AT, DIGEST_BYTES = 264, 48, 32

pytestmark = pytest.mark.heavy
each_set = pytest.mark.parametrize("name", ["imported", "eroded"])


@pytest.fixture(autouse=True)
def copy_of_the_record(in_empty_directory):
    shutil.copytree(V1, ".", dirs_exist_ok=True)


def manifest_of(name):
    return json.loads((V1 / name / "manifest.json").read_text())


def digests_of(name):
    return {entry["path"]: entry["sha256"] for entry in manifest_of(name)["files"]}


def assert_bakes_the_eroded_set(options):
    assert TileSet(f"{ERODED} --layers height,normal,color,flow {options}").digests() == digests_of("eroded")


def keys_in(recipe):
    lines = recipe.decode().splitlines()
    return dict(line.split(" = ", 1) for line in lines if not line.startswith(("#", "version ")))


def assert_prints_every_key(command, name):
    assert keys_in(run(f"{command} --print-recipe").stdout).items() >= keys_in(Path(name).read_bytes()).items()


def released_options(command):
    """Those of every release, each as the words that give it."""
    commands, options = [], []
    lines = [line for path in ROOT.glob("tests/v*/options.txt") for line in path.read_text().splitlines()]
    for name, *values in (shlex.split(line) for line in lines if line and not line.startswith("#")):
        if name.startswith("["):
            commands = " ".join([name, *values]).strip("[]").split()
        elif command in commands:
            options += [[name, value] for value in values] or [[name]]
    assert options
    return options


@pytest.mark.parametrize("command", [pytest.param("terraview", marks=needs_terraview),
                                     "noise", "continents", "coast", "verify", "diff", "tiles"])
def test_every_option_and_choice_is_still_taken(command):
    """Options are checked in order until --help, and most may be repeated and mixed."""
    def assert_taken(*words):
        result = view("", *words) if command == "terraview" else run(command, *words)
        assert result.stdout.startswith(b"Usage: ")

    shutil.copy(ROOT / "tests/v1.1/edits.geojson", ".")
    options = released_options(command)
    alone = [words for words in options if words[0] in ("-o", "--output", "-h", "--help", "--benchmark")]
    assert_taken(*(word for words in options if words not in alone for word in words), "--help")
    for words in alone:
        assert_taken(*words, "--help")


def test_no_palette_has_become_the_name_of_a_file():
    palettes = [words for words in released_options("noise") if words[0] == "--palette"]
    assert palettes
    for words in palettes:
        run("noise --print-recipe", *words)


@pytest.mark.parametrize("command", ["noise", "tiles"])
def test_no_default_has_changed(command):
    assert_prints_every_key(command, f"defaults-{command}.ini")


@pytest.mark.parametrize("engine, names", [
    ("unity", "color_x00_y00.png height_x00_y00.raw normal_x00_y00.png splat_x00_y00.png"),
    ("unreal", "color_x0_y0.png height_x0_y0.png normal_x0_y0.png weight-plants_x0_y0.png weight-rock_x0_y0.png "
               "weight-sand_x0_y0.png weight-snow_x0_y0.png"),
    ("godot", "color_x0_y0.png height_x0_y0.exr normal_x0_y0.png splat_x0_y0.png"),
    ("blender", "height_x0_y0.glb"),
    ("maplibre --levels 0", "17/65536/65536.png color/17/65536/65536.png style.json tiles.json"),
    ("gis", "color.vrt color_x0_y0.tif height.vrt height_x0_y0.tif normal.vrt normal_x0_y0.tif"),
    ("none", "color_x0_y0.png height_x0_y0.png normal_x0_y0.png"),
], ids=lambda value: value.split()[0])
def test_files_have_the_names_that_they_had(engine, names):
    run(f"{CLASSIC} --size 9 --detail 1024 --engine {engine}")
    assert {name for name, data in snapshot("tiles").items() if data} == {"manifest.json", *names.split()}


def test_a_recipe_of_a_world_opens_whole_and_gives_its_samples():
    assert_prints_every_key("tiles --recipe world.ini", "world.ini")
    assert_bakes_the_eroded_set("--recipe world.ini")


def test_so_does_one_of_noise():
    assert_prints_every_key("noise --recipe noise.ini", "noise.ini")
    assert_same(floats("noise --recipe noise.ini --size 32", 32), read("noise.r32", 32))


@each_set
def test_a_tile_set_is_sound(name):
    count = len(manifest_of(name)["files"]) + len(manifest_of(name)["sidecars"])
    assert f"{count} files" in run(f"verify {name}").stderr


@each_set
def test_a_manifest_opens_whole_and_bakes_its_samples_again(name):
    again = TileSet(f"tiles --recipe {name}/manifest.json", "again")
    assert again.digests() == digests_of(name)
    for section in "recipe", "options", "grid":
        assert again.manifest[section].items() >= manifest_of(name)[section].items()
    run(f"diff {name} again")


@each_set
def test_a_tile_set_can_be_mended_in_place(name):
    Path(name, min(digests_of(name))).write_text("damaged")
    assert TileSet(f"tiles --recipe {name}/manifest.json", name).digests() == digests_of(name)
    run(f"verify {name}")


def test_a_manifest_may_gain_keys_without_a_new_version():
    manifest = manifest_of("eroded")
    for holder in manifest, manifest["grid"], manifest["naming"], manifest["layers"]["height"], manifest["files"][0]:
        holder["later"] = {"files": [1]}
    Path("eroded/manifest.json").write_text(json.dumps(manifest))
    run("verify eroded")


def parts_of(dump):
    """The header and the matrix, as if there were no cache; and the cache."""
    (size,) = struct.unpack_from("<Q", dump, CACHE_SIZE_AT)
    end = len(dump) - DIGEST_BYTES
    return dump[:CACHE_SIZE_AT] + bytes(8) + dump[CACHE_SIZE_AT + 8:end - size], dump[end - size:end]


def test_a_dump_opens_whole_and_holds_the_matrix_of_its_keys():
    fixed = {key: value for key, value in keys_in(Path("world.ini").read_bytes()).items()
             if key in ("seed", "macro", "macro-cell", "land")}
    assert keys_in(run("tiles --world world.tbm --print-recipe").stdout).items() >= fixed.items()
    matrix, cache = parts_of(Path("world.tbm").read_bytes())
    assert cache
    for source in "--world world.tbm", "--recipe world.ini":
        written, _ = parts_of(run(f"continents {source} --format tbm -o -").stdout)
        assert written[HEADER_BYTES:] == matrix[HEADER_BYTES:]


@pytest.mark.parametrize("change", [
    lambda cache: cache + b"more", lambda cache: b"", lambda cache: bytes(len(cache)), lambda cache: cache,
], ids=["other layout", "none", "other solver", "as released"])
def test_a_dump_gives_its_samples_whatever_solved_its_drainage(change):
    """Zeros are within bounds, so only their key tells that they are not this solver's."""
    matrix, cache = parts_of(Path("world.tbm").read_bytes())
    body = bytearray(matrix + change(cache))
    struct.pack_into("<Q", body, CACHE_SIZE_AT, len(body) - len(matrix))
    Path("world.tbm").write_bytes(body + hashlib.sha256(body).digest())
    assert_bakes_the_eroded_set("--recipe world.ini --world world.tbm")
