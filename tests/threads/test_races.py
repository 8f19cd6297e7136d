"""Each kind of work on several threads. `run` fails on any report of a sanitizer."""
import json
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

import golden
from baker import BUILD, PATIENCE_S, PROGRAM, ROOT, TileSet, assert_no_sanitizer_report, run, started
from library import compile_program
from pictures import hills, save, speckle

THREADS = "--threads 5"
WORLD = f"--seed 42 --macro 48x32 --land 0.6 {THREADS}"
QUICK = f"tiles --terrain classic --size 193x129 --tile-size 65 {THREADS}"


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """Opening a map takes the sanitizer about a minute."""
    monkeypatch.setattr("baker.PATIENCE_S", 5 * PATIENCE_S)


def test_the_program_is_watched():
    assert b"__tsan_init" in PROGRAM.read_bytes()


@pytest.mark.parametrize("options", [
    "--size 129 --step 16 --layers height,color,flow --cache 0",
    "--size 129 --step 512 --layers height,ao,distance --cache 1 --levels 1",
    "--size 129 --step 128 --terrain fractal --cache 0 --range auto"])
def test_tiles_that_share_a_tiny_cache(options):
    TileSet(f"tiles {WORLD} --center 0,0 --tile-size 65 {options}")


@pytest.mark.parametrize("options", [
    "--format tif --texture-format jpg", "--format exr --texture-format tga", "--format glb", "--compression small",
    "--engine gis", "--format r16 --texture-format bmp", "--format glb --mesh-error 1 --mesh-lods 2",
    "--format obj --mesh-triangles 200"])
def test_resuming_verifying_and_comparing(options):
    first = TileSet(f"{QUICK} {options}", "a")
    run(f"{QUICK} {options} --shard 1/2 -o b")
    run(f"{QUICK} {options} -o b")
    for entry in first.files[::2]:
        Path("a", entry["path"]).write_bytes(b"damaged")
    run(f"verify a {THREADS}", status=1)
    assert "skipped" in run(f"{QUICK} {options} -o a").stderr
    run(f"verify a {THREADS}")
    run(f"diff a b {THREADS}")
    Path("b/manifest.json").unlink()
    run(f"{QUICK} {options} -o b")


def test_vector_layers():
    command = (f"tiles {WORLD} --terrain earthlike --center 0,0 --size 401 --step 64 --tile-size 201 --lakes 1 "
               "--tree-density 0.001 --layers trees,shoreline,lakes,rivers")
    for name in "ab":
        TileSet(command, name)
    run(f"verify a {THREADS}")
    run(f"diff a b {THREADS}")


@pytest.mark.parametrize("land", ["--map valley --map-size 2048", "--from hills.r32 --from-step 64 --erode auto"])
def test_edits_on_a_map_and_on_an_eroded_import(land):
    save("hills.r32", hills(33, 33))
    Path("edits.ini").write_text("edit = peak 500,500 radius=100 height=900\nedit = plain 1400,600 radius=150\n"
                                 "edit = pad 900,1400 radius=30\nedit = road 900,1400 1100,1400 grade=1\n")
    command = (f"tiles {land} {THREADS} --step 16 --tile-size 65 --format glb --mesh-error 2 "
               "--layers height,ao,road,roads,rivers,rocks --recipe edits.ini")
    TileSet(command)


@pytest.mark.parametrize("name, options", [
    ("level", "--size 129 --tile-size 33 --cache 0"), ("planet", "--rect 0,0,2048,2048 --tile-size 17"),
    ("map", "--size 65 --tile-size 33 --json")])
def test_every_kind_of_edit_mesh_and_vector_layer(name, options):
    TileSet(f"tiles {options} {THREADS} --recipe {ROOT}/tests/v1.1/{name}.ini")


@pytest.mark.parametrize("job", [job for job in golden.JOBS_OF_1_1 if job in golden.BRIEF_JOBS])
def test_the_golden_jobs_of_the_new_land(job):
    """A report makes the exit status 66, which fails the job."""
    threaded = job.replace("--", f"{THREADS} --", 1)
    assert golden.digests([PROGRAM], threaded) == json.loads(golden.RECORD.read_text())[job]


def test_a_picture_of_a_difference():
    for seed in 1, 2:
        run(f"{QUICK} --seed {seed} --layers height -o set{seed}")
        run(f"noise --size 1024 --seed {seed} {THREADS} -o {seed}.png")
    run(f"diff set1 set2 {THREADS} -o sets.png", status=1)
    run(f"diff 1.png 2.png {THREADS} -o images.png", status=1)


def test_pictures_that_are_read():
    save("heights.r32", hills(300, 300))
    TileSet(f"tiles --from heights.r32 --from-step 2 --step 3 --tile-size 65 --levels 1 {THREADS}")
    save("mask.png", speckle(32, 48))
    run(f"tiles --mask mask.png {THREADS} --size 129 --step 1024 --tile-size 65 -o masked")


@pytest.mark.parametrize("kind", ["beach", "peak"])
def test_finding(kind):
    assert run(f"tiles {WORLD} --find {kind}").stdout


def test_continents_and_a_globe():
    run(f"continents --macro 96x48 {THREADS} -o map.png -o world.tbm")
    run(f"continents --world world.tbm {THREADS} --projection orthographic --size 200 -o globe.png")


@pytest.mark.parametrize("options", ["--material fire --size 64 --loop", "--size 400"])
def test_frames(options):
    run(f"noise {options} --frames 7 {THREADS} -o a.png")
    assert len(list(Path().glob("a_*.png"))) == 7


def test_an_estimate():
    run(f"tiles {WORLD} --size 2049 --step 512 --dry-run")


def test_a_failed_write():
    run(f"{QUICK} --format r32 -o set", status=1, limits={resource.RLIMIT_FSIZE: 10_000})


def test_an_interrupt():
    with started(f"tiles --terrain classic --size 30001 --tile-size 129 {THREADS} -o set") as process:
        deadline = time.monotonic() + PATIENCE_S
        while not Path("set/height_x3_y0.png").exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        messages = process.communicate(timeout=PATIENCE_S)[1].decode()
    assert_no_sanitizer_report(messages)
    assert "interrupted" in messages


def test_a_host_whose_threads_share_worlds():
    assert b"__tsan_init" in (BUILD / "libterrabake.so.1").read_bytes()
    result = subprocess.run([compile_program("crowd", ".", "-fsanitize=thread")], text=True, capture_output=True,
                            timeout=5 * PATIENCE_S)
    assert (result.returncode, result.stderr) == (0, "")
