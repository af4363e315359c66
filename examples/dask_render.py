#!/usr/bin/env python3
"""Spread a list of models over any Dask cluster.

    dask_render.py tcp://scheduler:8786 models.txt -- -o 'thumbs/{name}.png' --size 512x512

What follows `--` goes to `clipless render`. Every worker needs clipless, and must see the current
folder at the same path. Prints a JSON line for each model as it finishes, and exits with 2 if any
failed.

Dask runs a lost worker's tasks again. That is safe, because clipless writes a file whole or not at
all, and with the same bytes on every machine.
"""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from distributed import Client, as_completed

Record = dict[str, Any]
"""One line of `clipless render --json`."""


def render_batch(
    models: Sequence[str], command: Sequence[str], folder: Path
) -> list[Record]:
    """Run on a worker. A bad model costs only itself."""
    listing = b"".join(os.fsencode(model) + b"\0" for model in models)
    run = subprocess.run(
        command, input=listing, cwd=folder, capture_output=True, check=False
    )
    records: list[Record] = [json.loads(line) for line in run.stdout.splitlines()]
    # Lines come in the order of the inputs, so any that a killed process never reached are last.
    cause = (
        run.stderr.decode(errors="replace").strip() or f"exit status {run.returncode}"
    )
    return records + failures(models[len(records) :], cause)


def failures(models: Sequence[str], cause: str) -> list[Record]:
    return [{"input": model, "status": "failed", "error": cause} for model in models]


def render_all(
    client: Client,
    models: Sequence[str],
    flags: Sequence[str],
    program: str = "clipless",
    batch_size: int = 8,
) -> Iterator[Record]:
    """Yield a record for each model, in the order that they finish."""
    check_outputs_differ(models, flags)
    # Dask runs a task on each core, so one thread each keeps them all busy.
    has_threads = any(flag.startswith("--threads") for flag in flags)
    threads = [] if has_threads else ["--threads", "1"]
    command = [program, "render", "--list", "-", "--json", *threads, *flags]
    batches = [
        models[start : start + batch_size]
        for start in range(0, len(models), batch_size)
    ]
    futures = client.map(
        render_batch, batches, command=command, folder=Path.cwd(), pure=False
    )
    batch_of = {
        future.key: batch for future, batch in zip(futures, batches, strict=True)
    }
    finished = as_completed(futures)
    del futures  # Dask keeps a result for as long as anything holds its future.
    for future in finished:
        try:
            yield from future.result()
        except Exception as cause:  # noqa: BLE001  Whatever stops one batch, the others go on.
            yield from failures(batch_of[future.key], repr(cause))


def check_outputs_differ(models: Sequence[str], flags: Sequence[str]) -> None:
    """Each process sees only its own batch, so a clash between two batches is caught here."""
    stems = Counter(Path(model).stem for model in models)
    if shared := sorted(stem for stem, count in stems.items() if count > 1):
        raise ValueError(
            f"several models are called {shared[0]!r}, and would share an output"
        )
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("-o", "--output", dest="pictures", action="append")
    parser.add_argument(
        "--depth",
        "--normals",
        "--ids",
        "--triangle-ids",
        dest="passes",
        action="append",
    )
    outputs = parser.parse_known_args(flags)[0]
    # In a folder, each picture is named after its model. To clipless, `-` is never a folder.
    pictures = [
        path
        for path in outputs.pictures or []
        if path == "-" or not os.path.isdir(path)
    ]
    for path in pictures + (outputs.passes or []):
        if "{name}" not in path and not path.endswith("/"):
            raise ValueError(
                f"every model would be written to {path!r}: put {{name}} in it"
            )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--program", default="clipless", help="the command, as the workers find it"
    )
    parser.add_argument("--batch-size", type=int, default=8, help="models in each task")
    parser.add_argument("scheduler", help="the address of a running Dask scheduler")
    parser.add_argument("list", type=Path, help="a file of models, one a line")
    # argparse would take the flags for an empty list as soon as an option followed the two names.
    words = sys.argv[1:]
    end = words.index("--") if "--" in words else len(words)
    arguments, flags = parser.parse_args(words[:end]), words[end + 1 :]
    if arguments.batch_size < 1:
        parser.error("--batch-size must be at least 1")

    failed = 0
    try:
        lines = arguments.list.read_bytes().splitlines()
        models = [os.fsdecode(line) for line in lines if line.strip()]
        with Client(arguments.scheduler) as client:
            for record in render_all(
                client, models, flags, arguments.program, arguments.batch_size
            ):
                print(json.dumps(record), flush=True)
                failed += record["status"] == "failed"
    except (OSError, ValueError) as cause:
        print(f"error: {cause}", file=sys.stderr)
        return 2
    if failed:
        print(f"error: {failed} of {len(models)} models failed", file=sys.stderr)
    return 2 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
