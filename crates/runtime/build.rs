//! Sets `cfg(terminal)` where the feature of that name has an effect, which it has not in WebAssembly.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(terminal)");
    let is_web =
        std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family.contains("wasm"));
    if std::env::var_os("CARGO_FEATURE_TERMINAL").is_some() && !is_web {
        println!("cargo::rustc-cfg=terminal");
    }
}
