//! Gives the program on Windows its icon, its version and its manifest.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("windows") {
        return;
    }
    println!("cargo::rerun-if-changed=assets/windows");
    let compiled = winresource::WindowsResource::new()
        .set_icon("assets/windows/fringeview.ico")
        .set_manifest_file("assets/windows/fringeview.manifest")
        .set("FileDescription", "fringeview")
        .set("OriginalFilename", "fringeview.exe")
        .compile_for("fringeview");
    if let Err(cause) = compiled {
        println!("cargo::warning=the program gets no icon: {cause}");
    }
    // The main thread gets the stack that it has on Linux, in place of one or two megabytes.
    match env::var("CARGO_CFG_TARGET_ENV").as_deref() {
        Ok("msvc") => println!("cargo::rustc-link-arg-bins=/STACK:8388608"),
        _ => println!("cargo::rustc-link-arg-bins=-Wl,--stack,8388608"),
    }
}
