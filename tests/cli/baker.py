"""Runs terrabake and reads what it writes. Each test starts in an empty directory of its own.

A command is a string that is split at white space. Further arguments are passed whole.
"""
import contextlib
import dataclasses
import functools
import json
import os
import resource
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TB_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "terrabake"
PATIENCE_S = 60  # only to end a hang
FAR = 10**11


@dataclasses.dataclass(frozen=True)
class Terrain:
    layers: tuple
    places: dict  # name -> whole metres (x, y), where with seed 42 the ground is not level
    options: str = ""


# Every test of seams and of same bits runs on each row.
TERRAINS = {
    "classic": Terrain(("height", "normal", "color", "shade"),
                       {"origin": (0, 0), "coast": (13900, 100), "far": (FAR, -FAR)}),
}

each_terrain = pytest.mark.parametrize("world, layers", [
    pytest.param(f"tiles --terrain {name} --seed 42 {terrain.options}", terrain.layers, id=name)
    for name, terrain in TERRAINS.items()])

each_place = pytest.mark.parametrize("world, layers, x, y", [
    pytest.param(f"tiles --terrain {name} --seed 42 {terrain.options}", terrain.layers, x, y, id=f"{name}-{place}")
    for name, terrain in TERRAINS.items() for place, (x, y) in terrain.places.items()])

needs_plain_build = pytest.mark.skipif(os.environ.get("TB_SANITIZED") == "1", reason="cannot work under sanitizers")

CLASSIC = "tiles --terrain classic --seed 42 --palette gradient"
NOISE_TYPES = ("value", "perlin", "simplex", "cellular", "sha1")

# Many minutes of work that writes little, for tests that stop it.
ENDLESS = "noise --size 262144 --octaves 16 --wavelength 1e12 --threads 2"


def words(command, *more):
    return [PROGRAM, *command.split(), *more]


def assert_no_sanitizer_report(text):
    assert "Sanitizer" not in text and "runtime error:" not in text, text


def run(command, *more, status=0, limits=None, **options):
    """Checks the exit status; None takes any. In the result stdout is bytes, and stderr is text."""
    def set_limits():
        for limit, value in limits.items():
            resource.setrlimit(limit, (value, value))

    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    options.setdefault("stdout", subprocess.PIPE)
    result = subprocess.run(words(command, *more), stderr=subprocess.PIPE, timeout=PATIENCE_S,
                            preexec_fn=set_limits if limits else None, **options)
    result.stderr = result.stderr.decode()
    assert_no_sanitizer_report(result.stderr)
    assert status in (None, result.returncode), f"{command} {more}: {result.stderr}"
    return result


@contextlib.contextmanager
def started(command, **options):
    """A running terrabake, which does not outlive the block."""
    options.setdefault("stderr", subprocess.PIPE)
    with subprocess.Popen(words(command), stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def snapshot(directory="."):
    """Everything under a directory, hidden files too: path -> bytes, or None for what is no regular file."""
    return {str(path.relative_to(directory)): path.read_bytes() if path.is_file() else None
            for path in Path(directory).rglob("*")}


def assert_refused(command, *more, saying):
    """Exit status 2, one line that holds every phrase, and no change on disk."""
    before = snapshot()
    result = run(command, *more, status=2)
    assert result.stdout == b""
    assert result.stderr.startswith("terrabake: ") and result.stderr.count("\n") == 1, result.stderr
    for phrase in saying:
        assert phrase in result.stderr
    assert snapshot() == before


@functools.cache
def instruction_sets():
    """Those that this CPU has."""
    known = ["base", "avx2", "avx512"]
    best = run("--version").stdout.decode().split()[-1].strip("()")
    return known[:known.index(best) + 1]


def read(path, cols=None):
    """Samples as [row, column] or [row, column, channel]. A raw file needs its width."""
    path = Path(path)
    if path.suffix in (".r16", ".r32"):
        return np.fromfile(path, "<u2" if path.suffix == ".r16" else "<f4").reshape(-1, cols)
    with Image.open(path) as picture:
        return np.asarray(picture).astype("<u2" if picture.mode.startswith("I") else "u1")


def image(command, *more):
    """Bakes one PNG and gives its samples."""
    with tempfile.NamedTemporaryFile(suffix=".png") as file:
        run(command, *more, "-o", file.name)
        return read(file.name)


def floats(command, cols):
    return np.frombuffer(run(f"{command} --format r32 -o -").stdout, "<f4").reshape(-1, cols)


def layer_images(command, layers, cols):
    """Bakes each layer as one image, and heights as floats."""
    images = {layer: floats(command, cols) if layer == "height" else image(f"{command} --layer {layer}")
              for layer in layers}
    assert np.ptp(images["height"]) > 0, "level ground would hide any fault"
    return images


def assert_same(got, wanted, label=""):
    """Bit for bit."""
    assert (got.shape, got.dtype) == (wanted.shape, wanted.dtype) and got.size > 0, label
    bits = f"u{got.itemsize}"
    np.testing.assert_array_equal(got.view(bits), wanted.view(bits), err_msg=str(label))


class TileSet:
    """Bakes a tile set, and reads it by its manifest."""

    def __init__(self, command, directory="set"):
        self.directory = Path(directory)
        self.messages = run(command, "-o", directory).stderr
        self.manifest = json.loads((self.directory / "manifest.json").read_text())
        self.files = self.manifest["files"]
        assert self.files

    def read(self, entry):
        return read(self.directory / entry["path"], self.manifest["grid"]["tile_size"])

    def tiles(self, layer, level=0):
        """(x, y) -> samples"""
        return {(entry["x"], entry["y"]): self.read(entry)
                for entry in self.files if (entry["layer"], entry["level"]) == (layer, level)}

    def digests(self):
        return {entry["path"]: entry["sha256"] for entry in self.files}
