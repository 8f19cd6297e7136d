"""The library as a guest: in hosts with many threads, odd modes or too little memory."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from baker import CLASSIC, PATIENCE_S, floats, image, needs_plain_build, run
from library import LIBRARY, compile_program, recipe_of
from pictures import hills, save, speckle
from surveys import needs_module, write

pytestmark = needs_plain_build


def output_of(*command, **options):
    result = subprocess.run(command, capture_output=True, timeout=PATIENCE_S, **options)
    assert (result.returncode, result.stderr.decode()) == (0, "")
    return result.stdout


def symbols(which):
    lines = output_of("nm", "--dynamic", which, LIBRARY).decode().splitlines()
    return {line.split()[-1].partition("@")[0] for line in lines}


def test_it_refers_to_nothing_that_prints_exits_or_changes_the_process():
    forbidden = """stdout stderr printf puts putchar perror exit _exit _Exit abort atexit signal sigaction sigprocmask
        setlocale mallopt umask chdir setenv putenv setrlimit srand fork json_set_alloc_funcs TIFFSetErrorHandler"""
    used = symbols("--undefined-only")
    assert "uselocale" in used and not used & set(forbidden.split())


def test_threads_share_worlds():
    assert output_of(compile_program("crowd", ".")) == b""


@pytest.fixture(scope="module")
def odd_host(tmp_path_factory):
    """Turkish has a decimal comma, and its I is not the capital of i."""
    home = tmp_path_factory.mktemp("host")
    subprocess.run(["localedef", "-i", "tr_TR", "-f", "ISO-8859-9", home / "odd"], check=True)
    program = compile_program("odd_host", home)
    environment = {**os.environ, "LOCPATH": str(home), "LC_ALL": "odd"}
    return lambda *arguments: output_of(program, *arguments, env=environment)


def assert_bakes_alike(odd_host, rounding, recipe):
    Path("r.ini").write_text(recipe)
    colors = image("tiles --recipe r.ini --layer color")
    heights = floats("tiles --recipe r.ini", colors.shape[1])
    corner = floats("tiles --recipe r.ini --detail 1", colors.shape[1])[0, 0]
    assert heights.max() > heights.min()
    assert odd_host(rounding, "r.ini") == corner.tobytes() + heights.tobytes() + colors.tobytes()


@pytest.mark.parametrize("rounding", ["up", "down", "zero"])
def test_the_hosts_locale_and_modes_change_no_bit_and_are_kept(odd_host, rounding):
    assert_bakes_alike(odd_host, rounding, "SEED = 42\nTERRAIN = eroded\nmacro = 100x60\nland = 0.63\n"
                       "RIVER-DENSITY = 1.7\nrect = 0.1,-7.3,1000,1000\nsize = 64\n")


def test_tiny_heights_are_not_flushed(odd_host):
    save("a.r32", hills(16, 16) * np.float32(1e-42))
    assert_bakes_alike(odd_host, "up", "from = a.r32")


@needs_module
@pytest.mark.parametrize("name, driver", [("a.asc", "AAIGrid"), ("a.nc", "netCDF"), ("a.tif", "GTiff")])
def test_nor_those_of_a_survey(odd_host, name, driver):
    """A unit with a capital I is read on GDAL's own thread."""
    write(name, hills(16, 16), driver, transform=(500000, 2.5, 0, 4000000, 0, -2.5), scale=(0.3, 1.7),
          unit="INTERNATIONAL FOOT")
    assert_bakes_alike(odd_host, "down", f"from = {name}")


@pytest.mark.parametrize("recipe, finder", [
    ("--macro 16x16 --land 0.6", [""]), ("--macro 16x16 --terrain fractal --land 1", ["peak"]),
    ("--mask a.png --macro 16x16 --terrain fractal", [""]), ("--world a.tbm", [""]),
    ("--from a.png --palette palette.txt", []), ("manifest", [])], ids=lambda value: value and str(value).split()[0])
def test_any_allocation_may_fail(recipe, finder):
    save("a.png", speckle(16, 16))
    Path("palette.txt").write_text("0 red\n1 blue\n")
    run("continents --macro 16x16 -o a.tbm")
    # With its quotes, this seed ends just where Jansson's buffer would have to grow.
    run(f"{CLASSIC} --size 9 --seed {'s' * 62} -o set")
    manifest = json.loads(Path("set/manifest.json").read_text())
    manifest = json.dumps({key: manifest[key] for key in ("format", "version", "recipe")})
    Path("r.ini").write_text(manifest if recipe == "manifest" else recipe_of(recipe))
    assert int(output_of(compile_program("starved", "."), "r.ini", *finder)) >= 6
