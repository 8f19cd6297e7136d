"""The samples that every build must give, as digests.

    golden.py [EMULATOR...] PROGRAM    names each job whose samples differ from golden.json
    golden.py --brief ...              the same, without the jobs that take minutes on a slow emulator
    golden.py --record PROGRAM         adds the jobs that golden.json lacks, and changes no other

A digest in golden.json is a promise to users. Only the correction of a wrong result may change one.
"""
import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from meshes import read_glb

RECORD = Path(__file__).with_name("golden.json")

SMALL = "--seed 42 --macro 100x60 --land 0.6"
LAND = "height,normal,color,shade,splat,slope,biome,ao"
COAST = f"{LAND},shore,land,distance,class,water"
NEW_LAND = f"{COAST},flow,water-level,water-depth,current,dry-color,forest,rivers,lakes"
VECTORS = "trees,rocks,shoreline,lakes,rivers,roads"
MAPS = "island valley fjord canyon volcano dunes lakeland lowland".split()
MATERIALS = "sand grass dirt gravel rock snow blend marble wood clouds fire water grain bump".split()
SWATCH = "--seed 7 --center -100,100000000000 --size 67x45"
ERODED_INPUT = "--from INPUT --from-step 40 --from-range -50,400 --erode auto"

RECIPES = {
    "EDITS": """edit = pad 1800,1350 radius=25
edit = road 1800,1350 2030,1560 width=5 grade=0.12
edit = pad 2000,1540 2060,1530 2040,1600
edit = road 1750,1550 1900,1500 1950,1300 route=exact grade=0.4
""",
    "SHAPES": """edit = peak 1800,1800 radius=200 height=300
edit = ridge 1700,2400 2000,2300 radius=120 height=200
edit = plain 2400,1800 radius=120
edit = lake 2300,2300 radius=130
edit = river 1600,1550 2000,1600
""",
    # These two ask little of the ground under them.
    "WORKS": """edit = pad 150,150 radius=20
edit = road 150,150 300,260 grade=1
""",
    "LEVEL": """edit = peak 1200,400 radius=150 height=520
edit = ridge 300,1200 500,1300 radius=100 height=480
edit = plain 200,200 450,220 400,450 180,400
edit = lake 1250,1200 1400,1220 1380,1350 1270,1330 depth=4
edit = river 650,150 750,300 900,450 width=12
edit = pad 300,300 radius=30
edit = road 300,300 380,380 grade=1 route=exact
""",
}

# A job is one of:
#   options of `tiles` alone     a tile set, whose manifest gives the digests
#   ... --format glb|obj|stl     one mesh, with all its files
#   ... --find KIND ...          the places that are printed
#   any other whole command      one image, of floats or as a PNG
JOBS_OF_1_0 = [
    *(f"--seed 42 --center 2048,2048 --size 131 --step {step} --layers {COAST},flow" for step in (0.5, 8, 200, 9000)),
    *(f"{SMALL} --terrain {terrain} --center 0,0 --size 131 --step {step} --layers {COAST}"
      for terrain in ("eroded", "fractal") for step in (1, 300)),
    f"{SMALL} --center 0,0 --size 131 --step 300 --plateau-share 1 --moisture -0.7 --sea flat --layers {COAST}",
    f"{SMALL} --center SHORE --size 131 --step 2 --layers {COAST},flow",
    f"{SMALL} --center 0,0 --size 67 --step 900 --palette gradient --format png --layers height,color",
    f"--terrain classic --seed 42 --center 100000000000,-7 --size 131 --step 3 --layers {LAND}",
    f"--from INPUT --from-step 10 --from-range 0,900 --rect 0,0,390,390 --step 3 --levels 2 --layers {LAND}",
    "--mask INPUT --center 0,0 --size 131 --step 1000 --layers height,color",

    *(f"noise {SWATCH} --step 3 --wavelength 90 --type {kind} {more} --format r32"
      for kind in ("value", "perlin", "simplex", "cellular", "sha1") for more in ("", "--fractal ridged --warp 20")),
    *(f"noise {SWATCH} --wavelength 40 {more} --format r32" for more in (
        "--fade cosine --shape cosine", "--fade cubic --fractal billow --shape tangent", "--fade linear --terraces 5",
        "--shape curve", "--z 3.5", "--type value --z -9", "--tileable", "--time 0.7 --loop", "--octaves 32")),
    "noise --sphere --size 96x48 --wavelength 12 --format r32",
    *(f"noise --material {name} --size 96 --layer {layer} --format png"
      for name in MATERIALS for layer in ("color", "normal")),
    f"continents {SMALL} --format png",
    f"continents {SMALL} --projection orthographic --size 96 --format png",
]

