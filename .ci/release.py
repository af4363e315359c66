"""Hold today's code to one earlier release, which is taken from git's history.

release.py PATH/TO/clipless VERSION COMMIT

The release's scenes must match its goldens when today's program draws them, except those whose
files docs/upgrading.md names as corrected since. Its tests, examples and benchmarks must
type-check against today's library.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

Json = dict[str, Any]


def output(*command: str | Path) -> bytes:
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout


def unpack(commit: str, folder: Path) -> None:
    if subprocess.run(["git", "cat-file", "-e", commit], check=False).returncode:
        sys.exit(
            f"error: this clone's history does not reach {commit}\n"
            "  help: if it is shallow, run `git fetch --unshallow`"
        )
    archive = output("git", "archive", commit)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


def numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


def corrected_scenes(version: str) -> set[str]:
    """The scenes that the upgrade notes name, under "Since" this release or a later one."""
    sections = Path("docs/upgrading.md").read_text("utf-8").split("\n## Since ")[1:]
    later = (it for it in sections if numbers(it.split()[0]) >= numbers(version))
    return set(re.findall(r"`scenes/([^`]+)\.toml`", "".join(later)))


def pictures_hold(program: str, version: str, folder: Path) -> bool:
    command = [str(Path(program).resolve()), "test", "--json"]
    run = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=False)
    scenes, corrected = json.loads(run.stdout)["scenes"], corrected_scenes(version)
    changed = [scene for scene in scenes if scene["status"] != "passed"]
    wrong = [
        scene
        for scene in changed
        if scene["status"] != "differs" or scene["name"] not in corrected
    ]
    for scene in wrong:
        print(f"{scene['status']}: {version}'s scenes/{scene['name']}.toml")
    print(
        f"{version}: {len(scenes) - len(changed)} scenes match their goldens,",
        f"{len(changed) - len(wrong)} were corrected, and {len(wrong)} are wrong",
    )
    return not wrong


def series(version: str) -> list[int]:
    """The part of a version that compatible ones share: 1 of 1.2.3, and 0.25 of 0.25.1."""
    parts = numbers(version)
    return parts[: 1 if parts[0] else 2]


def library_flags(package: Json) -> list[str]:
    """rustc's flags for today's library and for the crates that the release depended on.

    They name the files that `cargo test` has built already. A Cargo package of the release's own
    would compile them all again.
    """
    wanted = {it["name"]: series(it["req"]) for it in package["dependencies"]}
    libraries = {}
    for line in output(
        "cargo", "build", "-q", "--examples", "--message-format=json"
    ).splitlines():
        message = json.loads(line)
        if (
            message["reason"] == "compiler-artifact"
            and "lib" in message["target"]["kind"]
        ):
            name = message["target"]["name"]
            source, _, version = message["package_id"].rpartition("#")
            crate, _, version = version.rpartition("@")
            is_ours = source.startswith("path+") and name == package["name"]
            # Where today's tree has two versions of a crate, the release's own is preferred.
            is_better = name not in libraries or series(version) == wanted.get(crate)
            if is_ours or (crate in wanted and is_better):
                libraries[name] = Path(message["filenames"][-1])
    folders = {path.parent for path in libraries.values()}
    return [f"--extern={name}={path}" for name, path in libraries.items()] + [
        f"-Ldependency={folder}" for folder in folders
    ]


def names_hold(version: str, folder: Path) -> bool:
    manifest = f"--manifest-path={folder / 'Cargo.toml'}"
    metadata = output("cargo", "metadata", "--format-version=1", "--no-deps", manifest)
    package = json.loads(metadata)["packages"][0]
    flags = [f"--edition={package['edition']}", *library_flags(package)]
    flags += [f'--cfg=feature="{feature}"' for feature in package["features"]]
    flags += ["--emit=metadata", "--cap-lints=allow", f"--out-dir={folder / 'target'}"]
    variables = os.environ | {
        "CARGO_MANIFEST_DIR": str(folder),
        "CARGO_PKG_VERSION": version,
        "CARGO_BIN_EXE_clipless": "clipless",
    }

    def compiles(target: Json) -> bool:
        command = ["rustc", target["src_path"], *flags]
        command += [f"--crate-name={target['name'].replace('-', '_')}"]
        command += ["--test"] if target["kind"] == ["test"] else []
        return subprocess.run(command, env=variables, check=False).returncode == 0

    kinds = ["test"], ["example"], ["bench"]
    targets = [target for target in package["targets"] if target["kind"] in kinds]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        count = sum(pool.map(compiles, targets))
    print(
        f"{version}: {count} of {len(targets)} tests, examples and benchmarks compile"
    )
    return count == len(targets)


def main() -> None:
    program, version, commit = sys.argv[1:]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        unpack(commit, folder)
        holds = pictures_hold(program, version, folder), names_hold(version, folder)
    if not all(holds):
        sys.exit(f"error: a promise of {version} is broken: see docs/upgrading.md")


if __name__ == "__main__":
    main()
