"""Run the Dask example on a local cluster, kill a worker part-way, and compare with a local run.

dask_cluster.py PATH/TO/clipless
"""

import json
import math
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from distributed import Client, LocalCluster

DRIVER = Path(__file__).resolve().parent.parent / "examples" / "dask_render.py"
MODELS = 120
FLAGS = ["--size", "768x768", "--view", "three-quarter,top"]


def write_models(folder: Path) -> None:
    """Cones of different numbers of sides, one broken file, and the list of them all."""
    names = []
    for sides in range(3, 3 + MODELS):
        turns = [math.tau * side / sides for side in range(sides)]
        lines = [
            f"v 0 {sides / 40} 0",
            *(f"v {math.sin(t)} 0 {math.cos(t)}" for t in turns),
        ]
        lines += [f"f 1 {2 + side} {2 + (side + 1) % sides}" for side in range(sides)]
        names.append(f"cone {sides}.obj")
        (folder / names[-1]).write_text("\n".join(lines))
    (folder / "broken.obj").write_text("v 0 0 0\nf 1 2 3\n")
    names.insert(MODELS // 2, "broken.obj")
    (folder / "models.txt").write_text("\n".join(names))


def kill_a_busy_worker(client: Client) -> None:
    pids = client.run(os.getpid)
    busy = [worker for worker, tasks in client.processing().items() if tasks]
    require(bool(busy), "the job ended before a worker could be killed")
    os.kill(pids[busy[0]], signal.SIGKILL)


def run_on_a_cluster(program: str, folder: Path) -> dict[str, str]:
    """Return each model's status."""
    cluster = LocalCluster(
        n_workers=3,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Even with no dashboard the scheduler serves its health, by default on a fixed port.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder / "scratch"),
        silence_logs=50,
    )
    with cluster, Client(cluster) as client:
        # There is an option on each side of the two names, and a folder with no `/` after it.
        (folder / "cluster").mkdir()
        command = [sys.executable, str(DRIVER), "--program", program]
        command += [cluster.scheduler_address, "models.txt", "--batch-size", "2"]
        command += ["--", "-o", "cluster", *FLAGS]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as driver:
            assert driver.stdout
            lines = [driver.stdout.readline() for _ in range(MODELS // 10)]
            kill_a_busy_worker(client)
            drawn = len(list((folder / "cluster").iterdir()))
            require(0 < drawn < 2 * MODELS, "the worker was not killed part-way")
            print(f"killed a worker after {drawn} of {2 * MODELS} pictures")
            lines += driver.stdout.readlines()
    require(driver.returncode == 2, "the broken model did not give exit status 2")
    require(len(lines) == MODELS + 1, "there is not one line for each model")
    return {record["input"]: record["status"] for record in map(json.loads, lines)}


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.glob("*.png")}


def require(holds: bool, complaint: str) -> None:
    if not holds:
        sys.exit(f"error: {complaint}")


def main() -> None:
    print(
        "one model is broken on purpose, so the driver reports one failure", flush=True
    )
    program = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_models(folder)
        command = [program, "render", "--list", "models.txt", "-o", "local/", *FLAGS]
        subprocess.run(command, cwd=folder, capture_output=True, check=False)
        statuses = run_on_a_cluster(program, folder)
        failed = [model for model, status in statuses.items() if status != "done"]
        require(failed == ["broken.obj"], f"these failed: {failed}")
        local = contents(folder / "local")
        require(
            len(set(local.values())) == 2 * MODELS,
            "the local pictures are not all different",
        )
        require(
            contents(folder / "cluster") == local,
            "the cluster's pictures are not the local ones",
        )
    print(f"all {len(local)} pictures equal a local run's, byte for byte")


if __name__ == "__main__":
    main()
