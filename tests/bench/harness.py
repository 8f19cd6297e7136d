"""Runs, times and reports the commands of bench.py."""
import functools
import resource
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

RUNS = 5


class Bench:
    def __init__(self, build, folder, fastnoise2, long):
        self.terrabake, self.peers = build / "terrabake", build / "bench-peers"
        self.walk, self.modules = build / "bench-walk", build / "bench/node_modules"
        self.release = build / "release-1.0/build/terrabake"
        self.folder, self.fastnoise2, self.long = folder, fastnoise2, long
        self.missed = 0

    def clear(self):
        shutil.rmtree(self.folder)
        self.folder.mkdir()

    def seconds(self, *command, runs=RUNS):
        """The best wall time of a whole process, each run in an empty folder."""
        times = []
        for _ in range(runs):
            self.clear()
            start = time.perf_counter()
            subprocess.run([str(word) for word in command], cwd=self.folder, check=True)
            times.append(time.perf_counter() - start)
        return min(times)

    def bake(self, words, threads=1, runs=RUNS):
        return self.seconds(self.terrabake, *words.split(), "--quiet", "--threads", threads, runs=runs)

    def cpu_seconds(self, words, runs=RUNS):
        return self.cpu_seconds_of(self.terrabake, *words.split(), "--quiet", "--threads", 1, runs=runs)

    def cpu_seconds_of(self, *command, runs=RUNS):
        """The least user and system time of a whole process, which other work on the machine hardly changes."""
        def spent():
            return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

        times = []
        for _ in range(runs):
            before = spent()
            self.seconds(*command, runs=1)
            times.append(spent() - before)
        return min(times)

    @functools.cached_property
    def isas(self):
        """The vector instruction sets of this CPU, AVX2 first."""
        probe = [self.terrabake, *"noise --size 1 -q --format r32 -o - --isa".split()]
        runs = {isa: subprocess.run([*probe, isa], capture_output=True) for isa in ("avx2", "avx512")}
        return [isa for isa, run in runs.items() if run.returncode == 0] or ["base"]

    def against_release(self, what, ours, theirs, isa, runs, least=None, most=None):
        """Bakes by turns with release 1.0, so that a busy spell of the machine slows both. Returns our CPU time.

        The verdict is on our speed over theirs if `least` is given, and on our time over theirs if `most` is.
        """
        bakes = [(self.terrabake, ours)] + ([(self.release, theirs)] if self.release.exists() else [])
        turns = [[self.cpu_seconds_of(program, *words.split(), "-q", "--threads", 1, "--isa", isa, runs=1)
                  for program, words in bakes] for _ in range(runs)]
        new, *old = map(min, zip(*turns))
        self.row(f"{isa}, {what}", new, "s")
        if not old:
            print("    against release 1.0: not measured, as there is no git history to build it from")
        elif least:
            self.row(f"{isa}, {what}: speed over release 1.0", old[0] / new, least=least)
        else:
            self.row(f"{isa}, {what}: time over release 1.0's eroded", new / old[0], most=most)
        return new

    def one_and_two_threads(self, words, runs=RUNS):
        """By turns, so that a busy spell of the machine slows both."""
        pairs = [[self.bake(words, threads, runs=1) for threads in (1, 2)] for _ in range(runs)]
        return map(min, zip(*pairs))

    def side_by_side(self, words, runs):
        """What two cores give when they share nothing: the bakes a second of two one-thread processes at once."""
        def rate(number):
            start = time.perf_counter()
            subprocess.run([self.terrabake, *words.split(), "-q", "--threads", "1"], cwd=self.folder / number,
                           check=True)
            return 1 / (time.perf_counter() - start)

        rates = []
        for _ in range(runs):
            self.clear()
            for number in "01":
                (self.folder / number).mkdir()
            with ThreadPoolExecutor(2) as pool:
                rates.append(sum(pool.map(rate, "01")))
        return max(rates)

    def peak_mib(self, words):
        """On two threads. GNU time forks from a small process, so this script's own memory does not count."""
        self.seconds("time", "-f", "%M", "-o", "peak", self.terrabake, *words.split(), "-q", "--threads", 2, runs=1)
        return int((self.folder / "peak").read_text()) / 1024

    def size(self, name):
        return (self.folder / name).stat().st_size

    @functools.cached_property
    def baseline(self):
        """Samples a second of 8 octaves of stb_perlin, saved with libpng's defaults on one thread."""
        rate = 2048 ** 2 / self.seconds(self.peers, "baseline", 2048, "x.png", runs=3)
        self.row("plain baseline", rate / 1e6, "M samples/s")
        return rate

    @functools.cached_property
    def cpu_baseline(self):
        """The same, in CPU time."""
        return 2048 ** 2 / self.cpu_seconds_of(self.peers, "baseline", 2048, "x.png", runs=3)

    def row(self, what, value, unit="x", least=None, most=None):
        verdict = ""
        if least is not None or most is not None:
            met = value >= least if least is not None else value <= most
            self.missed += not met
            target = f"at least {least}" if least is not None else f"at most {most}"
            verdict = f"{target:14} {'met' if met else 'MISSED'}"
        print(f"  {what:62} {value:9.2f} {unit:12} {verdict}".rstrip(), flush=True)

    def flat_memory(self, what, small, large, most):
        before = self.peak_mib(small)
        self.row(f"{what}: peak memory", before, "MiB", most=most)
        if self.long:
            # The allocator and the page cache's accounting move the peak by a few per cent from run to run.
            self.row(f"{what}: ten times the area, over that", self.peak_mib(large) / before, most=1.1)
