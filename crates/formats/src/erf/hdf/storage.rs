//! Whether a file holds the values that a dataset claims. HDF5 makes up those that it does not.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use hdf5::dataset::Layout;
use hdf5::filters::Filter;
use hdf5::types::{FloatSize, TypeDescriptor};
use hdf5::{Dataset, Result};

use super::message::Description;
use super::native;

pub(super) const KEPT_ELSEWHERE: &str = "values that are kept in another file are not read";
/// Deflate cannot do better than 1032 to 1.
const BEST_COMPRESSION: u128 = 1100;
/// Other filters can, on constant data.
const ALWAYS_INFLATED: u128 = 64 << 20;

pub(super) struct Storage {
    pub file: hdf5::File,
    pub len: u64,
    /// Says whether the file is shorter than its own header claims.
    pub is_cut: bool,
    path: PathBuf,
}

impl Storage {
    pub fn open(path: &Path) -> Result<Self> {
        let (file, is_cut) = match native::open(path, false) {
            Ok(file) => (file, false),
            Err(cause) => (
                native::open(path, true)
                    .map_err(|_| format!("HDF5 cannot open the file: {cause}"))?,
                true,
            ),
        };
        let len = path.metadata().map_err(|cause| cause.to_string())?.len();
        Ok(Self {
            file,
            len,
            is_cut,
            path: path.into(),
        })
    }

    pub fn describe(&self, dataset: &Dataset) -> Result<Description> {
        let (shape, stored) = (self.checked_shape(dataset)?, dataset.dtype()?);
        Ok(Description {
            bytes: byte_count(&shape, stored.size()) as u64,
            is_single_precision: matches!(
                stored.to_descriptor(),
                Ok(TypeDescriptor::Float(FloatSize::U4))
            ),
            shape,
        })
    }

    /// HDF5 trusts the stated size of a deflated chunk, and gives whatever lies in memory after a
    /// shorter one.
    pub fn check_first_chunk(&self, dataset: &Dataset) -> Result<()> {
        let (filters, stored) = (dataset.filters(), dataset.dtype()?);
        // Their size in the file is not the one that HDF5 tells.
        if matches!(
            stored.to_descriptor(),
            Ok(TypeDescriptor::VarLenAscii | TypeDescriptor::VarLenUnicode)
        ) {
            return Ok(());
        }
        let Some(([] | [Filter::Shuffle], [Filter::Deflate(_), ..])) = filters
            .iter()
            .position(|it| matches!(it, Filter::Deflate(_)))
            .map(|at| filters.split_at(at))
        else {
            return Ok(());
        };
        let (Some(shape), Some(first)) = (dataset.chunk(), dataset.chunk_info(0)) else {
            return Ok(());
        };
        let inflated = || -> io::Result<u64> {
            let mut file = std::fs::File::open(&self.path)?;
            file.seek(SeekFrom::Start(
                first.addr.saturating_add(self.file.userblock()),
            ))?;
            io::copy(
                &mut flate2::read::ZlibDecoder::new(file.take(first.size)),
                &mut io::sink(),
            )
        };
        let stated = byte_count(&shape, stored.size());
        match (first.filter_mask == 0).then(inflated) {
            Some(Ok(size)) if stated != size.into() => Err(format!(
                "its chunks should have {stated} bytes, but the first has {size}"
            )
            .into()),
            // HDF5 itself reports a chunk that does not inflate.
            _ => Ok(()),
        }
    }

    fn checked_shape(&self, dataset: &Dataset) -> Result<Vec<usize>> {
        let creation = dataset.dcpl()?;
        let layout = creation.get_layout()?;
        if layout == Layout::Virtual || !creation.get_external()?.is_empty() {
            return Err(KEPT_ELSEWHERE.into());
        }
        let space = dataset.space()?;
        let shape = if space.is_null() {
            vec![0]
        } else {
            space.shape()
        };
        let element_size = dataset.dtype()?.size();
        let size = byte_count(&shape, element_size);
        if size == 0 {
            return Ok(shape);
        }
        let stored = dataset.storage_size();
        let inside = |offset: u64, size: u64| offset.saturating_add(size) <= self.len;
        let (is_written, is_inside) = match creation.get_chunk()? {
            // HDF5 would list such chunks until the memory is full.
            Some(chunk) if chunk.len() != shape.len() || chunk.contains(&0) => {
                return Err(
                    format!("its shape is {shape:?}, but that of its chunks is {chunk:?}").into(),
                );
            }
            Some(chunk) => {
                let counts: Vec<usize> = shape
                    .iter()
                    .zip(&chunk)
                    .map(|(length, step)| length.div_ceil(*step))
                    .collect();
                let count = dataset.num_chunks().unwrap_or(0);
                let chunk_is_inside = |index| {
                    let start = self.file.userblock();
                    dataset
                        .chunk_info(index)
                        .is_some_and(|chunk| inside(chunk.addr.saturating_add(start), chunk.size))
                };
                let is_inside =
                    inside(0, stored) && (!self.is_cut || (0..count).all(chunk_is_inside));
                // HDF5 reads past the end of a plain chunk that is too short.
                let plain_size = byte_count(&chunk, element_size).saturating_mul(count as u128);
                let is_whole = plain_size <= stored.into()
                    || creation.get_filters().map_or(true, |all| !all.is_empty());
                (
                    is_whole && count as u128 >= byte_count(&counts, 1),
                    is_inside,
                )
            }
            None => (
                size <= stored.into(),
                inside(dataset.offset().unwrap_or(0), stored),
            ),
        };
        if !is_written {
            Err(
                format!("its shape is {shape:?}, but the file does not hold that many values")
                    .into(),
            )
        } else if !is_inside {
            Err(format!(
                "its values lie beyond the end of the file, at byte {}",
                self.len
            )
            .into())
        } else if size > (BEST_COMPRESSION * u128::from(stored)).max(ALWAYS_INFLATED) {
            Err(format!("{stored} bytes cannot inflate to {size}").into())
        } else {
            Ok(shape)
        }
    }
}

/// Names a compression that the library cannot undo. HDF5 itself only says that it found no
/// plug-in.
pub(super) fn missing_filter(dataset: &Dataset) -> Option<String> {
    let filters = dataset.filters();
    let id = filters.iter().find(|filter| !filter.is_available())?.id();
    let name = match id {
        1 => " (deflate)",
        4 => " (SZIP)",
        307 => " (bzip2)",
        32000 => " (LZF)",
        32001 => " (Blosc)",
        32004 => " (LZ4)",
        32013 => " (ZFP)",
        32015 => " (Zstandard)",
        _ => "",
    };
    Some(format!(
        "its compression, HDF5 filter {id}{name}, is not available; set HDF5_PLUGIN_PATH \
         to a folder with that filter, or rewrite the file with h5repack where the filter is \
         installed"
    ))
}

pub(super) fn byte_count(shape: &[usize], element_size: usize) -> u128 {
    shape.iter().fold(element_size as u128, |size, &length| {
        size.saturating_mul(length as u128)
    })
}
