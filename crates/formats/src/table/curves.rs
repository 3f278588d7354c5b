//! A table that has been read, as a model of its own or as more curves of a run.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fringeview_model::{
    Curve, CurveFiles, CurveList, Error, Ids, Mesh, Model, Precision, Progress, Reader, Result,
    Slab, Summary, short_list,
};

use crate::file_warning;

pub(crate) struct Table {
    path: PathBuf,
    curves: Vec<Curve>,
    points: Vec<Vec<[f64; 2]>>,
    names: HashSet<String>,
    pub(super) warnings: Vec<String>,
}

impl Table {
    pub(super) fn new(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            curves: Vec::new(),
            points: Vec::new(),
            names: HashSet::new(),
            warnings: Vec::new(),
        }
    }

    /// `column` counts from 0, and tells the curve from an earlier one of its name.
    pub(super) fn add(&mut self, mut curve: Curve, column: usize, points: Vec<[f64; 2]>) {
        while !self.names.insert(curve.name.clone()) {
            curve.name += &format!(" (column {})", column + 1);
        }
        self.curves.push(curve);
        self.points.push(points);
    }

    pub(super) fn finish(mut self, left_out: &[&str]) -> Result<Self> {
        if self.curves.is_empty() {
            return Err(Error::damaged(
                &self.path,
                "no column but the first has numbers",
            ));
        }
        if !left_out.is_empty() {
            let cause = format!(
                "columns without numbers are left out: {}",
                short_list(left_out)
            );
            self.warnings.push(file_warning(&self.path, cause));
        }
        Ok(self)
    }

    pub(super) fn into_model(self) -> Result<Model> {
        let mesh = Mesh::new(Vec::new(), Ids::From(1), Vec::new(), 0)
            .map_err(|cause| Error::damaged(&self.path, cause))?;
        let summary = Summary {
            curves: self.curves,
            warnings: self.warnings,
            ..Summary::new("csv", self.path, Precision::Double)
        };
        let reader = TableReader {
            mesh: Arc::new(mesh),
            points: self.points,
        };
        Ok(Model::new(summary, reader))
    }

    /// Lists its curves after all that the model has.
    pub fn add_to(mut self, mut model: Model) -> Model {
        model.summary.warnings.append(&mut self.warnings);
        // The last of a model's files are watched for new states.
        model.summary.files.insert(1, self.path.clone());
        model.with_curve_files(self)
    }
}

impl CurveFiles for Table {
    fn list(&self, progress: &Progress) -> Result<CurveList> {
        self.list_after(&[], progress)
    }

    /// A name that is taken gets the file's name after it.
    fn list_after(&self, earlier: &[Curve], _progress: &Progress) -> Result<CurveList> {
        let mut taken: HashSet<String> = earlier.iter().map(Curve::label).collect();
        let file = self.path.file_name().unwrap_or_default().to_string_lossy();
        let mut curves = self.curves.clone();
        for curve in &mut curves {
            let name = curve.name.clone();
            let mut number = 1;
            while !taken.insert(curve.name.clone()) {
                curve.name = match number {
                    1 => format!("{name} ({file})"),
                    _ => format!("{name} ({file} {number})"),
                };
                number += 1;
            }
        }
        Ok(CurveList {
            curves,
            ..CurveList::default()
        })
    }

    fn points(&self, curves: &[usize], _progress: &Progress) -> Result<Vec<Vec<[f64; 2]>>> {
        Ok(curves
            .iter()
            .map(|&curve| self.points[curve].clone())
            .collect())
    }
}

struct TableReader {
    mesh: Arc<Mesh>,
    points: Vec<Vec<[f64; 2]>>,
}

impl Reader for TableReader {
    fn mesh(&self, _index: usize) -> Result<Arc<Mesh>> {
        Ok(self.mesh.clone())
    }

    fn coordinates(&self, _index: usize) -> Result<Option<Vec<Slab>>> {
        Ok(None)
    }

    fn values(&self, _field: usize, _index: usize) -> Result<Vec<Slab>> {
        Ok(Vec::new())
    }

    fn curve(&self, curve: usize, _progress: &Progress) -> Result<Vec<[f64; 2]>> {
        Ok(self.points[curve].clone())
    }
}