JOBS_OF_1_1 = [
    *(f"{SMALL} --terrain earthlike --center 2048,2048 --size 131 --step {step} --layers {NEW_LAND}"
      for step in (1, 24, 700)),
    f"{SMALL} --terrain earthlike --lakes 1 --glaciation 1 --volcanoes 1 --dunes 1 --center 100000000000,0 --size 131 "
    "--step 300 --layers height,color,water-level",
    "--terrain earthlike --mask INPUT --mask-shore 0.45 --macro 32x32 --center 0,0 --size 67 --step 1000",
    *(f"--map {kind} --seed 42 --size 67 --layers {NEW_LAND}" for kind in MAPS),
    f"{ERODED_INPUT} --step 12 --layers {NEW_LAND}",
    "--from INPUT --from-step 40 --from-range 0,900 --erode 150 --erode-strength 1.7 --center 700,700 --size 67",
    "--from INPUT --from-step 10 --from-range 0,900 --from-no-data 65535 --step 7",

    f"{SMALL} --recipe EDITS --rect 1700,1250,390,390 --step 1.5 --layers {LAND},water,forest,road,roads",
    *(f"{land} --recipe WORKS --rect 0,0,390,390 --step 6 --layers height,color,road,forest,roads,trees,rocks"
      for land in (f"{SMALL} --terrain fractal", "--terrain classic --seed 42",
                   "--from INPUT --from-step 10 --from-range 0,90")),
    f"{SMALL} --terrain earthlike --recipe SHAPES --center 2048,2048 --size 131 --step 8 --layers {NEW_LAND}",
    "--map volcano --map-size 1560 --summit 300 --flat 0.5 --seed 42 --recipe LEVEL --step 12 "
    f"--layers height,color,water-level,road,{VECTORS}",
    "--from INPUT --from-step 40 --from-range 100,400 --erode auto --recipe LEVEL --step 12 --vector-format csv "
    f"--layers height,water-level,road,{VECTORS}",

    *(f"{SMALL} --center SHORE --size 131 --step {step} --moisture 0.4 --layers trees,rocks,shoreline {more}"
      for step, more in ((1, "--rock-density 4"), (6, "--vector-format csv --tree-density 0.3"))),
    f"{SMALL} --center SHORE --size 256 --step 4 --engine maplibre --format terrarium --layers height,shoreline",
    *(f"{ERODED_INPUT} --size 65 --tree-density 0.05 --engine {engine} --format r16 --vector-format csv "
      "--layers height,trees,rivers" for engine in ("unity", "unreal")),

    f"tiles {SMALL} --center 0,0 --size 131x67 --step 300 --mesh-triangles 900 --texture-size 50 --format glb",
    f"tiles {SMALL} --center 0,0 --size 131 --step 0.7 --mesh-error 0.1 --mesh-skirt 2 --format obj",
    "tiles --terrain classic --seed 42 --center 100000000000,-7 --size 67 --step 3 --mesh-error 0.01 --format stl",
    *(f"tiles {ERODED_INPUT} --size 67 {more}" for more in (
        "--mesh-error 2 --mesh-lods 2 --mesh-texture dry-color --mesh-skirt 5 --format glb",
        "--mesh-triangles 1500 --mesh-lods 1 --mesh-texture shade --texture-size 40 --format obj",
        "--mesh-triangles 800 --mesh-base -900 --format stl")),

    f"tiles {ERODED_INPUT} --find lake",
    "tiles --from INPUT --from-step 100 --from-range 100,130 --erode auto --find site",
    *(f"tiles --map {kind} --map-size 1000 --seed 1 --find {finder}" for kind, finder in (
        ("valley", "trough"), ("fjord", "fjord"), ("canyon", "canyon"), ("volcano", "volcano"), ("dunes", "dunes"))),
]

