"""Living in someone else's process: threads, forks, signals, float modes and memory."""

import ctypes
import io
import multiprocessing
import os
import platform
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from conftest import HEAD_ON, SQUARE, SQUARE_TRIANGLES, lump, square
from PIL import Image

import clipless


def picture(_=None):
    return clipless.render(clipless.Mesh(*lump()), size=(48, 32)).color


def test_threads_can_share_a_scene_while_one_changes_it():
    scene = clipless.Scene()
    thing = scene.add(clipless.Mesh(*lump()))
    expected = clipless.render(scene, size=(48, 32)).color

    def work(_):
        thing.pose = np.eye(4)
        return clipless.render(scene, size=(48, 32)).color

    with ThreadPoolExecutor(4) as pool:
        assert all((color == expected).all() for color in pool.map(work, range(24)))


def test_the_number_of_threads_changes_no_pixel():
    expected = picture()
    try:
        clipless.set_threads(3)
        assert clipless.threads() == 3 and (picture() == expected).all()
    finally:
        clipless.set_threads(None)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_draws_after_its_parent_has():
    expected = picture()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert all((x == expected).all() for x in pool.map_async(picture, range(4)).get(300))


def test_other_threads_run_while_one_draws(tmp_path):
    """The draw blocks on a pipe inside the library, until this thread has written to it."""
    program = """if True:
        import os, sys, threading, clipless
        frame = clipless.render(clipless.Mesh.shape("cube"), size=(8, 8))
        os.mkfifo(sys.argv[1])
        threading.Thread(target=frame.save, args=[sys.argv[1]]).start()
        assert open(sys.argv[1], "rb").read() == frame._repr_png_()
    """
    subprocess.run([sys.executable, "-c", program, tmp_path / "pipe.png"], check=True, timeout=300)


def test_ctrl_c_stops_a_batch():
    reached = []

    class Watched(clipless.Camera):
        def __getattribute__(self, name):
            if name == "projection" and reached:
                reached.append(self)
                if len(reached) == 2:
                    threading.Thread(target=os.kill, args=[os.getpid(), signal.SIGINT]).start()
            return super().__getattribute__(name)

    cameras = [Watched((0, 0, 5))] * 100_000
    reached.append(None)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        clipless.render_many(square(), cameras, size=(8, 8))
    signal.signal(signal.SIGINT, previous)
    assert len(reached) < len(cameras)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it sets x86's MXCSR")
def test_flush_to_zero_in_the_host_changes_no_pixel():
    def tiny():
        hits = clipless.rasterize(positions, SQUARE_TRIANGLES, (8, 8))
        return hits.triangle.tobytes(), hits.barycentrics.tobytes(), picture().tobytes()

    positions = (np.column_stack([SQUARE, np.full(4, 2)]) * 1e-40).astype(np.float32)
    expected = tiny()
    assert clipless.rasterize(positions, SQUARE_TRIANGLES, (8, 8)).mask.sum() == 16
    libm, own = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
    libm.fegetenv(own)
    flushing = (ctypes.c_uint32 * 8)(*own[:7], own[7] | 0x8040)
    try:
        libm.fesetenv(flushing)
        assert not (positions * 1).any()
        clipless.set_threads(None)  # New threads inherit the mode.
        found = tiny()
    finally:
        libm.fesetenv(own)
    assert found == expected


def test_memory_is_flat_over_ten_thousand_frames():
    def resident():
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    scene = clipless.Scene(camera=HEAD_ON)
    thing = scene.add(square())
    for index in range(11_000):
        if index == 1000:
            before = resident()
        thing.mesh = thing.mesh.with_vertices(SQUARE * (1 + index % 2))
        clipless.render(scene, size=(8, 8), passes="depth", diagnose=False)
    assert resident() - before < 1 << 20


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="it is about glibc's heap")
def test_a_loop_reuses_the_pages_of_the_frames_that_it_drops():
    program = """if True:
        import resource, clipless
        faults = []
        for _ in range(8):
            clipless.render(clipless.Scene(), size=(512, 512), passes="depth", diagnose=False)
            faults.append(resource.getrusage(resource.RUSAGE_SELF).ru_minflt)
        assert min(b - a for a, b in zip(faults, faults[1:])) < 100, faults
    """
    subprocess.run([sys.executable, "-c", program], check=True, timeout=300)


def test_a_frame_shows_and_saves_itself_as_a_png(tmp_path):
    frame = clipless.render(square(), size=(12, 8), background="transparent")
    frame.save(tmp_path / "frame.png")
    for file in io.BytesIO(frame._repr_png_()), tmp_path / "frame.png":
        np.testing.assert_array_equal(Image.open(file), frame.color)


def test_a_golden_is_missing_then_approved_then_held_to(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.delenv("CLIPLESS_UPDATE", raising=False)
    frame, golden = clipless.render(square(), size=(12, 8)), tmp_path / "golden/square.png"
    with pytest.raises(AssertionError, match="CLIPLESS_UPDATE=1 pytest"):
        clipless.assert_golden(frame, golden)
    with monkeypatch.context() as approving:
        approving.setenv("CLIPLESS_UPDATE", "1")
        clipless.assert_golden(frame, golden)
    clipless.assert_golden(frame.color[..., :3], golden)
    frame.color[0, 0, 0] ^= 1
    with pytest.raises(AssertionError, match="1 of 96 pixels"):
        clipless.assert_golden(frame, golden)
