//! Answers requests with the HDF5 library, in whichever process it runs.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::path::Path;

use hdf5::types::{TypeDescriptor, VarLenAscii, VarLenUnicode};
use hdf5::{
    Container, Dataset, Group, H5Type, Hyperslab, LinkType, LocationType, Result, SliceOrIndex,
};
use serde::Serialize;

use super::message::{Description, Link, Listing, Message, Question, Reading, Request};
use super::native;
use super::storage::{Storage, byte_count, missing_filter};

/// The files that are open, by the number of their session.
#[derive(Default)]
pub(super) struct Library(HashMap<u64, Session>);

impl Library {
    /// The facts are a `Result` whose error is a text.
    pub fn answer(&mut self, request: &Request) -> Message {
        if matches!(request.question, Question::Close) {
            self.0.remove(&request.session);
            return facts(());
        }
        let answer = match self.0.entry(request.session) {
            Entry::Occupied(session) => session.into_mut().answer(request),
            Entry::Vacant(place) => Session::begin(request.file.as_ref())
                .and_then(|session| place.insert(session).answer(request)),
        };
        answer.unwrap_or_else(|cause| Message::new(&Err::<(), _>(cause.to_string()), Vec::new()))
    }
}

fn facts(facts: impl Serialize) -> Message {
    Message::new(&Ok::<_, String>(facts), Vec::new())
}

/// An open file, with the group and the dataset that were last asked about.
struct Session {
    storage: Storage,
    group: Option<(String, Group)>,
    dataset: Option<(String, Dataset, Description)>,
}

impl Session {
    fn begin(path: &Path) -> Result<Self> {
        Ok(Self {
            storage: Storage::open(path)?,
            group: None,
            dataset: None,
        })
    }

    fn answer(&mut self, Request { path, question, .. }: &Request) -> Result<Message> {
        match question {
            Question::Open | Question::Close => Ok(facts((self.storage.len, self.storage.is_cut))),
            Question::Members => members(&self.group(path)?).map(facts),
            Question::Identity => {
                let info = self.storage.file.loc_info_by_name(path)?;
                Ok(facts(
                    (info.loc_type == LocationType::Group).then(|| format!("{:?}", info.token)),
                ))
            }
            Question::LinkTarget(name) => native::link_target(&self.group(path)?, name).map(facts),
            Question::Attribute(name, reading) => {
                let group = self.group(path)?;
                if !native::has_attribute(&group, name)? {
                    return Ok(facts([0_usize; 0]));
                }
                let attribute = group.attr(name)?;
                match byte_count(&attribute.get_shape()?, attribute.dtype()?.size())
                    > self.storage.len.into()
                {
                    true => Err("it is larger than the file".into()),
                    false => values(&attribute, *reading, None),
                }
            }
            Question::Describe => Ok(facts(self.dataset(path)?.1)),
            Question::Values(reading, ranges) => {
                let dataset = self.dataset(path)?.0;
                self.storage.check_first_chunk(&dataset)?;
                values(&dataset, *reading, ranges.as_deref())
                    .map_err(|cause| missing_filter(&dataset).map_or(cause, Into::into))
            }
        }
    }

    fn group(&mut self, path: &str) -> Result<Group> {
        let known = match self.group.take_if(|last| last.0 == path) {
            Some(last) => last,
            None => (path.into(), self.storage.file.group(path)?),
        };
        Ok(self.group.insert(known).1.clone())
    }

    fn dataset(&mut self, path: &str) -> Result<(Dataset, Description)> {
        let known = match self.dataset.take_if(|last| last.0 == path) {
            Some(last) => last,
            None => {
                let dataset = self.storage.file.dataset(path)?;
                let description = self.storage.describe(&dataset)?;
                (path.into(), dataset, description)
            }
        };
        let (_, dataset, description) = self.dataset.insert(known);
        Ok((dataset.clone(), description.clone()))
    }
}

fn members(group: &Group) -> Result<Listing> {
    let mut links = Vec::new();
    let listed = group.iter_visit_default(|name, link| {
        let link = match link.link_type {
            LinkType::Hard => Link::Hard,
            LinkType::Soft => Link::Soft,
            LinkType::External => Link::External,
        };
        links.push((name.to_owned(), link));
        Ok(())
    });
    if links.is_empty() {
        listed.clone()?;
    }
    links.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(Listing {
        links,
        fault: listed.err().map(|cause| cause.to_string()),
    })
}

fn values(
    container: &Container,
    reading: Reading,
    ranges: Option<&[Range<usize>]>,
) -> Result<Message> {
    let (lengths, words) = match reading {
        Reading::Integers => (Vec::new(), numbers::<i64>(container, ranges)?),
        Reading::Reals => (Vec::new(), numbers::<f64>(container, ranges)?),
        Reading::Strings => {
            let (lengths, bytes) = strings(container)?;
            (lengths, bytemuck::pod_collect_to_vec(&bytes))
        }
    };
    Ok(Message {
        words,
        ..facts(lengths)
    })
}

fn numbers<T: H5Type + bytemuck::Pod>(
    container: &Container,
    ranges: Option<&[Range<usize>]>,
) -> Result<Vec<u64>> {
    let numbers: Vec<T> = match ranges {
        None => container.read_raw()?,
        Some(ranges) => {
            let selection = Hyperslab::from(Vec::from_iter(
                ranges.iter().cloned().map(SliceOrIndex::from),
            ));
            container
                .read_slice::<T, _, ndarray::IxDyn>(selection)?
                .into_raw_vec_and_offset()
                .0
        }
    };
    Ok(bytemuck::cast_vec(numbers))
}

/// The length of each, and the bytes of all.
fn strings(container: &Container) -> Result<(Vec<usize>, Vec<u8>)> {
    fn joined<T: H5Type + AsRef<[u8]>>(container: &Container) -> Result<(Vec<usize>, Vec<u8>)> {
        let texts: Vec<T> = container.read_raw()?;
        Ok((
            texts.iter().map(|text| text.as_ref().len()).collect(),
            texts.iter().flat_map(T::as_ref).copied().collect(),
        ))
    }
    match container.dtype()?.to_descriptor()? {
        TypeDescriptor::FixedAscii(length) | TypeDescriptor::FixedUnicode(length) => {
            let bytes = native::fixed_strings(container)?;
            Ok((vec![length; bytes.len() / length.max(1)], bytes))
        }
        TypeDescriptor::VarLenAscii => joined::<VarLenAscii>(container),
        TypeDescriptor::VarLenUnicode => joined::<VarLenUnicode>(container),
        _ => Err("it should be text".into()),
    }
}