ADDED_IN = {"1.0": JOBS_OF_1_0, "1.1": JOBS_OF_1_1}
JOBS = [job for jobs in ADDED_IN.values() for job in jobs]
# Maps take the longest to open, and one has the threads and the kernels of all.
BRIEF_JOBS = [job for job in JOBS if "--map" not in job or job.startswith("--map dunes")]


def contents(path):
    """Without what may vary: compression, and the name of the release."""
    data = path.read_bytes()
    if path.suffix == ".png":
        return Image.open(path).tobytes()
    if path.suffix == ".glb":
        model = read_glb(data)
        water = vars(model.water).values() if model.water else ()
        arrays = [*vars(model.ground).values(), *water, model.color, model.normal_map, model.mask]
        return b"".join(array.tobytes() for array in arrays if array is not None)
    return {".stl": data[80:], ".obj": data.partition(b"\n")[2]}.get(path.suffix, data)


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def digests(program, job):
    """Of each layer or file. `program` is a list of words."""
    with tempfile.TemporaryDirectory() as name:
        def call(command):
            return subprocess.run([*program, *command.split()], cwd=name, check=True, stdout=subprocess.PIPE).stdout

        folder, ending = Path(name), job.split()[-1]
        for recipe, text in RECIPES.items():
            (folder / recipe).write_text(text)
        if "INPUT" in job:
            call("noise -q --size 40 --wavelength 20 --range -0.5,0.5 -o input.png")
            job = job.replace("INPUT", "input.png")
        if "SHORE" in job:
            job = job.replace("SHORE", call(f"coast {SMALL} --find cliff").decode().strip())

        if job.startswith("--"):
            call(f"tiles -q --format r32 {job} -o set")
            files = json.loads((folder / "set/manifest.json").read_text())["files"]
            return {entry["path"]: entry["sha256"] for entry in files}
        if "--find" in job:
            return {"places": sha256(call(job))}
        call(f"{job} -q -o out.{ending}")
        if ending in ("glb", "obj", "stl"):
            return {path.name: sha256(contents(path)) for path in sorted(folder.glob("out.*"))}
        return {"image": sha256(contents(folder / f"out.{ending}"))}


def record(program, afresh=()):
    """Adds the jobs that are missing, and replaces only those in `afresh`."""
    kept = {job: found for job, found in json.loads(RECORD.read_text()).items() if job not in afresh}
    RECORD.write_text(json.dumps({job: kept.get(job) or digests(program, job) for job in JOBS}, indent=1) + "\n")


def main(words):
    program = [*words[:-1], str(Path(words[-1]).resolve())]
    if words[0] == "--record":
        record(program[1:])
        return 0
    recorded = json.loads(RECORD.read_text())
    if words[0] == "--brief":
        program, recorded = program[1:], {job: recorded[job] for job in BRIEF_JOBS}
    wrong = [(job, name) for job, wanted in recorded.items() for got in [digests(program, job)]
             for name in wanted if got.get(name) != wanted[name]]
    for job, name in wrong:
        print(f"differs: {name} of {job}")
    total = sum(map(len, recorded.values()))
    print(f"{total - len(wrong)} of {total} digests agree")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
