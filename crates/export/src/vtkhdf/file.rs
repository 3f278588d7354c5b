//! The HDF5 file: datasets that grow, and the tables that say where each step starts in them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result, path_for_c};
use hdf5::dataset::FillTime;
use hdf5::types::{FixedAscii, VarLenAscii};
use hdf5::{Dataset, Extent, File, Group, H5Type};
use ndarray::{ArrayView2, s};

use crate::vtk::Lists;

const TYPE: &[u8; 16] = b"UnstructuredGrid";
/// A chunk takes its full size on disk, however little of it is used.
const LARGEST_CHUNK_BYTES: usize = 1 << 19;
const SMALLEST_CHUNK_ROWS: usize = 64;

/// The tables of the steps that are not named after the dataset that they point into.
const STEP_TABLES: [(&str, &str); 7] = [
    ("NumberOfPoints", "PartOffsets"),
    ("Points", "PointOffsets"),
    ("Types", "CellOffsets"),
    ("Connectivity", "ConnectivityIdOffsets"),
    ("FaceConnectivity", "FaceConnectivityOffsets"),
    ("FaceOffsets", "FaceOffsetsOffsets"),
    ("PolyhedronToFaces", "PolyhedronToFaceIdOffsets"),
];

pub(super) struct StepFile {
    file: File,
    root: Group,
    /// The name that the user gave, for messages.
    name: PathBuf,
    /// There is one for each step, or none for a mesh alone.
    times: Vec<f64>,
    steps_done: usize,
    tables: BTreeMap<String, Table>,
    /// The cell counts of the partitions so far, while none of them has had a polyhedron.
    plain_partitions: Option<Vec<usize>>,
}

/// A dataset that grows.
struct Table {
    dataset: Dataset,
    rows: usize,
    /// The row at which the last append began, and how many appends came before it.
    latest: Start,
    step_starts: Vec<Start>,
}

#[derive(Clone, Copy, Default)]
struct Start {
    row: usize,
    appends_before: usize,
}

impl StepFile {
    pub fn create(path: &Path, name: &Path, times: Vec<f64>) -> Result<Self> {
        // Without a cache of chunks, a full disk fails the write that meets it.
        let create = || {
            let file = File::with_options()
                .with_fapl(|access| access.chunk_cache(0, 0, 1.0))
                .create(path_for_c(path))?;
            let root = file.create_group("VTKHDF")?;
            for group in ["PointData", "CellData", "FieldData"] {
                root.create_group(group)?;
            }
            Ok((file, root))
        };
        let (file, root) = create().map_err(|cause| failure(name, &cause))?;
        Ok(Self {
            file,
            root,
            name: name.to_owned(),
            times,
            steps_done: 0,
            tables: BTreeMap::new(),
            plain_partitions: Some(Vec::new()),
        })
    }

    /// Adds rows of `width` values to a dataset. They hold for this step and those that follow,
    /// until others are added.
    pub fn append<T: H5Type>(&mut self, path: &str, values: &[T], width: usize) -> Result<()> {
        self.try_append(path, values, width)
            .map_err(|cause| failure(&self.name, &cause))
    }

    fn try_append<T: H5Type>(
        &mut self,
        path: &str,
        values: &[T],
        width: usize,
    ) -> hdf5::Result<()> {
        let count = values.len() / width;
        let table = match self.tables.get_mut(path) {
            Some(table) => {
                table.latest = Start {
                    row: table.rows,
                    appends_before: table.latest.appends_before + 1,
                };
                table
            }
            None => {
                let table = self.new_table::<T>(path, count, width)?;
                self.tables.entry(path.into()).or_insert(table)
            }
        };
        let rows = table.rows..table.rows + count;
        table.rows = rows.end;
        if count == 0 {
            Ok(())
        } else if width == 1 {
            table.dataset.resize(rows.end)?;
            table.dataset.write_slice(values, s![rows])
        } else {
            table.dataset.resize((rows.end, width))?;
            let values = ArrayView2::from_shape((count, width), values)?;
            table.dataset.write_slice(values, s![rows, ..])
        }
    }

    fn new_table<T: H5Type>(&self, path: &str, rows: usize, width: usize) -> hdf5::Result<Table> {
        let most_rows = LARGEST_CHUNK_BYTES / (width * size_of::<T>());
        let chunk_rows = (rows * self.times.len().max(1)).clamp(SMALLEST_CHUNK_ROWS, most_rows);
        let (mut shape, mut chunk) = (vec![Extent::resizable(0)], vec![chunk_rows]);
        if width > 1 {
            shape.push(Extent::fixed(width));
            chunk.push(width);
        }
        let builder = self.root.new_dataset::<T>().fill_time(FillTime::Never);
        Ok(Table {
            dataset: builder.chunk(chunk).shape(shape).create(path)?,
            rows: 0,
            latest: Start::default(),
            step_starts: vec![Start::default(); self.steps_done],
        })
    }

