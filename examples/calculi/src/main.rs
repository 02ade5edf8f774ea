//! The prototype's command line.

#[global_allocator]
static ALLOCATOR: strachey_runtime::Allocator = strachey_runtime::Allocator;

fn main() -> std::process::ExitCode {
    let languages = calculi::languages();
    strachey_runtime::driver::main(env!("CARGO_PKG_VERSION"), languages)
}
