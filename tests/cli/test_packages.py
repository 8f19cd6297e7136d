"""The package, the tarball and a clone each bake and verify a tile set, away from the checkout and not as root."""
import json
import os
import pwd
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from baker import BUILD, ROOT, TileSet
from test_make import make

pytestmark = pytest.mark.heavy

JOB = "tiles --seed 42 --rect 0,0,512,512 --tile-size 257"
BUILDING_S = 600

thorough = pytest.mark.skipif(os.environ.get("TB_THOROUGH") != "1", reason="slow; see TB_THOROUGH")


@pytest.fixture
def home():
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def as_user(home, script):
    """Runs a shell script at home. Root hands the home to `nobody` first."""
    user = {}
    if os.geteuid() == 0:
        nobody = pwd.getpwnam("nobody")
        user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        subprocess.run(["chown", "-R", f"{nobody.pw_uid}:{nobody.pw_gid}", home], check=True)
    result = subprocess.run(["sh", "-ec", script], cwd=home, env={"PATH": "/usr/bin:/bin", "HOME": str(home)},
                            text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=BUILDING_S, **user)
    assert result.returncode == 0, result.stdout
    return result.stdout


def baked_by(home, program):
    as_user(home, f"{program} {JOB} -o out && {program} verify out")
    return {entry["path"]: entry["sha256"] for entry in json.loads((home / "out/manifest.json").read_text())["files"]}


def build_and_install(home, source):
    """Unoptimised, which is quicker to compile and must give the same samples."""
    as_user(home, f'cd {source} && make -j2 CFLAGS=-O0 VIEW_MISSING=skipped install PREFIX="$HOME/.local"')
    shutil.rmtree(next(home.glob(source)))
    return ".local/bin/terrabake"


def test_the_debian_package(home):
    make("deb", "--assume-old=all", f"BUILD={BUILD}", f"OUT={home}")
    as_user(home, "for package in *.deb; do dpkg-deb --extract $package root; done")
    assert baked_by(home, "root/usr/bin/terrabake") == TileSet(JOB).digests()
    as_user(home, "root/usr/bin/terrabake tiles --recipe root/usr/share/terrabake/examples/hills.ini --size 9 -o a.png")
    assert "heightmap" in as_user(home, "mandoc root/usr/share/man/man1/terrabake.1.gz")

    depends = as_user(home, "dpkg-deb --field terrabake_*.deb Depends")
    assert "libisal" in depends and not re.search(r"libgl|epoxy", depends)
    if (BUILD / "terraview").exists():
        assert "libglfw" in as_user(home, "dpkg-deb --field terraview_*.deb Depends")
        assert "--screenshot" in as_user(home, "root/usr/bin/terraview --help")


def test_no_package_is_made_without_its_dependencies(home):
    failing = home / "dpkg-shlibdeps"
    failing.write_text("#!/bin/sh\nexit 1\n")
    failing.chmod(0o755)
    make("deb", "--assume-old=all", f"BUILD={BUILD}", f"OUT={home}", f"PATH={home}:{os.environ['PATH']}", status=2)
    assert not list(home.glob("*.deb"))


def test_the_tarball_holds_every_source(home):
    make("dist", f"OUT={home}")
    listed = {line.split("/", 1)[1] for line in as_user(home, "tar tf terrabake-*.tar.gz").splitlines()}
    wanted = {str(path.relative_to(ROOT)) for path in ROOT.glob("[!b.]*/**/*")
              if path.is_file() and "__pycache__" not in path.parts}
    assert len(wanted) > 300 and wanted | {"Makefile", "README.md"} <= listed


@thorough
def test_the_tarball(home):
    make("dist", f"OUT={home}")
    as_user(home, "tar xf terrabake-*.tar.gz && rm terrabake-*.tar.gz")
    assert baked_by(home, build_and_install(home, "terrabake-*")) == TileSet(JOB).digests()


@thorough
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="these sources are no clone")
def test_a_clone(home):
    subprocess.run(["git", "clone", "--quiet", ROOT.as_uri(), home / "clone"], check=True)
    # A clone lacks what is not committed yet, so its samples may differ.
    assert baked_by(home, build_and_install(home, "clone")).keys() == TileSet(JOB).digests().keys()
