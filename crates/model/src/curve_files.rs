//! Curves that lie in files beside a model's own, such as a binout or a table of test data.
//!
//! Such files can be large, so they are not looked into until a curve is wanted.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use crate::{Curve, Progress, Result};

/// Reads the curves of one or more files, from any thread.
pub trait CurveFiles: Send + Sync {
    /// Looks into the files. Once it has succeeded, it is not called again.
    fn list(&self, progress: &Progress) -> Result<CurveList>;

    /// Does as [`Self::list`], for files whose curves must take names that `earlier` ones lack.
    fn list_after(&self, _earlier: &[Curve], progress: &Progress) -> Result<CurveList> {
        self.list(progress)
    }

    /// Returns the points of each curve, given by its place in the list.
    fn points(&self, curves: &[usize], progress: &Progress) -> Result<Vec<Vec<[f64; 2]>>>;
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct CurveList {
    pub curves: Vec<Curve>,
    /// The name that the user gave an owner, such as `B-pillar` for `matsum 100`.
    pub titles: HashMap<String, String>,
    /// What was wrong with the files, yet left these curves to read.
    pub warnings: Vec<String>,
}

impl CurveList {
    /// Returns the place of the curve with this label.
    pub fn find(&self, label: &str) -> Option<usize> {
        self.curves.iter().position(|curve| curve.is_called(label))
    }
}

/// How a solver's log says that its run ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Ending {
    pub log: PathBuf,
    /// It is `None` where the log just stops, as that of a running or a killed job does.
    pub is_normal: Option<bool>,
    /// The log's own words for the last error or the cause of the end; may be empty.
    pub cause: String,
}

/// A model's curve files, with the one list of all its curves.
#[derive(Default)]
pub(crate) struct Catalogue {
    files: Vec<Arc<dyn CurveFiles>>,
    listed: OnceLock<Listed>,
    /// Two threads that want the list at once would otherwise both read the files.
    listing: Mutex<()>,
}

struct Listed {
    list: Arc<CurveList>,
    /// The place in the list of the first curve of each of the files.
    starts: Vec<usize>,
}

impl Catalogue {
    pub fn with(&self, more: Arc<dyn CurveFiles>) -> Self {
        let mut files = self.files.clone();
        files.push(more);
        Self {
            files,
            ..Self::default()
        }
    }

    pub fn has_files(&self) -> bool {
        !self.files.is_empty()
    }

    pub fn list(&self, own: &[Curve], progress: &Progress) -> Result<Arc<CurveList>> {
        Ok(self.listed(own, progress)?.list.clone())
    }

    fn listed(&self, own: &[Curve], progress: &Progress) -> Result<&Listed> {
        let _alone = self.listing.lock();
        if let Some(listed) = self.listed.get() {
            return Ok(listed);
        }
        let mut list = CurveList {
            curves: own.to_vec(),
            ..CurveList::default()
        };
        let mut starts = Vec::new();
        for files in &self.files {
            starts.push(list.curves.len());
            match files.list_after(&list.curves, progress) {
                Ok(mut more) => {
                    list.curves.append(&mut more.curves);
                    list.titles.extend(more.titles);
                    list.warnings.append(&mut more.warnings);
                }
                Err(error) if error.is_cancelled() => return Err(error),
                // The other files' curves are intact.
                Err(error) => list.warnings.push(error.to_string()),
            }
        }
        let list = Arc::new(list);
        Ok(self.listed.get_or_init(|| Listed { list, starts }))
    }

    /// Fills in the points of those of `curves` that are not the model's own.
    pub fn read(
        &self,
        own: &[Curve],
        curves: &[usize],
        points: &mut [Vec<[f64; 2]>],
        progress: &Progress,
    ) -> Result<()> {
        let Listed { list, starts } = self.listed(own, progress)?;
        for (number, files) in self.files.iter().enumerate() {
            let end = starts.get(number + 1).copied();
            let range = starts[number]..end.unwrap_or(list.curves.len());
            read_curves_in(range, curves, points, |wanted| {
                files.points(wanted, progress)
            })?;
        }
        Ok(())
    }
}

/// Fills in the points of those of `curves` that lie in one reader's `range` of a list. `read` gets
/// their places within that range, and is not called where there are none.
pub fn read_curves_in(
    range: Range<usize>,
    curves: &[usize],
    points: &mut [Vec<[f64; 2]>],
    read: impl FnOnce(&[usize]) -> Result<Vec<Vec<[f64; 2]>>>,
) -> Result<()> {
    let (columns, wanted): (Vec<usize>, Vec<usize>) = (0..curves.len())
        .filter(|&column| range.contains(&curves[column]))
        .map(|column| (column, curves[column] - range.start))
        .unzip();
    if !wanted.is_empty() {
        for (column, read) in columns.into_iter().zip(read(&wanted)?) {
            points[column] = read;
        }
    }
    Ok(())
}
