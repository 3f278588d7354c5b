//! Finds a file's stage, checks its header, and lists its blocks, whatever their paths.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use fringeview_model::{Error, ErrorKind, Progress, Result};

use super::block::Block;
use super::hdf::{File, Node};
use crate::file_warning;

const SIGNATURE: &[u8] = b"\x89ERF\r\n\x1a\n";
const HEADER: &str = "erfheader";
const NEWEST_MAJOR_VERSION: u32 = 2;
const DEEPEST: usize = 32;
/// A cut file can have thousands of faults with one cause.
const FAULTS_LISTED: usize = 5;

/// Says what one file holds.
#[derive(Default)]
pub(super) struct Contents {
    pub blocks: Vec<Block>,
    /// The paths of what could not be read.
    pub lost: Vec<String>,
}

pub(super) fn is_erf(path: &Path) -> bool {
    File::open(&path.into())
        .and_then(|file| stage(&file, &mut Vec::new()))
        .is_ok()
}

pub(super) fn read(
    path: &Path,
    warnings: &mut Vec<String>,
    progress: &Progress,
) -> Result<Contents> {
    let file = File::open(&path.into())?;
    let (stage, header) = stage(&file, warnings)?;
    check_header(&header)?;
    if file.is_cut {
        warnings.push(
            Error::at_byte(
                path,
                file.len,
                "the file is cut off here; what is whole is read",
            )
            .to_string(),
        );
    }
    progress.begin("Finding blocks", 0);
    let mut walk = Walk::default();
    walk.seen
        .extend(file.group_identity(&format!("{stage}/."))?);
    walk.visit(&file.node(&stage)?, 0, progress)?;
    warnings.extend(
        walk.faults
            .iter()
            .take(FAULTS_LISTED)
            .map(|fault| format!("{fault}; it is left out")),
    );
    let mut warn = |cause: String| warnings.push(file_warning(path, cause));
    if walk.faults.len() > FAULTS_LISTED {
        warn(format!(
            "{} more damaged groups are left out",
            walk.faults.len() - FAULTS_LISTED
        ));
    }
    for key in walk.unknown.iter() {
        warn(format!("blocks of the unknown type {key} are skipped"));
    }
    Ok(walk.contents)
}

/// The path of the stage that `post` names, or else of the first, and the group that holds its
/// header.
fn stage(file: &File, warnings: &mut Vec<String>) -> Result<(String, Node)> {
    let root = file.node("")?;
    let holder = |stage: &Node| {
        let path = stage.target(HEADER)?;
        file.node(if file.group_identity(&path)?.is_some() {
            &path
        } else {
            &stage.path
        })
    };
    let member = |name| file.node(&root.target(name)?);
    let stages: Vec<Node> = root
        .members()
        .filter(|&name| name != HEADER)
        .filter_map(|name| member(name).ok())
        .collect();
    let stages: Vec<&Node> = stages.iter().filter(|stage| stage.has(HEADER)).collect();
    let chosen = match stages.first() {
        _ if root.has("post") => member("post")?,
        Some(first) => file.node(&first.path)?,
        None => file.node("")?,
    };
    let with_header = [&chosen, &root]
        .into_iter()
        .find(|node| node.has(HEADER))
        .ok_or_else(|| match file.is_cut {
            true => Error::at_byte(
                &file.path,
                file.len,
                "the file is cut off here, before any erfheader",
            ),
            false => {
                Error::unknown_format(&file.path, "an HDF5 file, but not ERF: it has no erfheader")
            }
        })?;
    let identity = |node: &Node| file.group_identity(&node.path).ok();
    let others: BTreeSet<&str> = stages
        .iter()
        .filter(|stage| identity(stage) != identity(&chosen))
        .map(|stage| stage.path.as_str())
        .collect();
    if !others.is_empty() {
        let others = fringeview_model::short_list(&Vec::from_iter(others));
        warnings.push(
            chosen
                .error(format!("this stage is read, but not {others}"))
                .to_string(),
        );
    }
    Ok((chosen.path.clone(), holder(with_header)?))
}

fn check_header(holder: &Node) -> Result<()> {
    let header = holder.array(HEADER)?.strings()?.concat();
    let rest = header
        .strip_prefix(SIGNATURE)
        .ok_or_else(|| holder.error("the header lacks ERF's signature"))?;
    let version = crate::words::padded_text(&rest[..rest.len().min(32)]);
    match version
        .split_whitespace()
        .next()
        .and_then(|major| major.parse().ok())
    {
        Some(1..=NEWEST_MAJOR_VERSION) => Ok(()),
        _ => Err(holder
            .error(format!(
                "ERF version \"{version}\" is not known; versions 1 and 2 are read"
            ))
            .with_kind(ErrorKind::Unsupported)),
    }
}

#[derive(Default)]
struct Walk {
    contents: Contents,
    seen: HashSet<String>,
    faults: Vec<Error>,
    unknown: BTreeSet<i64>,
}

impl Walk {
    fn visit(&mut self, node: &Node, depth: usize, progress: &Progress) -> Result<()> {
        progress.step()?;
        if let Some(key) = node.integer("block")? {
            match Block::read(node, key)? {
                Some(block) => self.contents.blocks.extend(block.with_parameters(node)?),
                None => self.unknown.extend([key]),
            }
            return Ok(());
        } else if node.path.ends_with("/erfblock") {
            return Err(node.error("the attribute block is missing"));
        } else if depth == DEEPEST {
            return Err(node
                .error(format!("groups are nested more than {DEEPEST} deep"))
                .with_kind(ErrorKind::Unsupported));
        }
        for name in node.members() {
            match self.visit_member(node, name, depth + 1, progress) {
                Err(error) if error.is_cancelled() => return Err(error),
                Err(error) => self.lose(format!("{}/{name}", node.path), error),
                Ok(()) => {}
            }
        }
        if let Some(fault) = &node.fault {
            // The members that are lost come after those that were listed.
            self.lose(
                format!(
                    "{}/{}~",
                    node.path,
                    node.members().next_back().unwrap_or_default()
                ),
                fault.clone(),
            );
        }
        Ok(())
    }

    fn visit_member(
        &mut self,
        parent: &Node,
        name: &str,
        depth: usize,
        progress: &Progress,
    ) -> Result<()> {
        let path = parent.target(name)?;
        if parent
            .file
            .group_identity(&path)?
            .is_some_and(|identity| self.seen.insert(identity))
        {
            self.visit(&parent.file.node(&path)?, depth, progress)?;
        }
        Ok(())
    }

    fn lose(&mut self, path: String, fault: Error) {
        self.contents.lost.push(path);
        self.faults.push(fault);
    }
}
