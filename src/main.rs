//! The program `semantics`.

/// Evaluation is mostly small allocations, which this serves faster than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    strachey_runtime::driver::main(env!("CARGO_PKG_VERSION"), strachey_semantics::languages())
}
