//! Links Debian's and Ubuntu's HDF5 statically. Their shared library brings over thirty others
//! along, for cloud storage, and loading those would add 10 ms to every command. Elsewhere the
//! shared library is used.

use std::env;
use std::path::Path;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=FRINGEVIEW_SHARED_HDF5");
    let is_debians =
        env::var("DEP_HDF5_INCLUDE").is_ok_and(|headers| headers == "/usr/include/hdf5/serial");
    let processor = env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default();
    let archive = format!("/usr/lib/{processor}-linux-gnu/hdf5/serial/libhdf5.a");
    if is_debians
        && Path::new(&archive).is_file()
        && env::var_os("FRINGEVIEW_SHARED_HDF5").is_none()
    {
        println!("cargo::rerun-if-changed={archive}");
        // The linker then finds no use for the shared library that hdf5-sys names.
        println!("cargo::rustc-link-lib=static:-bundle=hdf5");
        for needed in ["z", "sz", "curl", "crypto"] {
            println!("cargo::rustc-link-lib=dylib={needed}");
        }
    }
}
