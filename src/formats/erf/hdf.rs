//! Checked access to an HDF5 file: nothing outside it is opened, and nothing is read that it does not hold.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use hdf5::dataset::Layout;
use hdf5::types::{FloatSize, TypeDescriptor, VarLenAscii, VarLenUnicode};
use hdf5::{Container, Dataset, H5Type, Hyperslab, LinkType, LocationType, SliceOrIndex};

use super::native;
use crate::error::{Error, Result};
use crate::formats::words::padded_text;
use crate::model::Precision;

const MOST_SOFT_LINKS: usize = 16;
/// Deflate cannot do better than 1032 to 1.
const BEST_COMPRESSION: u128 = 1100;
/// Other filters can, on constant data.
const ALWAYS_INFLATED: u128 = 64 << 20;

/// Open only while a request is served: HDF5 shares its cache among the handles on a file, so one that stayed open
/// would hide what a running job has added since.
#[derive(Clone)]
pub(super) struct File {
    pub path: Arc<Path>,
    pub len: u64,
    /// Whether it is shorter than it says.
    pub is_cut: bool,
    handle: hdf5::File,
}

impl File {
    pub fn open(path: &Arc<Path>) -> Result<Self> {
        let (handle, is_cut) = match native::open(path, false) {
            Ok(handle) => (handle, false),
            Err(cause) => match native::open(path, true) {
                Ok(handle) => (handle, true),
                Err(_) => return Err(error_at(path, "/", format!("HDF5 cannot open the file: {cause}"))),
            },
        };
        Ok(Self {
            path: path.clone(),
            len: path.metadata().map_err(|cause| Error::in_file(path, cause))?.len(),
            is_cut,
            handle,
        })
    }

    /// `path` is made of hard links, as those are that [`Node::target`] gives. The root's is empty.
    pub fn node(&self, path: &str) -> Result<Node> {
        let name = if path.is_empty() { "/" } else { path };
        let read = || -> hdf5::Result<Node> {
            let (group, mut links) = (self.handle.group(name)?, Vec::new());
            let listed = group.iter_visit_default(|name, link| {
                links.push((name.to_owned(), link.link_type));
                Ok(())
            });
            if links.is_empty() {
                listed.clone()?;
            }
            links.sort_by(|a, b| a.0.cmp(&b.0));
            let fault = listed.err().map(|cause| error_at(&self.path, name, cause));
            Ok(Node { file: self.clone(), path: path.into(), group, links, fault })
        };
        read().map_err(|cause| error_at(&self.path, name, cause))
    }

    /// The same for every path to one group; `None` for what is no group.
    pub fn group_identity(&self, path: &str) -> Result<Option<String>> {
        let info = self.handle.loc_info_by_name(path).map_err(|cause| error_at(&self.path, path, cause))?;
        Ok((info.loc_type == LocationType::Group).then(|| format!("{:?}", info.token)))
    }
}

pub(super) fn error_at(file: &Path, path: &str, cause: impl Display) -> Error {
    Error::new(format!("{}, {path}: {cause}", file.display()))
}

/// A group, with the names of its members.
pub(super) struct Node {
    pub file: File,
    pub path: String,
    /// Why the list of members is incomplete.
    pub fault: Option<Error>,
    group: hdf5::Group,
    links: Vec<(String, LinkType)>,
}

impl Node {
    pub fn error(&self, cause: impl Display) -> Error {
        error_at(&self.file.path, &self.path, cause)
    }

    fn member_error(&self, name: &str, cause: impl Display) -> Error {
        error_at(&self.file.path, &format!("{}/{name}", self.path), cause)
    }

    pub fn members(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.links.iter().map(|link| link.0.as_str())
    }

    fn link(&self, name: &str) -> Option<LinkType> {
        self.links.binary_search_by(|link| link.0.as_str().cmp(name)).ok().map(|found| self.links[found].1)
    }

    pub fn has(&self, name: &str) -> bool {
        self.link(name).is_some()
    }

    /// The path of a member. Soft links are followed here, step by step, since HDF5 would follow one out of the file.
    pub fn target(&self, name: &str) -> Result<String> {
        self.follow(name, &mut { MOST_SOFT_LINKS })
    }