    /// Adds a partition's faces. A file without polyhedra has no datasets for them, so that older
    /// readers open it.
    pub fn append_polyhedra(&mut self, faces: &Lists, cell_faces: &Lists) -> Result<()> {
        if let Some(plain) = self
            .plain_partitions
            .as_mut()
            .filter(|_| faces.count() == 0)
        {
            plain.push(cell_faces.count());
            return Ok(());
        }
        for cell_count in self.plain_partitions.take().unwrap_or_default() {
            let none = Lists {
                offsets: vec![0; cell_count + 1],
                items: Vec::new(),
            };
            self.append_faces(&Lists::default(), &none)?;
        }
        self.append_faces(faces, cell_faces)
    }

    fn append_faces(&mut self, faces: &Lists, cell_faces: &Lists) -> Result<()> {
        for (path, count) in [
            ("NumberOfFaces", faces.count()),
            ("NumberOfFaceConnectivityIds", faces.items.len()),
            ("NumberOfPolyhedronToFaceIds", cell_faces.items.len()),
        ] {
            self.append(path, &[count as i64], 1)?;
        }
        self.append("FaceOffsets", &faces.offsets, 1)?;
        self.append("FaceConnectivity", &faces.items, 1)?;
        self.append("PolyhedronOffsets", &cell_faces.offsets, 1)?;
        self.append("PolyhedronToFaces", &cell_faces.items, 1)
    }

    pub fn end_step(&mut self) {
        self.steps_done += 1;
        for table in self.tables.values_mut() {
            table.step_starts.push(table.latest);
        }
    }

    /// Writes a list that belongs to the whole grid, and is the same in every step.
    pub fn write_field_data<T: H5Type>(&mut self, name: &str, values: &[T]) -> Result<()> {
        let write = || {
            self.write_whole(&format!("FieldData/{name}"), values)?;
            let steps = self.times.len();
            if steps > 0 {
                self.write_whole(
                    &format!("Steps/FieldDataOffsets/{name}"),
                    &vec![0_i64; steps],
                )?;
                let sizes = [1, values.len() as i64].repeat(steps);
                let builder = self.root.new_dataset_builder();
                builder
                    .with_data(ArrayView2::from_shape((steps, 2), &sizes)?)
                    .create(&*format!("Steps/FieldDataSizes/{name}"))?;
            }
            Ok(())
        };
        write().map_err(|cause| failure(&self.name, &cause))
    }

    pub fn write_field_texts<'a>(
        &mut self,
        name: &str,
        texts: impl Iterator<Item = &'a str>,
    ) -> Result<()> {
        self.write_field_data(name, &Vec::from_iter(texts.map(stored_text)))
    }

    fn write_whole<T: H5Type>(&self, path: &str, values: &[T]) -> hdf5::Result<()> {
        let builder = self.root.new_dataset_builder();
        builder.with_data(values).create(path).map(drop)
    }

    pub fn finish(self) -> Result<()> {
        let name = self.name.clone();
        self.try_finish().map_err(|cause| failure(&name, &cause))
    }

    fn try_finish(self) -> hdf5::Result<()> {
        let has_polyhedra = self.plain_partitions.is_none();
        let version: [i64; 2] = if has_polyhedra { [2, 5] } else { [2, 2] };
        let attribute = self.root.new_attr_builder();
        attribute.with_data(&version).create("Version")?;
        let kind = FixedAscii::<16>::from_ascii(TYPE).map_err(|cause| cause.to_string())?;
        let attribute = self.root.new_attr::<FixedAscii<16>>();
        attribute.create("Type")?.write_scalar(&kind)?;
        if !self.times.is_empty() {
            self.write_steps()?;
        }
        self.file.flush()?;
        // The file closes only when nothing in it is open.
        drop((self.tables, self.root));
        self.file.close()
    }

    fn write_steps(&self) -> hdf5::Result<()> {
        let count = self.times.len();
        self.write_whole("Steps/Values", &self.times)?;
        self.write_whole("Steps/NumberOfParts", &vec![1_i64; count])?;
        let attribute = self.root.group("Steps")?.new_attr::<i64>();
        attribute.create("NSteps")?.write_scalar(&(count as i64))?;
        for (path, table) in &self.tables {
            let named = STEP_TABLES.iter().find(|(known, _)| known == path);
            let name = match (named, path.split_once('/')) {
                (Some((_, name)), _) => format!("Steps/{name}"),
                (None, Some((group, name))) => format!("Steps/{group}Offsets/{name}"),
                (None, None) => continue,
            };
            // Readers add the closing offset of each earlier partition themselves.
            let row = |start: &Start| match path.as_str() {
                "FaceOffsets" => (start.row - start.appends_before) as i64,
                _ => start.row as i64,
            };
            self.write_whole(&name, &Vec::from_iter(table.step_starts.iter().map(row)))?;
        }
        Ok(())
    }
}

/// VTK takes every text for UTF-8, yet crashes on one that is marked as such.
#[allow(unsafe_code)]
fn stored_text(text: &str) -> VarLenAscii {
    // SAFETY: The type relies on its bytes being UTF-8 without a zero, which these are.
    unsafe { VarLenAscii::from_ascii_unchecked(&text.replace('\0', " ")) }
}

/// HDF5 buries what the system said, such as that the disk is full, in a long text of its own.
fn failure(name: &Path, cause: &hdf5::Error) -> Error {
    let text = cause.to_string();
    let said = text
        .split_once("error message = '")
        .and_then(|(_, rest)| rest.split_once('\''));
    Error::io(name, said.map_or(&*text, |(said, _)| said))
}
