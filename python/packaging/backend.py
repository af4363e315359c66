"""maturin's build backend, with the `clipless` command added to each wheel.

maturin packs either a module or a program. The command is built here first, with the same
features, so that the two share one build of the library. It is the real program and not a Python
script, so it starts as quickly as one from cargo.
"""

import contextlib
import json
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

Settings = Mapping[str, Any] | None

#: maturin copies this folder into the wheel, and pip puts its `scripts` on the path.
DATA = Path("clipless._native.data")


def build_command(settings: Settings) -> str:
    """Builds the command for maturin's `--profile` and `--target`, and returns its path."""
    if not shutil.which("cargo"):
        raise SystemExit("building clipless needs Rust, but `cargo` is not on the path")
    given = [word for x in maturin.get_maturin_pep517_args(settings) for word in x.split("=", 1)]
    choices = {"--profile": "release"}
    choices |= {key: x for key, x in pairwise(given) if key in ("--profile", "--target")}
    command = ["cargo", "build", "--locked", "--workspace", "--bin=clipless"]
    command += ["--message-format=json-render-diagnostics", *map("=".join, choices.items())]
    messages = map(json.loads, subprocess.check_output(command).splitlines())
    return str(next(message["executable"] for message in messages if message.get("executable")))


@contextlib.contextmanager
def with_command(settings: Settings) -> Iterator[None]:
    """Keeps the command where maturin looks for it."""
    command = build_command(settings)
    try:
        (DATA / "scripts").mkdir(parents=True, exist_ok=True)
        shutil.copy(command, DATA / "scripts")
        yield
    finally:
        shutil.rmtree(DATA)


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    with with_command(config_settings):
        return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    with with_command(config_settings):
        return str(maturin.build_editable(wheel_directory, config_settings, metadata_directory))