    fn follow(&self, name: &str, links_left: &mut usize) -> Result<String> {
        let failed = |cause: &dyn Display| self.member_error(name, cause);
        match self.link(name) {
            None => Err(failed(&"it is missing")),
            Some(_) if name.is_empty() || name.contains('/') => Err(failed(&"the name is damaged")),
            Some(LinkType::Hard) => Ok(format!("{}/{name}", self.path)),
            Some(LinkType::External) => Err(failed(&"a link that leads out of the file is not followed")),
            Some(LinkType::Soft) => {
                *links_left = links_left.checked_sub(1).ok_or_else(|| failed(&"its links go round in a circle"))?;
                let target = native::link_target(&self.group, name).map_err(|cause| failed(&cause))?;
                let start = if target.starts_with('/') { String::new() } else { self.path.clone() };
                let mut steps = target.split('/').filter(|step| !matches!(*step, "" | "."));
                steps.try_fold(start, |path, step| self.file.node(&path)?.follow(step, links_left))
            }
        }
    }

    fn attribute<T>(&self, name: &str, read: impl Fn(&Container) -> hdf5::Result<Vec<T>>) -> Result<Option<Vec<T>>> {
        let failed = |cause| self.error(format!("the attribute {name}: {cause}"));
        if !native::has_attribute(&self.group, name).map_err(failed)? {
            return Ok(None);
        }
        let values = self.group.attr(name).and_then(|attribute| {
            let size = byte_count(&attribute.get_shape()?, attribute.dtype()?.size());
            if size > self.file.len.into() { Err("it is larger than the file".into()) } else { read(&attribute) }
        });
        values.map(Some).map_err(failed)
    }

    pub fn integer(&self, name: &str) -> Result<Option<i64>> {
        Ok(self.attribute(name, Container::read_raw)?.and_then(|values| values.first().copied()))
    }

    pub fn count(&self, name: &str) -> Result<Option<usize>> {
        let checked = |count| u32::try_from(count).map_err(|_| self.error(format!("{name} is {count}")));
        self.integer(name)?.map(|count| Ok(checked(count)? as usize)).transpose()
    }

    pub fn required_count(&self, name: &str) -> Result<usize> {
        self.count(name)?.ok_or_else(|| self.error(format!("the attribute {name} is missing")))
    }

    /// The first of these attributes that is not blank; empty where there is none.
    pub fn text(&self, names: &[&str]) -> Result<String> {
        for name in names {
            let text = padded_text(&self.attribute(name, strings)?.unwrap_or_default().concat());
            if !text.is_empty() {
                return Ok(text);
            }
        }
        Ok(String::new())
    }

    pub fn array(&self, name: &str) -> Result<Array> {
        let path = self.target(name)?;
        let failed = |cause| error_at(&self.file.path, &path, cause);
        let dataset = self.file.handle.dataset(&path).map_err(failed)?;
        let shape = checked_shape(&dataset, &self.file).map_err(failed)?;
        Ok(Array { file: self.file.path.clone(), path, dataset, shape })
    }

    pub fn numbers<T: H5Type>(&self, name: &str) -> Result<Vec<T>> {
        let array = self.array(name)?;
        if array.shape.contains(&0) {
            return Ok(Vec::new());
        }
        array.dataset.read_raw().map_err(|cause| array.error(cause))
    }

    /// A dataset of no numbers need not be there.
    pub fn exactly<T: H5Type>(&self, name: &str, count: usize) -> Result<Vec<T>> {
        let numbers = if count == 0 { Vec::new() } else { self.numbers(name)? };
        self.counted(name, numbers, count)
    }

    /// As many as the attribute `counter` says, where there is one.
    pub fn ids(&self, name: &str, counter: &str) -> Result<Vec<i64>> {
        self.count(counter)?.map_or_else(|| self.numbers(name), |count| self.exactly(name, count))
    }

    pub fn texts(&self, name: &str, count: usize) -> Result<Vec<String>> {
        let strings = if count == 0 { Vec::new() } else { self.array(name)?.strings()? };
        self.counted(name, strings.iter().map(|bytes| padded_text(bytes)).collect(), count)
    }

    fn counted<T>(&self, name: &str, values: Vec<T>, count: usize) -> Result<Vec<T>> {
        match values.len() {
            found if found == count => Ok(values),
            found => Err(self.member_error(name, format!("there are {found} values, but there should be {count}"))),
        }
    }
}

/// A dataset whose values are all in the file.
pub(super) struct Array {
    pub shape: Vec<usize>,
    file: Arc<Path>,
    path: String,
    dataset: Dataset,
}

impl Array {
    fn error(&self, cause: impl Display) -> Error {
        error_at(&self.file, &self.path, cause)
    }

    pub fn precision(&self) -> Precision {
        match self.dataset.dtype().and_then(|stored| stored.to_descriptor()) {
            Ok(TypeDescriptor::Float(FloatSize::U4)) => Precision::Single,
            _ => Precision::Double,
        }
    }

    pub fn strings(&self) -> Result<Vec<Vec<u8>>> {
        if self.shape.contains(&0) { Ok(Vec::new()) } else { strings(&self.dataset).map_err(|cause| self.error(cause)) }
    }

