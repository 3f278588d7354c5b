//! Writes ERF files for the tests, with the tree that public readers of solver output expect.

use std::path::Path;

pub use hdf5;
use hdf5::types::FixedAscii;
use hdf5::{File, Group, H5Type};

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub single: bool,
    pub long_ids: bool,
    pub deflated: bool,
}

/// The number and the value of each index; empty for a constant block.
pub type At<'a> = &'a [(i64, f64)];

pub struct Writer {
    pub file: File,
    style: Style,
}

pub struct Block {
    pub group: Group,
    style: Style,
}

fn padded<const N: usize>(text: &str) -> FixedAscii<N> {
    FixedAscii::from_ascii(&format!("{text:N$}")).unwrap()
}

impl Writer {
    /// Starts a file with units, the index `TIME`, and the variables of the coordinates and
    /// displacements.
    pub fn new(path: &Path, style: Style) -> Self {
        // A lock would pass to the programs that other tests start meanwhile. Tests that
        // damage a file know the earliest layout, which HDF5 2 no longer writes unasked.
        let file = File::with_options()
            .with_fapl(|access| access.file_locking(false).libver_earliest())
            .create(path)
            .unwrap();
        let writer = Self { file, style };
        writer.file.link_soft("/CSMEXPL", "post").unwrap();
        writer.header("2 2 0");
        let system = writer.block(&[], "system", 10);
        system.names(&[
            ("title", "sample"),
            ("solver_name", "tests"),
            ("solver_vers", "1"),
            ("sys", "any"),
        ]);
        system
            .counts(&[("nbunit", 3), ("ndunit", 1)])
            .ids("ubid", &[1, 2, 3])
            .reals("ubcon", &[1e-3, 1., 1e-3]);
        system
            .texts("ubnam", &["mm", "kg", "ms"])
            .texts("ubtyp", &["Length", "Mass", "Time"]);
        system
            .reals("ubshift", &[0.; 3])
            .ids("udid", &[1])
            .texts("udnam", &["GPa"])
            .reals("udscal", &[1.]);
        system
            .ids("ndbunit", &[3])
            .ids("udbid", &[2, 1, 3])
            .reals("udbexp", &[1., -1., -2.]);
        writer.indices(&["TIME"]);
        for name in ["COORDINATE", "Translational_Displacement"] {
            writer
                .variable(name, 1, 3, &["X", "Y", "Z"])
                .base_units(3, &[(1, 1.)]);
        }
        writer
    }

    pub fn header(&self, version: &str) {
        _ = self.file.unlink("CSMEXPL/erfheader");
        let bytes = [b"\x89ERF\r\n\x1a\n", format!("{version:56}").as_bytes()].concat();
        let group = self.file.create_group("CSMEXPL/erfheader").unwrap();
        let dataset = group
            .new_dataset::<FixedAscii<64>>()
            .create("erfheader")
            .unwrap();
        // SAFETY: the value is only written out, and never viewed as a `str`.
        #[allow(unsafe_code)]
        dataset
            .write_scalar(&unsafe { FixedAscii::<64>::from_ascii_unchecked(&bytes) })
            .unwrap();
    }

    pub fn indices(&self, names: &[&str]) {
        _ = self.file.unlink("CSMEXPL/constant/indices");
        let key = format!("index of {}", names.join(" "));
        self.group(
            &key,
            &names.iter().map(|&name| (name, 1)).collect::<Vec<_>>(),
        );
        self.bare("constant/indices", 20)
            .names(&[("etypvar", &key)])
            .counts(&[("nindex", names.len())]);
    }

    pub fn bare(&self, path: &str, key: usize) -> Block {
        let group = self
            .file
            .create_group(&format!("CSMEXPL/{path}/erfblock"))
            .unwrap();
        let block = Block {
            group,
            style: self.style,
        };
        block.counts(&[("block", key)]);
        block
    }

    pub fn block(&self, at: At, path: &str, key: usize) -> Block {
        let number = at.iter().fold(0, |number, index| 1000 * number + index.0);
        let home = if at.is_empty() {
            "constant".into()
        } else {
            format!("singlestate/state{number:012}")
        };
        let block = self.bare(&format!("{home}/{path}"), key);
        block.counts(&[("nindex", at.len())]);
        if !at.is_empty() {
            let (numbers, values): (Vec<_>, Vec<_>) = at.iter().copied().unzip();
            block.ids("indexident", &numbers).reals("indexval", &values);
        }
        block
    }

    pub fn series(&self, states: &[At], path: &str, key: usize) -> Block {
        let block = self.bare(&format!("multistate/TIMESERIES1/{path}"), key);
        let (numbers, values): (Vec<_>, Vec<_>) = states.concat().into_iter().unzip();
        let shape = [states.len(), states[0].len()];
        block
            .names(&[("series", "TIMESERIES1")])
            .counts(&[("nstate", shape[0]), ("nindex", shape[1])]);
        block
            .id_table("indexident", &shape, &numbers)
            .table("indexval", &shape, &values);
        block
    }

