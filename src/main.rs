//! The program `semantics`.

#[global_allocator]
static ALLOCATOR: strachey_runtime::Allocator = strachey_runtime::Allocator;

fn main() -> std::process::ExitCode {
    strachey_runtime::driver::main(env!("CARGO_PKG_VERSION"), strachey_semantics::languages())
}
