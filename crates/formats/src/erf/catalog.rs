//! The blocks of all of a run's files, sorted into states and tracks.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use fringeview_model::{Progress, Result};

use super::block::{Block, Kind, Layout};
use super::index::Index;
use super::track::Track;
use super::walk::{self, Contents};
use crate::file_warning;

/// An index, and how many groups before this one had the same.
type StateKey = (Index, usize);

pub(super) struct Catalog {
    /// The one that names the run.
    pub file: PathBuf,
    pub states: Vec<Index>,
    tracks: BTreeMap<(Kind, String, Layout), Arc<Track>>,
}

impl Catalog {
    pub fn read(
        files: &[PathBuf],
        warnings: &mut Vec<String>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut domains = Vec::new();
        for file in files {
            let contents = walk::read(file, warnings, progress)?;
            let (blocks, dropped) = without_damaged_states(contents);
            if dropped > 0 {
                let cause =
                    format!("{dropped} damaged states, or states that build on one, are left out");
                warnings.push(file_warning(file, cause));
            }
            domains.push(keyed(blocks));
        }
        let states = common_states(&domains, files, warnings);

        let mut tracks: BTreeMap<_, Vec<Block>> = BTreeMap::new();
        for (domain, blocks) in domains.into_iter().enumerate() {
            for (key, mut block) in blocks {
                block.domain = domain;
                block.state = match key.map(|key| states.binary_search(&key)) {
                    None => None,
                    Some(Ok(state)) => Some(state),
                    // Later states build on it, although its own is left out.
                    Some(Err(next)) if next < states.len() && is_built_on(&block) => {
                        return Err(block.error(
                            "another domain file lacks this state, and later ones build on it",
                        ));
                    }
                    Some(Err(_)) => continue,
                };
                tracks
                    .entry((block.kind, block.entity.clone(), block.layout.clone()))
                    .or_default()
                    .push(block);
            }
        }
        Ok(Self {
            file: files[0].clone(),
            states: states.into_iter().map(|(index, _)| index).collect(),
            tracks: tracks
                .into_iter()
                .map(|(key, blocks)| (key, Arc::new(Track::new(blocks))))
                .collect(),
        })
    }

    pub fn tracks(&self, kind: Kind) -> impl Iterator<Item = &Arc<Track>> {
        let from = self
            .tracks
            .range((kind, String::new(), Layout::default())..);
        from.take_while(move |(key, _)| key.0 == kind)
            .map(|(_, track)| track)
    }

    pub fn blocks(&self, kind: Kind) -> impl Iterator<Item = &Block> {
        self.tracks(kind).flat_map(|track| track.blocks())
    }

    /// Finds the track of a kind that has no layout.
    pub fn track(&self, kind: Kind, entity: &str) -> Option<&Arc<Track>> {
        self.tracks.get(&(kind, entity.into(), Layout::default()))
    }
}

/// The group of the state that a path lies in, where the file is laid out in the usual way.
fn state_group(path: &str) -> Option<&str> {
    const STATES: &str = "/singlestate/";
    let start = path.find(STATES)? + STATES.len();
    Some(
        path[start..]
            .find('/')
            .map_or(path, |length| &path[..start + length]),
    )
}

fn is_built_on(block: &Block) -> bool {
    block.incremental
        || block.index.is_some() && matches!(block.kind, Kind::Connectivity | Kind::Flags)
}

/// A state that lacks a block would look whole, and be drawn undeformed or with its deleted
/// elements.
fn without_damaged_states(Contents { mut blocks, lost }: Contents) -> (Vec<Block>, usize) {
    let damaged: BTreeSet<&str> = lost.iter().filter_map(|path| state_group(path)).collect();
    let first_unsafe = damaged.first().filter(|_| blocks.iter().any(is_built_on));
    let mut dropped = BTreeSet::new();
    blocks.retain(|block| {
        let is_bad = |group: &&str| {
            damaged.contains(group) || first_unsafe.is_some_and(|first| group > first)
        };
        state_group(&block.path)
            .filter(is_bad)
            .map(|group| dropped.insert(group.to_owned()))
            .is_none()
    });
    (blocks, dropped.len())
}

fn keyed(blocks: Vec<Block>) -> Vec<(Option<StateKey>, Block)> {
    let mut groups: BTreeMap<Index, Vec<String>> = BTreeMap::new();
    let mut key = |block: &Block| {
        let index = block.index.clone()?;
        let Some(group) = state_group(&block.path) else {
            return Some((index, 0));
        };
        let namesakes = groups.entry(index.clone()).or_default();
        let rank = namesakes
            .iter()
            .position(|known| known == group)
            .unwrap_or_else(|| {
                namesakes.push(group.into());
                namesakes.len() - 1
            });
        Some((index, rank))
    };
    blocks
        .into_iter()
        .map(|block| (key(&block), block))
        .collect()
}

/// A state that one domain lacks would show partial sums.
fn common_states(
    domains: &[Vec<(Option<StateKey>, Block)>],
    files: &[PathBuf],
    warnings: &mut Vec<String>,
) -> Vec<StateKey> {
    let keys: Vec<BTreeSet<&StateKey>> = domains
        .iter()
        .map(|blocks| blocks.iter().filter_map(|(key, _)| key.as_ref()).collect())
        .collect();
    let all: BTreeSet<&StateKey> = keys.iter().flatten().copied().collect();
    let mut common = all.clone();
    for (own, file) in keys
        .iter()
        .zip(files)
        .filter(|(own, _)| (1..all.len()).contains(&own.len()))
    {
        let cause = format!(
            "{} states of the other domain files are not here, and are left out",
            all.len() - own.len()
        );
        warnings.push(file_warning(file, cause));
        common.retain(|key| own.contains(key));
    }
    common.into_iter().cloned().collect()
}
