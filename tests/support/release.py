"""Records what a release promises: the digests of the jobs that it adds to golden.py, and its folder tests/vX.Y.

    release.py BUILD_DIR

Run it once, when the release's samples are final. It leaves the folder's recipes and inputs, which are written by hand,
and the records of other releases alone.
"""
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import golden

ROOT = Path(__file__).resolve().parents[2]

# Each is baked from the recipe of its name.
WHOLE_SETS = ("level", "map", "survey")
UNFINISHED_SET = "planet"

RECIPES = ["tiles --terrain earthlike", "tiles --from input.png --erode auto",
           *(f"tiles --map {kind}" for kind in golden.MAPS),
           *(f"tiles --recipe {name}.ini" for name in (*WHOLE_SETS, UNFINISHED_SET))]

# In this order, since some read what others write.
RESULTS = [
    "noise --size 8 --frames 2 -o frame.png",
    "continents --macro 32x16 -o continents.png",
    "coast --macro 32x16 --size 9 -o coast.png",
    "tiles --terrain classic --size 33 --engine unity -o unity",
    "tiles --recipe map.ini -o map.stl --layer height",
    "tiles --recipe planet.ini -o whole",
    "tiles --recipe level.ini --dry-run -o dry",
    "tiles --recipe level.ini --print-recipe",
    "tiles --macro 32x16 --find any",
    "tiles --recipe survey.ini --from-unit m -o metres",
    "verify level",
    "noise --size 8 -o map/shade_x0_y0.png",
    "verify map",
    "diff survey metres -o difference.png",
    "diff survey level",
    "tiles --step 0",
]


def result_of(program, command, folder):
    done = subprocess.run([program, *shlex.split(command), "--json", "-q"], cwd=folder, capture_output=True)
    return json.loads(done.stdout)


def shape(value, path=""):
    """The type of each member of a JSON value, as a set of lines such as ".grid.size[]: number"."""
    if isinstance(value, dict):
        return {line for key, member in value.items() for line in shape(member, f"{path}.{key}")}
    if isinstance(value, list):
        return {f"{path}: array"}.union(*(shape(item, f"{path}[]") for item in value))
    return {f"{path}: " + {str: "string", bool: "boolean", type(None): "null"}.get(type(value), "number")}


def result_shape(program, command, folder):
    """Notes are left out, as they may come and go."""
    result = result_of(program, command, folder)
    return {f"exit status {result['status']}", *shape({**result, "notes": []})}


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def library_face(build):
    """What a compiled caller relies on: the prototype of each export, each constant, and the layout of each struct."""
    header = re.sub(r"/\*.*?\*/", "", (ROOT / "src/api/terrabake.h").read_text(), flags=re.S)
    facts = re.findall(r"\b(TERRABAKE_\w+) =", header)
    for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", header, re.S):
        facts.append(f"sizeof({name})")
        for member in re.findall(r"(\w+)(?:\[\d+\])?[,;]", body):
            facts += [f"offsetof({name}, {member})", f"sizeof((({name} *)0)->{member})"]
    prints = "".join(f'printf("%ld\\n", (long){fact});' for fact in facts)
    with tempfile.TemporaryDirectory() as folder:
        output_of("gcc", f"-I{ROOT}/src/api", "-aux-info", "prototypes", "-x", "c", "-", cwd=folder,
                  input=f"#include <stdio.h>\n#include <terrabake.h>\nint main(void) {{{prints}}}")
        values = map(int, output_of("./a.out", cwd=folder).split())
        declared = re.findall(r"extern (.*\b(terrabake_\w+) \(.*);", Path(folder, "prototypes").read_text())
    prototypes = {name: prototype for prototype, name in declared}
    library = build / "libterrabake.so"
    exports = output_of("nm", "--dynamic", "--defined-only", "-j", library).split()
    soname = re.search(r"soname: \[(.*)\]", output_of("readelf", "--dynamic", library))[1]
    return {"soname": soname, **{name: prototypes[name] for name in exports if name.startswith("terrabake_")},
            **dict(zip(facts, values))}


def write_json(path, value):
    path.write_text(json.dumps(value, indent=1) + "\n")


def record_sets(program, folder):
    def bake(name, *more):
        shutil.rmtree(folder / name, ignore_errors=True)
        output_of(program, "tiles", "--recipe", f"{name}.ini", "-q", "-o", name, *more, cwd=folder)

    for name in *WHOLE_SETS, UNFINISHED_SET:
        bake(name)
    (folder / UNFINISHED_SET / "manifest.json").replace(folder / f"{UNFINISHED_SET}-finished.json")
    bake(UNFINISHED_SET, "--shard", "1/2")
    (receipt,) = (folder / UNFINISHED_SET).glob(".terrabake/*.receipt")
    receipt.rename(receipt.with_stem("0123456789abcdef"))  # in place of a random name


def main(build):
    program = build / "terrabake"
    release, _, patch = output_of(program, "--version").split()[1].rpartition(".")
    folder = ROOT / f"tests/v{release}"
    if patch != "0" or not folder.is_dir():
        return f"Release {release}.{patch} has no record of its own to make."
    golden.record([program], afresh=golden.ADDED_IN[release])
    record_sets(program, folder)
    write_json(folder / "library.json", library_face(build))
    write_json(folder / "recipes.json", {command: result_of(program, f"{command} --print-recipe", folder)["recipe"]
                                         for command in RECIPES})
    with tempfile.TemporaryDirectory() as copy:
        shutil.copytree(folder, copy, dirs_exist_ok=True)
        write_json(folder / "results.json", {command: sorted(result_shape(program, command, copy))
                                             for command in RESULTS})
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()) if len(sys.argv) == 2 else __doc__)
