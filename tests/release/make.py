"""Makes the archive of what a release writes, for tests/system/test_release.py.

    python3 tests/release/make.py RELEASED_PROGRAM tests/release/VERSION.tar.xz

An archive is made once, with that release's own build, and never again. Beside each result NAME.h5 it holds the JSON
of its command, and for a study the unfinished work of half of it, as NAME-half.h5.partial.
"""
import json
import math
import pathlib
import random
import shutil
import subprocess
import sys
import tarfile

SETS = """
[network]
box = { min = [0.0, 0.0], max = [2.0, 1.0] }
[[network.sets]]
p21 = 5.0
orientation = { distribution = "uniform" }
length = 0.4
"""
BLOCK = """
[network]
box = { min = [0.0, 0.0, -20.0], max = [20.0, 20.0, 0.0] }
[[network.sets]]
p32 = 0.8
orientation = { distribution = "uniform" }
radius = 5.0
"""
ROCK = """
[matrix]
permeability = 1e-13
porosity = 0.1
[fractures]
aperture = 1e-4
[boundary]
left = { pressure = 1000.0 }
right = { pressure = 0.0 }
[transport]
steps = 40
"""
COARSE = "[mesh]\nsize = 0.2\n"
ANNEAL = """
[[anneal.directions]]
azimuth = 0
scanline_distance = 0.1
segment_length = 0.1
p = 0.2
variogram = { nugget = 0.1, range = 0.8 }
[anneal.schedule]
max_steps = 10
"""
# By name: the command and the case, which has four realizations.
STUDIES = {
    "run": ("run", SETS + ROCK + "snapshots = [1e8]\n" + COARSE + "[flow]\npermeability_tensor = true\n"
            "[[probes]]\nfrom = [0.0, 0.5]\nto = [2.0, 0.5]\npoints = 5\n"),
    "default-mesh": ("run", SETS + ROCK + 'scheme = "upwind"\n'),
    "map": ("run", '[network]\ntraces = "map.csv"\n[domain]\nmin = [0.0, 0.0]\nmax = [2.0, 1.0]\n' + ROCK +
            'scheme = "particles"\nparticles = 500\n' + COARSE + "tolerance = 0.1\n"),
    "wall": ("run", BLOCK + '[[sections]]\nname = "wall"\nfrom = [0.0, 10.0]\nto = [20.0, 10.0]\n' + ROCK +
             'scheme = "upwind"\n[mesh]\nsize = 2.0\n[ensemble]\nstandard_error = 1e-6\nmin_realizations = 2\n'),
    "multilevel": ("run", SETS + ROCK + 'scheme = "upwind"\n[mesh]\nsize = 0.1\n[multilevel]\nevery = [2]\n'),
    "annealed": ("run", SETS + ROCK + 'scheme = "upwind"\n' + COARSE + ANNEAL),
    "converge": ("converge", SETS + ROCK + 'scheme = "upwind"\n' + COARSE),
    "generate": ("generate", BLOCK),
    "elastic": ("generate", "[elastic]\nwidth = 20.0\ncolumns = 2\nmean_length = 2.0\n"
                "layers = [{ thickness = 10.0, a = 1.0, eta = 1.0 }]\n"
                "wells = [{ x = 0.0, intensity = [0.2], density = [0.3] },\n"
                "  { x = 20.0, intensity = [0.3], density = [0.4] }]\nschedule = { max_steps = 5 }\n"),
    "connectivity": ("connectivity", SETS + "[connectivity]\nlags = [0.2, 0.4]\nsource = [1.0, 0.5]\nsupport = 0.1\n"
                     'sweep = { key = "network.sets.0.p21", values = [3.0, 30.0] }\n'),
    "calibrate": ("calibrate", BLOCK + "[calibrate]\ncell = 10\nobserved_p10 = 0.5\n"
                  "[[calibrate.wells]]\ncollar = [10.0, 10.0, 0.0]\nlength = 18\n"),
    "seismic": ("seismic", "[seismic]\nholdout = 0.1\nschedule = { max_steps = 3 }\n"
                "[seismic.synthetic]\nfractures = 3\nevents = 150\n"),
}
OTHERS = {
    "analyze": ["analyze", "map.csv", "--output", "analyze.h5"],
    "borehole": ["borehole", "log.csv", "--output", "borehole.h5"],
    "check": ["check", "run.toml"],
    "export": ["export", "run.h5", "--output", "export.pvd"],
    "report": ["report", "run.h5", "--output", "report.html"],
    "gather": ["gather", "run-half.h5", "--output", "gather.h5"],
}


def write_inputs(folder):
    draw = random.Random(1)
    rows = ["x0,y0,x1,y1"]
    for _ in range(25):
        x, y, angle = draw.uniform(0, 2), draw.uniform(0, 1), draw.gauss(draw.choice([0, 1.5]), 0.1)
        rows.append(f"{x:.3f},{y:.3f},{x + 0.5 * math.cos(angle):.3f},{y + 0.5 * math.sin(angle):.3f}")
    (folder / "map.csv").write_text("\n".join(rows) + "\n")
    log = [f"{depth},{draw.gauss(40, 5):.1f},{draw.gauss(120, 8):.1f}" for depth in range(1, 60)]
    (folder / "log.csv").write_text("\n".join(["depth,dip,dip_direction", *log]) + "\n")
    for name, (_, case) in STUDIES.items():
        (folder / f"{name}.toml").write_text("realizations = 4\n" + case)
    long = ANNEAL.replace("max_steps = 10", "max_steps = 60\npatience = 0\nmoves_per_step = 20000")
    (folder / "long.toml").write_text(SETS + long)


def main(program, archive):
    folder = pathlib.Path("/tmp/kluft-release")
    folder.mkdir()

    def run(*words, status=0):
        done = subprocess.run([program, *words, "--json"], cwd=folder, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return json.loads(done.stdout)

    try:
        write_inputs(folder)
        commands = {name: [command, f"{name}.toml"] for name, (command, _) in STUDIES.items()}
        for name, words in commands.items():
            run(*words, "--shard", "0/2", "--output", f"{name}-half.h5")
        replies = {name: {"words": words, "json": run(*words)} for name, words in {**commands, **OTHERS}.items()}
        (folder / "replies.json").write_text(json.dumps(replies))
        run("generate", "long.toml", "--output", "long-whole.h5")
        run("generate", "long.toml", "--time-limit", "0.2", status=4)  # leaves a checkpoint in mid-annealing
        with tarfile.open(archive, "w:xz") as out:
            for path in sorted(folder.iterdir()):
                if path.stem.split("-")[0] not in ("export", "report", "gather"):
                    out.add(path, path.name)
    finally:
        shutil.rmtree(folder)


if __name__ == "__main__":
    main(str(pathlib.Path(sys.argv[1]).resolve()), sys.argv[2])
