"""Work at each limit gets done, in bounded memory. What lies just beyond is in test_refusals.py."""
import resource
import struct
import subprocess
from pathlib import Path

import pytest

from baker import PATIENCE_S, SANITIZED, assert_refused, needs_plain_build, run, words
from pictures import bmp

LIMITS = None if SANITIZED else {resource.RLIMIT_AS: 1 << 30}
SIDE = 262144


@pytest.mark.parametrize("kind, layer, side", [
    *[(kind, "height", SIDE) for kind in ("png", "r16", "r32", "tif", "exr", "bmp")],
    ("tif", "color", SIDE), ("tga", "color", 65535), ("jpg", "color", 65500)])
def test_the_longest_image_is_written_and_read(kind, layer, side):
    for size in f"{side}x2", f"2x{side}":
        run(f"noise --octaves 1 --size {size} --layer {layer} --threads 2 -o a.{kind}", limits=LIMITS)
        result = run(f"diff a.{kind} a.{kind} --size {size} --threads 2", limits=LIMITS)
        assert f"of {2 * side} samples" in result.stderr


@pytest.mark.heavy
def test_the_widest_rows_of_the_largest_pixels_fit_a_threads_memory():
    run(f"tiles --terrain fractal --macro 16x16 --size {SIDE}x2 --step 0.01 --layer splat --threads 2 -o a.tif",
        limits=LIMITS)
    run(f"tiles --terrain classic --size {SIDE}x2 --threads 2 -o a.glb", limits=LIMITS)
    assert struct.unpack("<4s4xI", Path("a.glb").read_bytes()[:12]) == (b"glTF", Path("a.glb").stat().st_size)


def test_a_million_files_are_planned():
    command = "tiles --terrain classic --size 1000 --grid cell --tile-size 1 --layers height --threads 2"
    assert run(f"{command} --dry-run", limits=LIMITS).stdout.startswith(b"1000000 files")
    run(f"{command} --shard 1000000/1000000 -o set", limits=LIMITS)
    assert [path.name for path in Path("set").glob("*.png")] == ["height_x999_y999.png"]


@pytest.mark.heavy
@pytest.mark.parametrize("matrix, cols, rows", [("--macro-cell 524288", 8192, 16), ("--macro-cell 64", 16, 8192),
                                                ("--macro-cell 268435456", 16, 16)])
def test_the_largest_sides_of_a_world_are_made(matrix, cols, rows):
    run(f"continents --macro {cols}x{rows} {matrix} --threads 2 -o a.txt -o a.png", limits=LIMITS)
    assert [len(line) for line in Path("a.txt").read_text().splitlines()] == [cols] * rows


def test_a_recipe_may_have_a_mebibyte():
    Path("a.ini").write_text("\nseed = 7".rjust(1 << 20, "#"))
    assert b"seed = 7\n" in run("tiles --recipe a.ini --print-recipe", limits=LIMITS).stdout
    Path("a.ini").write_text("\nseed = 7".rjust((1 << 20) + 1, "#"))
    assert_refused("tiles --recipe a.ini", saying=["a.ini", "1 MiB"])


@pytest.mark.parametrize("cols, phrase", [(1 << 29, "cut short"), ((1 << 29) + 1, "2^29")])
def test_the_limit_for_an_input_image_is_exact(cols, phrase):
    Path("a.bmp").write_bytes(bmp(cols, 1, 24, bytes(99)))
    assert phrase in run("tiles --from a.bmp -o a.png", status=2, limits=LIMITS).stderr


@needs_plain_build
@pytest.mark.parametrize("option, name", [("--from", "a.r16"), ("--mask", "a.r32"), ("--recipe", "a.ini")])
def test_a_file_beyond_its_limit_is_refused_unread(option, name):
    with open(name, "wb") as file:
        file.truncate(((1 << 29) + 1) * (4 if name == "a.r32" else 2))
    assert "limit" in run(f"tiles {option} {name} -o a.png", status=2, limits={resource.RLIMIT_AS: 400 << 20}).stderr


def road_through(count):
    return "edit = road " + " ".join(f"{i},{i % 2}" for i in range(count)) + "\n"


SMALL_LAND = "--terrain earthlike --macro 64x64"


@needs_plain_build
@pytest.mark.parametrize("options, contents, phrase", [pytest.param(*row, id=row[2]) for row in [
    ("--map island --map-size 65537", "", "512 to 65536"),
    ("--map island --map-size 65536 --summit 9001", "", "nearest"),
    ("--from a.r16 --from-size 16385x4 --from-step 8 --erode auto", 16385 * 4 * 2, "sides up to 16384"),
    ("--from a.r16 --from-step 8 --from-range 0,30001 --erode auto", 32, "30000 m"),
    ("--from a.r16 --from-step 16385 --erode auto", 32, "16384 m"),
    ("--from a.r16 --erode 16385", 32, "4 to 16384"),
    ("--recipe a.ini", "edit = pad 0,0 radius=5\n" * 10001, "10000 edits"),
    ("--recipe a.ini", road_through(10001), "10000 points"),
    ("--recipe a.ini", road_through(10000) * 20 + road_through(2), "200000 points"),
    ("--edits a.geojson", (32 << 20) + 1, "32 MiB"),
    ("--edits a.geojson " * 65, '{"type": "FeatureCollection", "features": []}', "64 files"),
    ("--recipe a.ini", "edit = road 0,0 200001,0", "200 km"),
    ("--recipe a.ini", "edit = pad 0,0 10001,0 0,5", "10 km"),
    (f"--recipe a.ini {SMALL_LAND}", "edit = river 0,0 500001,0", "500 km"),
    (f"--recipe a.ini {SMALL_LAND}", "edit = lake 0,0 radius=250001", "250000"),
    (f"--recipe a.ini {SMALL_LAND}", "edit = ridge 0,0 20000,20000 radius=25 height=900", "radii"),
    ("--tile-size 8194 --format obj", "", "limit for obj"),
    ("--tile-size 8194 --format stl --mesh-error 1", "", "limit for stl"),
    ("--tile-size 8194 --format glb --mesh-triangles 99", "", "limit for glb"),
    ("--format glb --texture-size 16385", "", "2 to 16384"),
    ("--format glb --mesh-error 1 --mesh-lods 7", "", "0 to 6"),
    ("--layers trees --tree-density 4.01", "", "--tree-density"),
    ("--layers rocks --rock-density 4.01", "", "--rock-density"),
    ("--terrain classic --layers trees --size 9 --rect 0,0,1e7,1e7", "", "rectangle of trees"),
    ("--terrain classic --layers shoreline --size 9 --rect 0,0,1e7,1e7 --detail 1", "", "rectangle of shoreline"),
]])
def test_a_level_beyond_a_limit_is_refused_at_once(options, contents, phrase):
    """`contents` is the text of the file that the options name, or its count of zeros."""
    for name in {word for word in options.split() if word.startswith("a.")}:
        Path(name).write_bytes(bytes(contents) if isinstance(contents, int) else contents.encode())
    limits = {resource.RLIMIT_AS: 256 << 20, resource.RLIMIT_CPU: 2}
    assert phrase in run(f"tiles {options} --threads 1 -o set", status=2, limits=limits).stderr
    assert not Path("set").exists()


@needs_plain_build
def test_many_threads_may_open_more_files_than_the_soft_limit():
    """Each may have a tile under way, with a file for each layer."""
    command = words("tiles --terrain classic --size 2049x513 --tile-size 513 --threads 16 -q -o set")
    subprocess.run(["prlimit", "--nofile=8:", *command], check=True, timeout=PATIENCE_S)
    run("verify set")
