//! Criterion benchmarks: `cargo bench -- stage`, `-- frame` or `-- shaders`.

mod frames;
mod scenes;
mod shaders;
mod stages;

use criterion::Criterion;

fn main() -> clipless::Result<()> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    stages::run(&mut criterion)?;
    frames::run(&mut criterion)?;
    shaders::run(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}