    pub fn group(&self, name: &str, members: &[(&str, i64)]) {
        let (keys, counts): (Vec<_>, Vec<_>) = members.iter().copied().unzip();
        let offsets: Vec<i64> = (0..counts.len())
            .map(|member| counts[..member].iter().sum())
            .collect();
        let block = self.bare(&format!("constant/variablegroup/{name}"), 32);
        block
            .names(&[("etypvar", name)])
            .texts("varkey", &keys)
            .ids("cnt", &counts)
            .ids("offs", &offsets);
    }

    /// Declares a variable with a group of its own. Any rank above 0 makes it a tensor; blank
    /// subscripts are left out.
    pub fn variable(&self, key: &str, rank: usize, size: usize, subscripts: &[&str]) -> Block {
        self.group(key, &[(key, subscripts.len() as i64)]);
        let block = self.bare(&format!("constant/variable/{key}"), 30);
        block.names(&[("varkey", key), ("varnam", key.rsplit(':').next().unwrap())]);
        block.counts(&[
            ("ncoo", subscripts.len()),
            ("rank", rank),
            ("ndim", size),
            ("tensor", rank.min(1)),
        ]);
        let letters: Vec<FixedAscii<1>> = subscripts
            .concat()
            .chars()
            .map(|it| padded(&it.to_string()))
            .collect();
        if !letters.is_empty() {
            block.dataset("subscr", &[letters.len()], &letters);
            block.ids(
                "subscnt",
                &subscripts
                    .iter()
                    .map(|name| name.len() as i64)
                    .collect::<Vec<_>>(),
            );
        }
        block
    }

    pub fn results(&self, at: At, entity: &str, group: &str, ids: &[i64], values: &[f64]) -> Block {
        self.zone(at, entity, group, 0, ids, values)
    }

    /// Zone 0 is none, and any other a ply.
    pub fn zone(
        &self,
        at: At,
        entity: &str,
        group: &str,
        zone: usize,
        ids: &[i64],
        values: &[f64],
    ) -> Block {
        let block = self.block(
            at,
            &format!("entityresults/{entity}/{group}/ZONE{}_set1", zone + 1),
            1000,
        );
        block
            .names(&[("etypzone", if zone == 0 { "NONE" } else { "PLY" })])
            .counts(&[("zoneid", zone)]);
        block.values(
            entity,
            group,
            ids,
            &[ids.len(), values.len() / ids.len()],
            values,
        );
        block
    }

    /// Each row is an id, a part and the nodes.
    pub fn elements(
        &self,
        at: At,
        name: &str,
        node_type: &str,
        dimension: usize,
        rows: &[&[i64]],
    ) -> Block {
        let block = self.block(at, &format!("connectivities/{name}"), 300);
        let (width, column) = (rows[0].len() - 2, |column| {
            rows.iter().map(|row| row[column]).collect::<Vec<_>>()
        });
        block.names(&[
            ("etypelem", name),
            ("etyp", "ELEMENT"),
            ("etypnode", node_type),
            ("etyppart", "PART"),
        ]);
        block.counts(&[("nele", rows.len()), ("npele", width), ("ndim", dimension)]);
        block.ids("idele", &column(0)).ids("pid", &column(1));
        block.id_table(
            "ic",
            &[rows.len(), width],
            &rows
                .iter()
                .flat_map(|row| row[2..].to_vec())
                .collect::<Vec<_>>(),
        );
        block
    }

    pub fn user_ids(&self, entity: &str, ids: &[i64], users: &[i64]) {
        let block = self.block(&[], &format!("identifiers/{entity}"), 250);
        block
            .names(&[("etyp", entity)])
            .counts(&[("nent", ids.len()), ("nuid", users.len() / ids.len())]);
        block
            .ids("entid", ids)
            .id_table("uid", &[ids.len(), users.len() / ids.len()], users);
    }

    pub fn titles(&self, at: At, entity: &str, ids: &[i64], titles: &[&str]) -> Block {
        let block = self.block(at, &format!("attributes/{entity}"), 200);
        block.names(&[("etyp", entity)]).counts(&[
            ("nent", ids.len()),
            ("nuid", 0),
            ("length", 256),
        ]);
        block.ids("entid", ids).texts("title", titles);
        block
    }

    pub fn flags(&self, at: At, entity: &str, ids: &[i64], flags: &[i64]) -> Block {
        let block = self.block(at, &format!("activflags/{entity}"), 2100);
        block
            .names(&[("etyp", entity)])
            .counts(&[("nent", ids.len())])
            .ids("entid", ids)
            .ids("status", flags);
        block
    }