    /// Reads a range along each axis. An axis comes with the length that it must have; one of length 1 may be absent.
    pub fn slice(&self, axes: &[(usize, Range<usize>)]) -> Result<Vec<f64>> {
        let mut stored = self.shape.iter().peekable();
        let (mut selection, mut fits) = (Vec::new(), true);
        for (length, range) in axes {
            match stored.next_if_eq(&length) {
                Some(_) => selection.push(SliceOrIndex::from(range.clone())),
                None => fits &= *length == 1,
            }
        }
        if !fits || stored.next().is_some() {
            let wanted: Vec<usize> = axes.iter().map(|axis| axis.0).collect();
            return Err(self.error(format!("the shape is {:?}, but should be {wanted:?}", self.shape)));
        }
        let values = if axes.iter().any(|(_, range)| range.is_empty()) {
            Ok(Vec::new())
        } else if axes.iter().all(|(length, range)| range.len() == *length) {
            self.dataset.read_raw()
        } else {
            let values = self.dataset.read_slice::<f64, _, ndarray::IxDyn>(Hyperslab::from(selection));
            values.map(|values| values.into_raw_vec_and_offset().0)
        };
        values.map_err(|cause| self.error(cause))
    }
}

fn strings(container: &Container) -> hdf5::Result<Vec<Vec<u8>>> {
    match container.dtype()?.to_descriptor()? {
        TypeDescriptor::FixedAscii(length) | TypeDescriptor::FixedUnicode(length) => {
            Ok(native::fixed_strings(container)?.chunks(length.max(1)).map(Vec::from).collect())
        }
        TypeDescriptor::VarLenAscii => {
            Ok(container.read_raw::<VarLenAscii>()?.iter().map(|text| text.as_bytes().into()).collect())
        }
        TypeDescriptor::VarLenUnicode => {
            Ok(container.read_raw::<VarLenUnicode>()?.iter().map(|text| text.as_bytes().into()).collect())
        }
        _ => Err("it should be text".into()),
    }
}

fn byte_count(shape: &[usize], element_size: usize) -> u128 {
    shape.iter().fold(element_size as u128, |size, &length| size.saturating_mul(length as u128))
}

/// HDF5 makes up zeros for values that were never written or are cut off, so that is ruled out first.
fn checked_shape(dataset: &Dataset, file: &File) -> hdf5::Result<Vec<usize>> {
    let creation = dataset.dcpl()?;
    let layout = creation.get_layout()?;
    if layout == Layout::Virtual || !creation.get_external()?.is_empty() {
        return Err("values that are kept in another file are not read".into());
    }
    let space = dataset.space()?;
    let shape = if space.is_null() { vec![0] } else { space.shape() };
    let element_size = dataset.dtype()?.size();
    let size = byte_count(&shape, element_size);
    if size == 0 {
        return Ok(shape);
    }
    let stored = dataset.storage_size();
    let inside = |offset: u64, size: u64| offset.saturating_add(size) <= file.len;
    let (is_written, is_inside) = match creation.get_chunk()? {
        // HDF5 would list such chunks until the memory is full.
        Some(chunk) if chunk.len() != shape.len() || chunk.contains(&0) => {
            return Err(format!("its shape is {shape:?}, but that of its chunks is {chunk:?}").into());
        }
        Some(chunk) => {
            let counts: Vec<usize> = shape.iter().zip(&chunk).map(|(length, step)| length.div_ceil(*step)).collect();
            let count = dataset.num_chunks().unwrap_or(0);
            let chunk_is_inside = |index| {
                let start = file.handle.userblock();
                dataset.chunk_info(index).is_some_and(|chunk| inside(chunk.addr.saturating_add(start), chunk.size))
            };
            let is_inside = inside(0, stored) && (!file.is_cut || (0..count).all(chunk_is_inside));
            // HDF5 reads past the end of a plain chunk that is too short.
            let plain_size = byte_count(&chunk, element_size).saturating_mul(count as u128);
            let is_whole = plain_size <= stored.into() || creation.get_filters().map_or(true, |all| !all.is_empty());
            (is_whole && count as u128 >= byte_count(&counts, 1), is_inside)
        }
        None => (size <= stored.into(), inside(dataset.offset().unwrap_or(0), stored)),
    };
    if !is_written {
        Err(format!("its shape is {shape:?}, but the file does not hold that many values").into())
    } else if !is_inside {
        Err(format!("its values lie beyond the end of the file, at byte {}", file.len).into())
    } else if size > (BEST_COMPRESSION * u128::from(stored)).max(ALWAYS_INFLATED) {
        Err(format!("{stored} bytes cannot inflate to {size}").into())
    } else {
        Ok(shape)
    }
}
