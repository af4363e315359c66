# shellcheck shell=bash
# Sourced by every script here: stops at the first failure, and works from the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Downloaded tools stay outside the clone, so that the next run finds them.
export CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/clipless-ci
export PYTHON=$CACHE/python/bin/python
export AARCH64_RUST=$CACHE/aarch64-rust
export QEMU_AARCH64="qemu-aarch64 -L /usr/aarch64-linux-gnu"

export TARGET=${CARGO_TARGET_DIR:-$PWD/target}
# The release build, which .ci/run makes before the checks that use it.
export CLIPLESS=${CLIPLESS:-$TARGET/release/clipless}

# Prints the SIMD paths of this CPU as the kernel reports them. Asking clipless would let a fault
# in its own detection skip a path unnoticed.
simd_paths() {
  has() { for flag; do grep -qw "$flag" /proc/cpuinfo || return 1; done; }
  echo scalar
  if has avx2 fma; then echo avx2; fi
  if has avx512f avx512bw avx512dq avx512vl; then echo avx512; fi
  if has asimd; then echo neon; fi
}

# Builds the command for aarch64, with the least optimisation that an emulator can bear; a release
# build would take minutes longer. Building an example too gives the dependencies the features that
# they have in the unit tests, which then need not compile them again.
build_for_aarch64() {
  .ci/cargo-aarch64 build --bin clipless --example rasterize \
    --config=profile.dev.package.clipless.{opt-level=1,debug-assertions=false,overflow-checks=false}
}
