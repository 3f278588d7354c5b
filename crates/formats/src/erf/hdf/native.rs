//! The calls into HDF5 that the hdf5 crate does not wrap. Each holds the crate's lock, as its own
//! calls do.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString};
use std::path::Path;

use fringeview_model::path_for_c;
use hdf5::plist::FileAccess;
use hdf5::sync::sync;
use hdf5::{Container, File, Group, Result, h5check};
use hdf5_sys::h5::hbool_t;
use hdf5_sys::h5a::{H5Aexists, H5Aread};
use hdf5_sys::h5d::H5Dread;
use hdf5_sys::h5f::{H5F_ACC_RDONLY, H5Fopen};
use hdf5_sys::h5i::H5I_type_t;
use hdf5_sys::h5l::H5Lget_val;
use hdf5_sys::h5p::{H5P_DEFAULT, H5Pset};
use hdf5_sys::h5s::H5S_ALL;

const LONGEST_LINK: usize = 1 << 16;

/// Opens for reading, and takes no lock: one would stop a solver that is still writing the file.
///
/// With `may_be_cut`, a file that is shorter than it says opens too, and reads as zeros beyond its
/// end.
pub(super) fn open(path: &Path, may_be_cut: bool) -> Result<File> {
    let path = path_for_c(path);
    let name =
        CString::new(path.as_os_str().as_encoded_bytes()).map_err(|_| "the name holds a NUL")?;
    let access = FileAccess::build().file_locking(false).finish()?;
    sync(|| {
        if may_be_cut {
            let mut skip: hbool_t = 1;
            // SAFETY: the property is an `hbool_t`, which is copied; a library that lacks it
            // returns an error.
            h5check(unsafe {
                H5Pset(
                    access.id(),
                    c"skip_eof_check".as_ptr(),
                    (&raw mut skip).cast(),
                )
            })?;
        }
        // SAFETY: the name ends in a NUL, and the new id has no other owner.
        unsafe {
            hdf5::from_id(h5check(H5Fopen(
                name.as_ptr(),
                H5F_ACC_RDONLY,
                access.id(),
            ))?)
        }
    })
}

/// The crate can only list attributes, and HDF5 1.10 crashes when it lists a damaged one.
pub(super) fn has_attribute(group: &Group, name: &str) -> Result<bool> {
    let name = CString::new(name).map_err(|_| "the name holds a NUL")?;
    // SAFETY: the name ends in a NUL.
    Ok(sync(|| unsafe { h5check(H5Aexists(group.id(), name.as_ptr())) })? > 0)
}

/// The path that a soft link names, without following it.
pub(super) fn link_target(group: &Group, link: &str) -> Result<String> {
    let name = CString::new(link).map_err(|_| "the name holds a NUL")?;
    let mut target = vec![0_u8; LONGEST_LINK + 1];
    let buffer = target.as_mut_ptr().cast();
    // SAFETY: at most `LONGEST_LINK` bytes are written.
    sync(|| unsafe {
        h5check(H5Lget_val(
            group.id(),
            name.as_ptr(),
            buffer,
            LONGEST_LINK,
            H5P_DEFAULT,
        ))
    })?;
    Ok(CStr::from_bytes_until_nul(&target)
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned())
}

/// The bytes of fixed-length strings; the crate reads only those whose length is known when
/// compiling.
pub(super) fn fixed_strings(container: &Container) -> Result<Vec<u8>> {
    let stored = container.dtype()?;
    let size = container
        .space()?
        .size()
        .checked_mul(stored.size())
        .ok_or("the text is too long")?;
    let mut bytes = vec![0_u8; size];
    let (id, buffer) = (container.id(), bytes.as_mut_ptr().cast());
    // SAFETY: the buffer holds every element at the size of the type that it is read with.
    sync(|| unsafe {
        h5check(match container.id_type() {
            H5I_type_t::H5I_ATTR => H5Aread(id, stored.id(), buffer),
            _ => H5Dread(id, stored.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer),
        })
    })?;
    Ok(bytes)
}
