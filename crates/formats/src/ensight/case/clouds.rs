//! Several clouds of measured particles in one case, as OpenFOAM writes them.
//!
//! The format has one `measured:` line, so nothing in it says which cloud a measured variable
//! belongs to. The files' names say so, or else the numbers of particles. A variable that could
//! belong to several clouds is left out, since it would show at the wrong places.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::super::dataset::{Dataset, Variable};
use super::super::layout::Layout;
use super::super::timeline::Series;
use super::super::{geometry, values};

/// Returns the first file of a series.
fn path_of(series: &Series) -> &Path {
    let first = series.steps.iter().flatten().next();
    first.map_or(Path::new(""), |place| &place.path)
}

/// Returns a file's name up to its first dot.
fn stem_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.split('.').next().unwrap_or_default().to_owned()
}

fn folder_name(path: &Path) -> String {
    let folder = path.parent().and_then(Path::file_name);
    folder.unwrap_or_default().to_string_lossy().into_owned()
}

#[derive(Default)]
pub(super) struct Clouds(Vec<Dataset>);

impl Clouds {
    pub fn add(&mut self, cloud: Dataset) {
        let is_known = |known: &Dataset| path_of(&known.geometry) == path_of(&cloud.geometry);
        if !self.0.iter().any(is_known) {
            self.0.push(cloud);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Gives a variable to its cloud. The error says why it has none.
    pub fn add_variable(&mut self, variable: Variable) -> Result<(), String> {
        let left_out = |cause: String| format!("\"{}\" is left out: {cause}", variable.name);
        if let Some(unlisted) = self.unlisted_cloud(path_of(&variable.series[0])) {
            let path = unlisted.display();
            return Err(left_out(format!(
                "the case does not list its particles, {path}"
            )));
        }
        let owner = self.owner(&variable).ok_or_else(|| {
            let count = self.0.len();
            left_out(format!(
                "nothing says which of {count} measured geometries it belongs to"
            ))
        })?;
        self.0[owner].variables.push(variable);
        Ok(())
    }

    /// Finds particles beside a variable's file that are not the case's, though named like them.
    fn unlisted_cloud(&self, path: &Path) -> Option<PathBuf> {
        let listed = || self.0.iter().map(|cloud| path_of(&cloud.geometry));
        if listed().any(|cloud| folder_name(cloud) == folder_name(path)) {
            return None;
        }
        let is_step_folder = folder_name(path)
            .chars()
            .all(|letter| !letter.is_alphabetic());
        listed()
            .filter(|cloud| cloud.ancestors().nth(2) == path.ancestors().nth(2))
            .filter_map(|cloud| Some(path.with_file_name(cloud.file_name()?)))
            .find(|namesake| !is_step_folder && namesake.is_file())
    }

    fn owner(&self, variable: &Variable) -> Option<usize> {
        let only = |suits: &dyn Fn(usize, &Dataset) -> bool| {
            let mut suited = (0..self.0.len()).filter(|&index| suits(index, &self.0[index]));
            suited.next().filter(|_| suited.next().is_none())
        };
        let path = path_of(&variable.series[0]);
        let openfoam_number = variable.name.strip_prefix('c').and_then(|rest| {
            let digits = rest.split(|letter: char| !letter.is_ascii_digit()).next()?;
            digits.parse::<usize>().ok()
        });
        only(&|_, _| true)
            .or_else(|| {
                only(&|_, cloud| folder_name(path_of(&cloud.geometry)) == folder_name(path))
            })
            .or_else(|| only(&|_, cloud| stem_of(path_of(&cloud.geometry)) == stem_of(path)))
            .or_else(|| only(&|_, cloud| fits(variable, cloud)))
            .or_else(|| {
                only(&|index, cloud| Some(index) == openfoam_number && fits(variable, cloud))
            })
    }

    /// Names the clouds where there are several: by their folders, their files or their order.
    pub fn into_datasets(mut self) -> Vec<Dataset> {
        if self.0.len() < 2 {
            return self.0;
        }
        let distinct = |name: fn(&Path) -> String| {
            let paths = self.0.iter().map(|cloud| path_of(&cloud.geometry));
            let names: Vec<String> = paths.map(name).collect();
            let is_new = |index: usize| !names[..index].contains(&names[index]);
            (0..names.len()).all(is_new).then_some(names)
        };
        let names = distinct(folder_name).or_else(|| distinct(stem_of));
        for (index, cloud) in self.0.iter_mut().enumerate() {
            let name = names
                .as_ref()
                .map_or((index + 1).to_string(), |names| names[index].clone());
            cloud.cloud_name = Some(format!("measured particles ({name})"));
        }
        self.0
    }
}

/// Says whether the variable's last step has a value for each particle of the cloud at its time.
fn fits(variable: &Variable, cloud: &Dataset) -> bool {
    let series = &variable.series[0];
    let time = series.times.last().copied().unwrap_or(0.0);
    let cloud_step = cloud.geometry.steps_held_at(&[time])[0];
    let Ok(particles) = cloud.geometry.place(cloud_step).and_then(geometry::read) else {
        return false;
    };
    let last = series.steps.len().saturating_sub(1);
    values::read(variable, last, &Layout::of(&particles), &HashMap::new()).is_ok()
}
