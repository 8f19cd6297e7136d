"""Scripts, files and programs from release 1.1 work in every later one. Its options are tried in test_v1.py.

tests/v1.1/ is that release's own record. If a test here fails, mend the program: those files must never be made again.
"""
import json
import shutil
import struct
from pathlib import Path

import pytest

from baker import BUILD, PROGRAM, ROOT, TileSet, run
from release import library_face, result_of, result_shape

RECORD = ROOT / "tests/v1.1"

pytestmark = pytest.mark.heavy
each_set = pytest.mark.parametrize("name", ["level", "map", "survey"])


@pytest.fixture(autouse=True)
def copy_of_the_record(in_empty_directory):
    shutil.copytree(RECORD, ".", dirs_exist_ok=True)


def recorded(name):
    return json.loads((RECORD / name).read_text())


def digests_in(manifest):
    return {entry["path"]: entry["sha256"] for entry in manifest["files"]}


def claim_for_this_release(path):
    """Another release's tiles are all baked again, which would leave most of its record unread."""
    ours = result_of(PROGRAM, "noise --print-recipe", ".")["generator"]
    path.write_text(path.read_text().replace(recorded("map/manifest.json")["generator"], ours))


def test_recipes_and_defaults_give_the_keys_that_they_gave():
    for command, keys in recorded("recipes.json").items():
        assert result_of(PROGRAM, f"{command} --print-recipe", ".")["recipe"].items() >= keys.items(), command


@each_set
def test_a_tile_set_is_sound_and_its_manifest_bakes_it_again(name):
    manifest = recorded(f"{name}/manifest.json")
    assert result_of(PROGRAM, f"verify {name}", ".")["checked"]["files"] == len(manifest["files"])
    run(f"verify {name}")
    again = TileSet(f"tiles --recipe {name}/manifest.json", "again")
    assert again.digests() == digests_in(manifest)
    for section in "recipe", "options", "grid", "layers":
        assert again.manifest[section].items() >= manifest[section].items()
    run(f"diff {name} again")


def test_a_tile_set_is_mended_in_place():
    claim_for_this_release(Path("level/manifest.json"))
    for name in "height-lod1_x0_y0.glb", "roads_x0_y0.geojson":
        Path("level", name).write_text("damaged")
    mended = TileSet("tiles --recipe level.ini", "level")
    assert mended.digests() == digests_in(recorded("level/manifest.json")) and "skipped" in mended.messages
    run("verify level")


@pytest.mark.parametrize("claimed", [False, True])
def test_a_bake_is_resumed_from_its_receipt(claimed):
    (receipt,) = Path("planet/.terrabake").glob("*.receipt")
    wanted = digests_in(recorded("planet-finished.json"))
    if claimed:
        claim_for_this_release(receipt)
    result = result_of(PROGRAM, "tiles --recipe planet.ini -o planet", ".")
    assert digests_in(json.loads(Path(result["manifest"]).read_text())) == wanted
    assert not claimed or result["skipped"] == result["written"] == len(wanted) / 2
    run("verify planet")


def test_json_has_every_member_that_it_had():
    for command, members in recorded("results.json").items():
        assert set(members) - result_shape(PROGRAM, command, ".") == set(), command


@pytest.mark.skipif(struct.calcsize("P") != 8, reason="the record is of 64-bit layouts")
def test_the_library_keeps_its_names_values_and_layouts():
    then, now = recorded("library.json"), library_face(BUILD)
    growing = {f"sizeof({fact[9:].split(',')[0]})" for fact in then if fact.endswith(", struct_size)")}
    for fact, value in then.items():
        assert now[fact] >= value if fact in growing else now[fact] == value, fact
