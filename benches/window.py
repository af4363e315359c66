#!/usr/bin/env python3
"""Measures `clipless view` under Xvfb: frames a second while orbiting, the load at rest, and the
delay from a save to the redraw. It needs Linux, Xvfb and xdotool, and quiet cores.

    benches/window.py target/release/clipless scan.toml hall.toml
"""

import argparse
import mmap
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

PATIENCE_SECONDS = 120
MOUSE_HERTZ = 125
SAVES = 5


@contextmanager
def running(command: list[str]) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def xdotool(words: str) -> str:
    command = ["xdotool", *words.split()]
    return subprocess.run(
        command, capture_output=True, text=True, check=False
    ).stdout.strip()


def wait_until(condition: Callable[[], object], pause: float) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit("the window did not do what was expected")
        time.sleep(pause)


@dataclass
class Viewer:
    pid: int
    window: str
    screen: mmap.mmap

    def title(self) -> str:
        return xdotool(f"getwindowname {self.window}")

    def sample(self) -> bytes:
        """A few thousand bytes from all over the screen, which are quick to compare."""
        return self.screen[::997]

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        user, system = int(fields[11]), int(fields[12])
        return (user + system) / os.sysconf("SC_CLK_TCK")

    def wait_to_leave(self, sample: bytes) -> None:
        wait_until(lambda: self.sample() != sample, 0.005)

    def wait_for_rest(self) -> None:
        def is_still() -> bool:
            before = self.title(), self.sample()
            time.sleep(1.5)
            return before == (self.title(), self.sample())

        wait_until(is_still, 0)


@contextmanager
def view(binary: str, scene: Path, size: str) -> Iterator[Viewer]:
    flags = f"-displayfd 1 -screen 0 {size}x24 -nolisten tcp -noreset -nocursor -fbdir"
    with (
        tempfile.TemporaryDirectory() as folder,
        running(["Xvfb", *flags.split(), folder]) as server,
    ):
        assert server.stdout is not None
        os.environ["DISPLAY"] = f":{server.stdout.readline().strip()}"
        with (
            running([binary, "view", str(scene), "--size", size]) as process,
            open(Path(folder, "Xvfb_screen0"), "rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as screen,
        ):
            search = "search --name triangles"
            wait_until(lambda: process.poll() is not None or xdotool(search), 0.2)
            if process.poll() is not None:
                raise SystemExit("clipless view ended before its window opened")
            yield Viewer(process.pid, xdotool(search), screen)


def idle_load(viewer: Viewer, seconds: int) -> str:
    viewer.wait_for_rest()
    before = viewer.cpu_seconds()
    time.sleep(seconds)
    return f"{(viewer.cpu_seconds() - before) / seconds:.1%} of a core"


def orbit_rate(viewer: Viewer, seconds: int) -> str:
    """Drags from side to side, and reads from the title how many pictures each second had."""
    # A second more than is measured, so that the last reading is of a whole second's motion.
    steps = range((seconds + 1) * MOUSE_HERTZ)
    places = (100 + abs(step % (2 * MOUSE_HERTZ) - MOUSE_HERTZ) for step in steps)
    moves = " ".join(f"mousemove {x} 100 sleep {1 / MOUSE_HERTZ}" for x in places)
    titles = []
    with running(
        ["xdotool", *f"mousemove 225 100 sleep 0.1 mousedown 1 {moves}".split()]
    ):
        time.sleep(0.5)
        for _ in range(seconds):
            time.sleep(1)
            titles.append(viewer.title())
    xdotool("mouseup 1 key r")
    # The title gives no rate under 5 a second.
    found = (re.search(r"(\d+) fps", title) for title in titles)
    rates = [int(match[1]) if match else 0 for match in found]
    qualities = sorted(set(re.findall(r"\d+x\d+x\d+", " ".join(titles))))
    return f"{statistics.median(rates):.0f} fps (least {min(rates)}) at {', '.join(qualities)}"


def save_delay(viewer: Viewer, scene: Path) -> str:
    """Saves the scene with another exposure, and times the first pixels that change."""
    text = re.sub(r"(?m)^exposure\b.*$", "", scene.read_text())
    if "[image]" not in text:
        text += "\n[image]\n"
    delays = []
    for save in range(SAVES):
        viewer.wait_for_rest()
        before, start = viewer.sample(), time.monotonic()
        scene.write_text(
            text.replace("[image]", f"[image]\nexposure = {save % 2 - 0.55}", 1)
        )
        viewer.wait_to_leave(before)
        delays.append(1000 * (time.monotonic() - start))
    return f"{statistics.median(delays):.0f} ms (most {max(delays):.0f})"


@contextmanager
def editable_copy(scene: Path) -> Iterator[Path]:
    """It lies beside the scene file, so that its paths lead to the same files."""
    with tempfile.NamedTemporaryFile(
        dir=scene.parent, prefix=".", suffix=".toml"
    ) as file:
        copy = Path(file.name)
        copy.write_text(scene.read_text())
        yield copy


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("binary")
    parser.add_argument(
        "scenes", nargs="+", type=Path, help="scene files with a lit surface"
    )
    parser.add_argument("--size", default="1280x720")
    parser.add_argument(
        "--seconds", type=int, default=10, help="of orbiting, and of rest"
    )
    arguments = parser.parse_args()
    for scene in arguments.scenes:
        with (
            editable_copy(scene) as copy,
            view(arguments.binary, copy, arguments.size) as viewer,
        ):
            print(f"{scene.stem} at {arguments.size}")
            print(
                f"  at rest          {idle_load(viewer, arguments.seconds)}", flush=True
            )
            print(
                f"  orbiting         {orbit_rate(viewer, arguments.seconds)}",
                flush=True,
            )
            print(f"  save to redraw   {save_delay(viewer, copy)}", flush=True)


if __name__ == "__main__":
    main()
