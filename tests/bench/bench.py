"""Measures terrabake against its peers. Only ratios within one run carry over to other machines."""
import argparse
import itertools
import json
import random
import re
import resource
import subprocess
import tempfile
import time
from pathlib import Path

from harness import RUNS, Bench

# The jobs that are timed against release 1.0, each with the aim for eroded over the plain baseline.
JOBS = {"heights at step 1": ("--size 8193 -o x.png", 15),
        "heights at step 8": ("--size 8193 --step 8 -o x.png", 6),
        "three layers at step 1": ("--rect 0,0,8192,8192 -o out", 6)}


def kernels(bench):
    """8-octave fBm on one core"""
    command = [bench.peers, "kernels"] + ([bench.fastnoise2] if bench.fastnoise2 else [])
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    rates = {name: float(rate) for name, rate in map(str.split, lines)}
    for name, rate in rates.items():
        bench.row(name.replace("/", ", "), rate / 1e6, "M samples/s")
    for noise, target in ("Perlin", 4), ("Value", 4), ("Simplex", 1), ("Perlin-3D", 3):
        ours = [rates[key] for isa in ("base", "avx2", "avx512") if (key := f"{noise}/{isa}") in rates][-1]
        if bench.fastnoise2:
            bench.row(f"{noise} over FastNoise2", ours / rates[f"{noise}/FastNoise2"], least=target)
        else:
            print(f"  {noise} over FastNoise2: not measured; give FASTNOISE2=path/to/libFastNoise.so")
        for peer in ("stb_perlin", "libnoise") if noise == "Perlin" else ():
            bench.row(f"Perlin over {peer}", ours / rates[f"Perlin/{peer}"])


def png(bench):
    """noise to a 16-bit PNG of 8192 x 8192, whole process"""
    noise = "noise --type perlin --octaves 8 --wavelength 1024 --size 8192"
    baseline = bench.baseline
    one, two = bench.one_and_two_threads(f"{noise} -o x.png", runs=9)
    fast = bench.size("x.png")
    bench.row("one thread", 8192 ** 2 / one / 1e6, "M samples/s")
    bench.row("one thread over the plain baseline", 8192 ** 2 / one / baseline, least=30)
    bench.row("two threads over one", one / two, least=1.7)
    slow = bench.bake(f"{noise} --compression small -o x.png", runs=1)
    small = bench.size("x.png")
    bench.bake(f"{noise} -o x.r16", runs=1)
    subprocess.run([bench.peers, "libpng", "8192", "x.r16", "x.png"], cwd=bench.folder, check=True)
    bench.row("file size over libpng's default", fast / bench.size("x.png"), most=1.06)
    bench.row("--compression small: file size over libpng's default", small / bench.size("x.png"))
    bench.row("--compression small: time over fast", slow / one)


def classic(bench):
    """the classic terrain at step 1, one thread"""
    plain = 512 ** 2 / bench.seconds(bench.peers, "classic", 512, "x.r32", runs=3)
    ours = 4097 ** 2 / bench.bake("tiles --terrain classic --seed 42 -o x.r32", runs=3)
    bench.row("terrabake", ours / 1e6, "M samples/s")
    bench.row("over the point-by-point algorithm", ours / plain, least=30)


def continents(bench):
    """the macro-matrix on one thread, whole process"""
    command = "continents --seed 42"
    baseline = bench.baseline
    for output in "x.txt", "x.tbm", "x.png":
        seconds = bench.bake(f"{command} -o {output}")
        bench.row(f"-o {output}", seconds * 1000, "ms")
        bench.row(f"-o {output}: what the plain baseline makes in that time", seconds * baseline / 1e6, "M samples",
                  most=0.7)
    small, large = (bench.bake(f"{command} --macro {size} -o x.txt", runs=3) for size in ("1024x512", "4096x2048"))
    # Smaller cells lie a few cuts deeper in the subdivision, and a larger matrix leaves the CPU's caches.
    bench.row("16 times the cells: time for each cell, over the default's", large / small / 16, most=1.5)


def release(bench):
    """the default terrain against release 1.0, 8193 x 8193, in CPU time of one thread"""
    for isa, (name, (job, aim)) in itertools.product(bench.isas, JOBS.items()):
        command, gained = f"tiles --seed 42 {job}", isa == "avx2"
        seconds = bench.against_release(name, command, command, isa, runs=5 if bench.long else 3 if gained else 2,
                                        least=1.3 if gained else 1)
        bench.row(f"{isa}, {name}: over the plain baseline", 8193 ** 2 / seconds / bench.cpu_baseline, least=aim)


