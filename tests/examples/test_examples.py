"""The recipes in examples/ are what they claim to be; the manual names every option, and its commands work."""
import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from baker import BUILD, ROOT, floats, image, run
from building import thorough

SIDE = 257
DESERT, ROCK, ICE = 60, 220, 240  # codes of the biome layer
GREEN = (120, 140, 160, 180)  # grassland and the three kinds of forest


@pytest.fixture(autouse=True)
def examples_here(tmp_path):
    """Commands are split at white space, which the path of the checkout may hold."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")


def bake(name):
    return f"tiles --recipe examples/{name}.ini --size {SIDE} --threads 1"


def heights(name):
    return floats(bake(name), SIDE)


def layer(name, which):
    return image(f"{bake(name)} --layer {which}")


def degrees(name):
    return layer(name, "slope") * (90 / 255)


def island_sizes(land):
    """In samples, of the pieces of land that do not touch the edge."""
    unseen = set(map(tuple, np.argwhere(land).tolist()))
    sizes = []
    while unseen:
        piece = [unseen.pop()]
        for y, x in piece:
            beside = {(y + south, x + east) for south in (-1, 0, 1) for east in (-1, 0, 1)} & unseen
            unseen -= beside
            piece.extend(beside)
        if 0 < np.min(piece) and np.max(piece) < SIDE - 1:
            sizes.append(len(piece))
    return sizes


@pytest.mark.heavy
def test_alpine_is_high_steep_and_snowy():
    ground = heights("alpine")
    assert ground.max() > 3000 and np.ptp(ground) > 2000
    assert degrees("alpine").mean() > 18
    assert np.mean(layer("alpine", "biome") == ICE) > 0.01


@pytest.mark.heavy
def test_archipelago_has_many_islands():
    land = heights("archipelago") > 0
    assert 0.2 < land.mean() < 0.7
    sizes = island_sizes(land)
    assert len(sizes) >= 20 and sum(size >= 100 for size in sizes) >= 4


@pytest.mark.heavy
def test_hills_are_gentle_and_green():
    ground = heights("hills")
    assert ground.min() > 0 and 80 < np.ptp(ground) < 600
    assert np.percentile(degrees("hills"), 95) < 15
    assert np.isin(layer("hills", "biome"), GREEN).mean() > 0.8


@pytest.mark.heavy
def test_desert_is_dry_and_has_canyons():
    biomes = layer("desert", "biome")
    assert np.mean(biomes == DESERT) > 0.6 and np.isin(biomes, (DESERT, ROCK)).mean() > 0.95
    assert np.mean(layer("desert", "water") > 127) < 0.02
    slopes = degrees("desert")
    assert np.mean(slopes < 3) > 0.1 and np.mean(slopes > 15) > 0.1


@pytest.mark.heavy
def test_level_has_every_kind_of_edit_and_its_roads_have_a_way():
    edits = json.loads(run("tiles --recipe examples/level.ini --size 9 --dry-run --json").stdout)["edits"]
    assert {edit["kind"] for edit in edits} == {"peak", "ridge", "plain", "lake", "river", "pad", "road"}
    assert [edit["kind"] for edit in edits if "level" in edit] == ["plain", "lake"]


def manual(pages):
    return "".join(page.read_text() for page in (ROOT / "man").glob(pages))


def shell(script):
    subprocess.run(["sh", "-ec", script], check=True, timeout=300,
                   env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"})


def test_manual_has_an_entry_for_every_command_and_option():
    entries = "\n".join(re.findall(r"^\.It .*", manual("terrabake*.1"), re.MULTILINE))
    commands = re.findall(r"^  (\w+)  ", run("--help").stdout.decode(), re.MULTILINE)
    assert commands and set(commands) <= set(re.findall(r"\bCm (\w+)", entries))
    for command in commands:
        options = set(re.findall(r"--([a-z][a-z0-9-]*)", run(f"{command} --help").stdout.decode()))
        assert options and not options - set(re.findall(r"\bFl -(\S+)", entries)), command


def test_manual_names_every_choice_in_the_entry_of_its_option_or_in_one_of_its_own():
    script = run("--completion zsh").stdout.decode()
    lists = re.findall(r"--([\w-]+)=\[.*(?::\(|compadd -)([\w -]*)", script)
    choices = {(option, choice) for option, listed in lists for choice in listed.split()}
    assert {("projection", "mercator"), ("material", "gravel"), ("layers", "ao")} <= choices
    items = re.findall(r"^\.It .*?(?=^\.It |^\.S[hs] )", manual("*.1"), re.MULTILINE | re.DOTALL)
    heads = [item.splitlines()[0] for item in items if not item.startswith(".It Fl")]
    for option, choice in choices:
        entries = [item for item in items if re.match(rf".*Fl -{option}\s", item)]
        assert choice in re.findall(r"[\w-]+", " ".join(entries + heads)), option


@thorough
@pytest.mark.heavy
@pytest.mark.parametrize("page", ["terrabake.1", "terrabake-noise.1", "terrabake-engines.7",
                                  "terrabake-tutorial.7"])
def test_the_commands_in_a_page_work_in_order(page):
    """Those of terrabake-input(1) need pictures, and are in test_from.py."""
    blocks = re.findall(r"^\.Bd -literal.*?\n(.*?)^\.Ed", manual(page), re.MULTILINE | re.DOTALL)
    scripts = [block.replace("\\e", "\\") for block in blocks if "terrabake " in block]
    assert len(scripts) >= 3
    shell(re.sub(r"(?m)^blender ", ": ", "".join(scripts)))  # which tests/interop runs without a window


@pytest.mark.heavy
def test_the_commands_in_the_readme_work_in_order():
    """Those that install, build or test are what runs this, and the scripts of examples/ have tests of their own."""
    Path("build").symlink_to(BUILD)
    Path("man").symlink_to(ROOT / "man")
    blocks = re.findall(r"^```sh\n(.*?)^```", (ROOT / "README.md").read_text(), re.MULTILINE | re.DOTALL)
    lines = re.split(r"\n| && ", "".join(blocks).replace("\\\n", ""))
    commands = [line for line in lines if re.match(r"(build/)?terrabake ", line)]
    assert len(commands) > 10
    shell("\n".join(commands))
