"""What the 3D network costs, in yardsticks, at its own size and with ten times the rock."""
import runs


def main() -> None:
    yardstick = runs.measure([runs.PROGRAMS / "kluft-bench-yardstick", runs.INPUTS / "wall.csv", 6, 2, 0.01]).cpu
    found = []
    for factor in (1, 10):
        side = 100 * factor ** (1 / 3)
        run = runs.kluft("run", "volume.toml", {"realizations": 1, "flow.sections": '["volume"]',
                                                "network.box.max": f"[{side}, {side}, {side}]"})
        found.append(run)
        print(f"{factor:2} times the rock: {run.mean('traces'):.0f} traces, {run.mean('vertices'):.0f} vertices, "
              f"{run.cpu:.1f} s = {run.cpu / yardstick:.2f} Y, {run.megabytes:.0f} MB")
    small, large = found
    print(f"time grew {large.cpu / small.cpu:.1f}-fold, and memory {large.megabytes / small.megabytes:.1f}-fold")


if __name__ == "__main__":
    main()