def eroded(bench):
    """the default terrain's heights to PNG, whole process"""
    baseline, runs = bench.baseline, 3 if bench.long else 2
    for step in 1, 8:
        command = f"tiles --seed 42 --size 8193 --step {step} -o x.png"
        one, two = bench.one_and_two_threads(command, runs)
        bench.row(f"8193 x 8193 at step {step}, one thread", 8193 ** 2 / one / 1e6, "M samples/s")
        bench.row(f"step {step}: two threads over one", one / two, least=1.6)
        bench.row(f"step {step}: two separate processes over one", one * bench.side_by_side(command, runs))
    with tempfile.NamedTemporaryFile(suffix=".tbm") as dump:
        bench.bake(f"continents --seed 42 -o {dump.name}", runs=1)
        for what, world, most in ("cold", "--seed 42", 2), ("with --world", f"--world {dump.name}", 0.4):
            seconds = bench.bake(f"tiles {world} --size 257 -o x.png")
            bench.row(f"257 x 257 {what}: what the plain baseline makes meanwhile", seconds * baseline / 1e6,
                      "M samples", most=most)


def plain_write_seconds(folder):
    """Writes the files in a folder again, as they are."""
    files = [path.read_bytes() for path in folder.iterdir()]
    start = time.perf_counter()
    for number, data in enumerate(files):
        (folder / f"{number}.copy").write_bytes(data)
    return time.perf_counter() - start


def tiles(bench):
    """the default three layers at step 1 as a tile set, whole process"""
    command = "tiles --seed 42 -o out --rect 0,0,"
    # Each of these does the work of the one before, and more.
    stages = {"the world and its heights": "--layers height --format r16", "heights as PNG": "--layers height",
              "normals": "--layers height,normal", "colour": ""}
    before = 0
    for stage, options in stages.items():
        seconds = bench.bake(f"{command}8192,8192 {options}", runs=3)
        bench.row(f"8192 m, one thread: time added by {stage}", seconds - before, "s")
        before = seconds
    bench.row("a plain write of the same files", plain_write_seconds(bench.folder / "out"), "s")
    if bench.long:
        bench.row("ten times the area: time for each position, over that",
                  bench.bake(f"{command}32768,20480", runs=1) / seconds / 10, most=1.2)
    small = f"{command}6400,6400 --tile-size 65"
    bench.row("10,000 tiles of 65 x 65: time for each position, over that",
              bench.bake(small, runs=1) / 6400 ** 2 / (seconds / 8192 ** 2))
    bench.row("10,000 tiles of 65 x 65: peak memory", bench.peak_mib(small), "MiB", most=256)
    bench.flat_memory("two threads", f"{command}8192,8192", f"{command}32768,20480", 256)


def vectors(bench):
    """vector layers of 8192 m at step 1, in CPU time of one thread"""
    baseline, runs = bench.cpu_baseline, RUNS if bench.long else 2
    rect = "--seed 42 --rect 0,0,8192,8192"
    for name in "eroded", "earthlike":
        wooded = f"tiles --terrain {name} {rect} --moisture 0.5"
        ground = bench.cpu_seconds(f"{wooded} -o x.r16", runs)
        for extension in "geojson", "csv":
            seconds = bench.cpu_seconds(f"{wooded} --layer trees -o x.{extension}", runs)
            millions = sum(1 for _ in open(bench.folder / f"x.{extension}")) / 1e6
            bench.row(f"{name}, {extension}: a million trees, beyond their heights", (seconds - ground) / millions, "s")
            bench.row(f"{name}, {extension}: what the plain baseline makes in that time",
                      (seconds - ground) / millions * baseline / 1e6, "M samples", most=3)
    for layer in "shoreline", "lakes", "rivers":
        bench.row(f"earthlike: {layer}, over the heights",
                  bench.cpu_seconds(f"{wooded} --layer {layer} -o x.geojson", runs) / ground)
    trees = "tiles --seed 42 --moisture 0.5 --layer trees -o x.csv --rect 0,0,"
    bench.flat_memory("trees, one file", trees + "8192,8192", trees + "25906,25906", 256)


def small_edits(count: int, side: int) -> list[str]:
    """Pads of 10 to 40 m across, and for every fourth a road of 100 m that finds its way, strewn over a square."""
    rng, lines = random.Random(1), []
    for number in range(count):
        x, y = rng.randrange(side), rng.randrange(side)
        lines.append(f"road {x},{y} {x + 80},{y + 60} width=4 grade=1" if number % 4 == 3 else
                     f"pad {x},{y} radius={rng.randint(5, 20)}")
    return lines


