//! The prototype's command line.

fn main() -> std::process::ExitCode {
    let languages = template_crate::languages();
    strachey_runtime::driver::main(env!("CARGO_PKG_VERSION"), languages)
}