    /// Writes shells 1 and 2, in parts 1 and 2, on six nodes that are not in the order of their
    /// ids.
    pub fn plate(&self) {
        let places = [
            2., 1., 0., 0., 0., 0., 1., 0., 0., 1., 1., 0., 0., 1., 0., 2., 0., 0.,
        ];
        self.results(&[], "NODE", "COORDINATE", &[6, 1, 2, 3, 4, 5], &places);
        self.elements(
            &[],
            "SHELL",
            "NODE",
            2,
            &[&[1, 1, 1, 2, 3, 4], &[2, 2, 2, 5, 6, 3]],
        );
    }
}

impl Block {
    fn attribute<T: H5Type>(&self, name: &str, value: &T) {
        _ = self.group.delete_attr(name);
        self.group
            .new_attr::<T>()
            .create(name)
            .unwrap()
            .write_scalar(value)
            .unwrap();
    }

    pub fn counts(&self, counts: &[(&str, usize)]) -> &Self {
        for &(name, count) in counts.iter() {
            self.attribute(name, &(count as i32));
        }
        self
    }

    pub fn names(&self, names: &[(&str, &str)]) -> &Self {
        for &(name, text) in names.iter() {
            self.attribute(name, &padded::<256>(text));
        }
        self
    }

    fn dataset<T: H5Type>(&self, name: &str, shape: &[usize], values: &[T]) -> &Self {
        _ = self.group.unlink(name);
        let mut builder = self.group.new_dataset::<T>();
        if self.style.deflated {
            builder = builder
                .chunk(
                    shape
                        .iter()
                        .map(|&length| length.min(2))
                        .collect::<Vec<_>>(),
                )
                .shuffle()
                .deflate(6);
        }
        builder
            .shape(shape)
            .create(name)
            .unwrap()
            .write_raw(values)
            .unwrap();
        self
    }

    pub fn id_table(&self, name: &str, shape: &[usize], ids: &[i64]) -> &Self {
        match self.style.long_ids {
            true => self.dataset(name, shape, ids),
            false => self.dataset(
                name,
                shape,
                &ids.iter().map(|&id| id as i32).collect::<Vec<_>>(),
            ),
        }
    }

    pub fn table(&self, name: &str, shape: &[usize], values: &[f64]) -> &Self {
        match self.style.single {
            true => self.dataset(
                name,
                shape,
                &values.iter().map(|&value| value as f32).collect::<Vec<_>>(),
            ),
            false => self.dataset(name, shape, values),
        }
    }

    pub fn ids(&self, name: &str, ids: &[i64]) -> &Self {
        self.id_table(name, &[ids.len()], ids)
    }

    pub fn reals(&self, name: &str, values: &[f64]) -> &Self {
        self.table(name, &[values.len()], values)
    }

    pub fn texts(&self, name: &str, texts: &[&str]) -> &Self {
        self.dataset(
            name,
            &[texts.len()],
            &texts
                .iter()
                .map(|text| padded::<256>(text))
                .collect::<Vec<_>>(),
        )
    }

    /// Fills any block of results; its key says what the axes of `shape` are.
    pub fn values(
        &self,
        entity: &str,
        group: &str,
        ids: &[i64],
        shape: &[usize],
        values: &[f64],
    ) -> &Self {
        let key = self
            .group
            .attr("block")
            .unwrap()
            .read_scalar::<usize>()
            .unwrap();
        let width = shape.len() - 1 - key % 10;
        match key >= 1100 {
            true => self
                .names(&[("etypel", entity)])
                .counts(&[("nele", ids.len()), ("numl", shape[width - 1])]),
            false => self
                .names(&[("etyp", entity)])
                .counts(&[("nent", ids.len())]),
        };
        self.names(&[("etypvar", group)]).counts(&[
            ("ncoo", shape[width]),
            ("fswitch", 0),
            ("dmpswitch", 0),
        ]);
        self.ids(if key >= 1100 { "idele" } else { "entid" }, ids)
            .ids("fidglob", &[0])
            .table("res", shape, values)
    }

    pub fn base_units(&self, count: usize, powers: &[(i64, f64)]) -> &Self {
        let (ids, exponents): (Vec<_>, Vec<_>) = powers.repeat(count).into_iter().unzip();
        self.ids("mbunit", &vec![powers.len() as i64; count])
            .ids("ubid", &ids)
            .reals("ubexp", &exponents)
    }

    pub fn in_gigapascals(&self, count: usize) -> &Self {
        self.ids("mdunit", &vec![1; count])
            .ids("udid", &vec![1; count])
            .reals("udexp", &vec![1.; count])
    }

    pub fn in_frames(&self, switch: usize, ids: &[i64]) -> &Self {
        self.names(&[("etypframe", "FRAME")])
            .counts(&[("fswitch", switch)]);
        self.ids(if switch == 0 { "fidglob" } else { "fid" }, ids)
    }

    pub fn merged_by(&self, operators: &[&str], weights: &[f64]) -> &Self {
        self.counts(&[("dmpswitch", 1)])
            .texts("operator", operators)
            .reals("weight", weights)
    }

    pub fn incremental(&self) -> &Self {
        self.counts(&[("indexic", 1)])
    }
}