def edits(bench):
    """edits in 256 tiles at step 1, with the default layers, on one thread, in CPU time"""
    def write(lines: list[str]) -> None:
        (bench.folder / "edits.ini").write_text("".join(f"edit = {line}\n" for line in lines))

    def mended(command: str, lines: list[str]) -> list[str]:
        """A road that ends in water or has no way becomes a pad."""
        write(lines)
        said = subprocess.run([bench.terrabake, *command.split(), "--dry-run"], cwd=bench.folder, capture_output=True)
        if not (refused := re.search(rb"line (\d+): road (\S+)", said.stderr)):
            return lines
        lines[int(refused[1]) - 1] = f"pad {refused[2].decode()} radius=20"
        return mended(command, lines)

    def spent(command: str, lines: list[str]) -> float:
        write(lines)
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([bench.terrabake, *command.split()], cwd=bench.folder, check=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    for terrain, cells in itertools.product(("eroded", "earthlike"), (1024, 512) if bench.long else (512,)):
        name, side = f"{terrain}, tiles of {cells + 1}", 16 * cells
        command = (f"tiles --terrain {terrain} --seed 42 --rect 0,0,{side},{side} --tile-size {cells + 1} "
                   "--recipe edits.ini --threads 1 -q -o out")
        many, runs = mended(command, small_edits(1000, side)), []
        for _ in range(2):
            bench.clear()
            full, moved = (spent(command, [f"pad {x},2048 radius=100"]) for x in (2048, 3072))
            bench.clear()
            runs.append((full, moved, spent(command, many)))
        full, moved, crowded = map(min, zip(*runs))
        bench.row(f"{name}: the whole set, with one pad", full, "s")
        bench.row(f"{name}: moving a pad on 4 tiles, over that", moved / full, most=0.1)
        bench.row(f"{name}: with 1,000 small edits, over that", crowded / full, most=1.25)


def memory(bench):
    """memory, two threads"""
    bench.flat_memory("noise, one PNG", "noise --size 8192 -o x.png", "noise --size 25906 -o x.png", 128)
    tiles = "tiles --terrain classic --seed 42 -o out --rect 0,0,"
    bench.flat_memory("classic, three layers of tiles", tiles + "4096,4096", tiles + "16384,10240", 128)
    for step in 1, 8:
        image = f"tiles --seed 42 --step {step} -o x.png --size "
        bench.flat_memory(f"eroded, one PNG at step {step}", image + "8193", image + "25909", 256)


def library(bench):
    """libterrabake on one thread, in CPU time"""
    for terrain, step in ("eroded", 1), ("eroded", 8), ("earthlike", 1):
        name, recipe = f"{terrain}, step {step}", f"seed = 42\nterrain = {terrain}"
        cold = bench.cpu_seconds(f"tiles --seed 42 --terrain {terrain} --size 257 --step {step} -o x.r32")
        runs = [subprocess.check_output([bench.walk, recipe, str(step)]).split() for _ in range(RUNS)]
        opening, mean, slowest, point = (min(map(float, column)) for column in zip(*runs))
        bench.row(f"{name}: 257 x 257 heights by a cold command", cold * 1000, "ms")
        bench.row(f"{name}: opening the world, and the first tile", opening * 1000, "ms")
        bench.row(f"{name}: a tile next to the last one, mean of 32", mean * 1000, "ms")
        bench.row(f"{name}: that over the cold command", mean / cold * 100, "%", most=10)
        bench.row(f"{name}: the slowest tile over the cold command", slowest / cold * 100, "%", most=10)
        bench.row(f"{name}: the height at a point of the last tile", point * 1e6, "microseconds")


def meshes(bench):
    """lean meshes of the default terrain's heights at step 2, read from a file, on one thread, in CPU time"""
    if not (bench.modules / "delatin").exists():
        print("  not measured, as delatin needs npm; run scripts/install-packages node")
        return
    for side, error in itertools.product((1025, 4097) if bench.long else (1025,), (0.5, 2)):
        runs = 3 if side == 1025 else 1
        with tempfile.NamedTemporaryFile(suffix=".r32") as heights:
            bench.bake(f"tiles --seed 42 --center 0,0 --size {side} --step 2 -o {heights.name}", runs=1)
            peer = ["node", Path(__file__).with_name("delatin.mjs"), bench.modules, heights.name, str(side), str(error)]
            results = [map(float, subprocess.check_output(peer).split()) for _ in range(runs)]
            triangles, seconds = map(min, zip(*results))
            name, command = f"{side} x {side} within {error} m", f"tiles --from {heights.name} --mesh-error {error}"
            solid, textured = (bench.cpu_seconds(f"{command} -o x.{kind}", runs) for kind in ("stl", "glb"))
            said = subprocess.check_output([bench.terrabake, *command.split(), "-q", "--json", "-o", "x.glb"],
                                           cwd=bench.folder)
        bench.row(f"{name}: delatin's triangles", triangles / 1000, "thousand")
        bench.row(f"{name}: delatin, without reading or writing", seconds, "s")
        bench.row(f"{name}: triangles over delatin's", json.loads(said)["mesh"]["triangles"] / triangles, most=1.1)
        bench.row(f"{name}: a whole bake to stl over delatin", solid / seconds, most=0.5)
        bench.row(f"{name}: the same to glb, with its textures", textured / seconds, most=0.5)


def earthlike(bench):
    """--terrain earthlike, 8193 x 8193, in CPU time of one thread"""
    for name, (job, _) in JOBS.items():
        bench.against_release(name, f"tiles --seed 42 --terrain earthlike {job}", f"tiles --seed 42 {job}",
                              bench.isas[0], runs=3 if bench.long else 2, most=2)


def earthlike_memory(bench):
    """the memory of --terrain earthlike, two threads"""
    for step in 1, 8:
        image = f"tiles --terrain earthlike --seed 42 --step {step} -o x.png --size "
        bench.flat_memory(f"one PNG at step {step}", image + "8193", image + "25909", 384)


def maps(bench):
    """a shaded 513 x 513 preview of --map, seeds 1 to 5, in CPU time of one thread"""
    baseline = bench.cpu_baseline
    for kind in "island", "valley", "fjord", "canyon", "volcano", "dunes", "lakeland", "lowland":
        times = sorted(bench.cpu_seconds(f"tiles --map {kind} --seed {seed} --size 513 --layer shade -o x.png", runs=1)
                       for seed in range(1, 6))
        for what, seconds in ("median", times[2]), ("slowest", times[-1]):
            bench.row(f"{kind}, {what}: what the plain baseline makes meanwhile", seconds * baseline / 1e6,
                      "M samples", most=3)


def imports(bench):
    """--erode of 1024 x 1024 heights to 8193 x 8193, in CPU time of one thread"""
    rect = "--rect 0,0,65536,65536 --step 8 -o x.png"
    with tempfile.NamedTemporaryFile(suffix=".r32") as source:
        bench.bake(f"tiles --seed 42 --size 1024 --step 64 -o {source.name}", runs=1)
        command = f"tiles --from {source.name} --from-step 64 --erode auto {rect}"
        bench.against_release("from 64 m to 8 m", command, f"tiles --seed 42 {rect}", bench.isas[0],
                              runs=5 if bench.long else 3, most=2)


ARTISTS_JOBS = {
    "a preview of a map, 513 x 513": "--map valley --seed 8 --size 513 --layer shade -o x.png",
    "an island for Unreal, 2017 x 2017": "--map island --seed 2 --engine unreal --size 2017 -o out",
    "a valley of 4 km at 1 m, three layers": "--map valley --seed 8 -o out",
    "a mesh of 20,000 triangles, with two LODs":
        "--map canyon --seed 7 --size 1025 --mesh-triangles 20000 --mesh-lods 2 -o x.glb",
    "a survey of 8 km, from 32 m to 2 m, three layers": "--from {} --from-step 32 --erode auto --step 2 -o out",
    "earthlike heights, 8193 x 8193 at 1 m": "--terrain earthlike --seed 42 --size 8193 -o x.png",
}


def jobs(bench):
    """everyday jobs on two threads, whole process"""
    with tempfile.NamedTemporaryFile(suffix=".r32") as survey:
        bench.bake(f"tiles --seed 42 --size 257 --step 32 -o {survey.name}", runs=1)
        for name, job in ARTISTS_JOBS.items():
            command = f"tiles {job.format(survey.name)} --isa {bench.isas[0]}"
            bench.row(name, bench.bake(command, runs=2, threads=2), "s")


SECTIONS = [jobs, kernels, png, classic, continents, release, eroded, earthlike, maps, imports, library, tiles,
            meshes, vectors, edits, memory, earthlike_memory]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--fastnoise2", help="a FastNoise2 shared library, built elsewhere")
    parser.add_argument("--long", action="store_true", help="add the slow rows, and repeat others more often")
    parser.add_argument("only", nargs="*", help="sections to run: " + ", ".join(s.__name__ for s in SECTIONS))
    args = parser.parse_args()
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.build.resolve(), Path(folder), args.fastnoise2, args.long)
        for section in SECTIONS:
            if not args.only or section.__name__ in args.only:
                print(f"{section.__name__}: {section.__doc__}")
                section(bench)
    print(f"{bench.missed} targets missed, in {(time.perf_counter() - start) / 60:.1f} minutes")
    if not args.long:
        print("LONG=1 adds ten times the area, large meshes and edits in large tiles")


if __name__ == "__main__":
    main()
