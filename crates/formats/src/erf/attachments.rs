//! What is printed on request: text, properties, matrices, and the tables that fit nowhere else.

use std::collections::HashSet;
use std::fmt::Write;

use fringeview_model::{Attachment, Precision, Result};

use super::block::{Block, Kind, entity_ids};
use super::catalog::Catalog;
use super::fields::FieldPlan;
use super::hdf::Node;
use super::matrix;
use super::names::Names;
use super::table::TrackedVariable;
use crate::decode_text;

pub(super) enum Content {
    Block(Box<Block>),
    /// Constant results of entities that are not in the mesh.
    Values(TrackedVariable),
    /// Says what each layer of each field is.
    Layers,
}

#[derive(Default)]
pub(super) struct Attachments {
    pub list: Vec<Attachment>,
    pub contents: Vec<Content>,
    taken: HashSet<String>,
}

impl Attachments {
    pub fn add(&mut self, name: &str, kind: &'static str, content: Content) {
        let mut names = [name.to_owned()]
            .into_iter()
            .chain((2..).map(|number| format!("{name} ({number})")));
        let name = names
            .find(|name| self.taken.insert(name.clone()))
            .unwrap_or_default();
        self.list.push(Attachment { name, kind });
        self.contents.push(content);
    }

    pub fn add_block(&mut self, block: &Block) -> Result<()> {
        let node = block.open()?;
        let (kind, mut name) = match block.kind {
            Kind::System => ("text", "system".into()),
            Kind::Text => ("text", block.entity.clone()),
            Kind::Properties => (
                "table",
                format!("{} {}", block.entity, node.text(&["etypprop"])?),
            ),
            _ => {
                let id = node.integer("entid")?.unwrap_or(0);
                (
                    "matrix",
                    format!("{} {id} {}", block.entity, node.text(&["etypvar"])?),
                )
            }
        };
        let zone_type = node.text(&["etypzone"])?;
        if !matches!(zone_type.as_str(), "" | "NONE") {
            name = format!(
                "{name}, {zone_type} {}",
                node.integer("zoneid")?.unwrap_or(0)
            );
        }
        if let Some(state) = block.state {
            name = format!("{name}, state {}", state + 1);
        }
        self.add(name.trim(), kind, Content::Block(block.clone().into()));
        Ok(())
    }
}

impl Content {
    pub fn print(&self, catalog: &Catalog, plans: &[FieldPlan]) -> Result<String> {
        match self {
            Self::Layers => layers(plans),
            Self::Values(quantity) => values(quantity, catalog),
            Self::Block(block) => match block.kind {
                Kind::System => system(&block.open()?),
                Kind::Text => text(&block.open()?),
                Kind::Properties => properties(
                    &block.open()?,
                    &Names::in_any_state(catalog, &block.entity)?,
                ),
                _ => matrix::print(&block.open()?),
            },
        }
    }
}

/// Prints a number with the digits that it was stored with.
pub(super) fn number(value: f64, precision: Precision) -> String {
    let text = if precision == Precision::Single {
        format!("{:?}", value as f32)
    } else {
        format!("{value:?}")
    };
    text.strip_suffix(".0").unwrap_or(&text).into()
}

fn csv_line(cells: impl IntoIterator<Item = String>) -> String {
    let quoted = |cell: String| {
        if cell.contains([',', '"']) {
            format!("\"{}\"", cell.replace('"', "\"\""))
        } else {
            cell
        }
    };
    cells.into_iter().map(quoted).collect::<Vec<_>>().join(",") + "\n"
}

fn reals(node: &Node, name: &str, count: usize) -> Result<Vec<String>> {
    let precision = if count == 0 {
        Precision::Double
    } else {
        node.array(name)?.precision()
    };
    Ok(node
        .exactly(name, count)?
        .into_iter()
        .map(|value| number(value, precision))
        .collect())
}

fn system(node: &Node) -> Result<String> {
    let facts: [(&str, &[&[&str]]); 5] = [
        ("Title", &[&["title"]]),
        (
            "Solver",
            &[
                &["solver_name", "solver name"],
                &["solver_vers", "solver vers"],
            ],
        ),
        ("System", &[&["sys"]]),
        ("Created", &[&["cdate"], &["ctime"]]),
        ("Changed", &[&["mdate"], &["mtime"]]),
    ];
    let mut out = String::new();
    for (fact, attributes) in facts {
        let words = attributes
            .iter()
            .map(|names| node.text(names))
            .collect::<Result<Vec<_>>>()?
            .join(" ");
        if !words.trim().is_empty() {
            _ = writeln!(out, "{fact}: {}", words.trim());
        }
    }
    let optional = |name, count| {
        if node.has(name) {
            reals(node, name, count)
        } else {
            Ok(vec!["?".into(); count])
        }
    };
    let ids = |name, counter| {
        if node.has(name) {
            node.ids(name, counter)
        } else {
            Ok(Vec::new())
        }
    };
    let base = ids("ubid", "nbunit")?;
    let (types, names) = (
        node.texts("ubtyp", base.len())?,
        node.texts("ubnam", base.len())?,
    );
    let (factors, shifts) = (
        optional("ubcon", base.len())?,
        optional("ubshift", base.len())?,
    );
    for unit in 0..base.len() {
        _ = writeln!(
            out,
            "{}: {}, factor {} and shift {} to SI",
            types[unit], names[unit], factors[unit], shifts[unit]
        );
    }
    let count = ids("udid", "ndunit")?.len();
    let lengths: Vec<u32> = node.exactly("ndbunit", if node.has("ndbunit") { count } else { 0 })?;
    let total = lengths.iter().map(|&length| length as usize).sum();
    let mut powers = node
        .exactly::<i64>("udbid", total)?
        .into_iter()
        .zip(reals(node, "udbexp", total)?);
    for (unit, (name, scale)) in node
        .texts("udnam", count)?
        .iter()
        .zip(optional("udscal", count)?)
        .enumerate()
    {
        _ = write!(out, "{name}: {scale}");
        for (id, exponent) in powers
            .by_ref()
            .take(lengths.get(unit).map_or(0, |&length| length as usize))
        {
            let name = base
                .iter()
                .position(|&known| known == id)
                .map_or("?", |place| &names[place]);
            _ = write!(out, " {name}^{exponent}");
        }
        out.push('\n');
    }
    Ok(out)
}

fn text(node: &Node) -> Result<String> {
    let lines = node.array("line")?.strings()?;
    let mut out = String::new();
    for line in &lines {
        let line = decode_text(line);
        // Only a text in one line has escapes; elsewhere they may be part of a path.
        let line = if lines.len() == 1 {
            line.replace("\\n", "\n").replace("\\t", "\t")
        } else {
            line.into()
        };
        let printable = line.replace(
            |letter: char| letter.is_control() && !matches!(letter, '\n' | '\t'),
            " ",
        );
        _ = writeln!(out, "{}", printable.trim_end());
    }
    Ok(out)
}

fn properties(node: &Node, names: &Names) -> Result<String> {
    let ids = entity_ids(node)?;
    let mut header = vec!["id".to_owned()];
    let mut rows: Vec<Vec<String>> = ids
        .iter()
        .map(|&id| vec![names.id(id).to_string()])
        .collect();
    let float_counter = if node.count("nbfloat")?.is_some() {
        "nbfloat"
    } else {
        "nbffloat"
    };
    for (name, counter) in [
        ("idparam", "nbid"),
        ("iparam", "nbint"),
        ("fparam", float_counter),
        ("cparam", "nbstring"),
    ] {
        let Some(width) = node
            .count(counter)?
            .filter(|&width| width > 0 && !ids.is_empty())
        else {
            continue;
        };
        let count = ids.len().saturating_mul(width);
        let cells = match name {
            "fparam" => reals(node, name, count)?,
            "cparam" => node.texts(name, count)?,
            _ => node
                .exactly::<i64>(name, count)?
                .iter()
                .map(i64::to_string)
                .collect(),
        };
        header.extend((1..=width).map(|number| format!("{name} {number}")));
        for (row, cells) in rows.iter_mut().zip(cells.chunks(width)) {
            row.extend_from_slice(cells);
        }
    }
    Ok([header].into_iter().chain(rows).map(csv_line).collect())
}

fn values(quantity: &TrackedVariable, catalog: &Catalog) -> Result<String> {
    let (table, names) = (
        quantity.stored(None, false)?,
        Names::in_any_state(catalog, quantity.entity())?,
    );
    let node = quantity.track.first().open()?;
    let precision = node
        .array(quantity.layout().values)
        .map_or(Precision::Double, |values| values.precision());
    let mut header = vec!["id".to_owned()];
    for point in 1..=table.points {
        let point = if table.points > 1 {
            format!(" at point {point}")
        } else {
            String::new()
        };
        for subscript in &quantity.variable.subscripts {
            header.extend(
                ["", " imaginary"][..table.parts]
                    .iter()
                    .map(|part| format!("{subscript}{part}{point}")),
            );
        }
    }
    let line = |(row, &id): (usize, &i64)| {
        let cells = table.row(row).iter().map(|&value| number(value, precision));
        csv_line([names.id(id).to_string()].into_iter().chain(cells))
    };
    Ok([csv_line(header)]
        .into_iter()
        .chain(table.ids.iter().enumerate().map(line))
        .collect())
}

fn layers(plans: &[FieldPlan]) -> Result<String> {
    let mut out = String::from("field,entity,layer,zone,position\n");
    for (plan, source) in plans
        .iter()
        .flat_map(|plan| plan.sources.iter().map(move |source| (plan, source)))
    {
        let zones = source.zones();
        if plan.field.layers <= 1 {
            continue;
        }
        for (quantity, _) in &source.quantities {
            let (layout, node) = (quantity.layout(), quantity.track.first().open()?);
            let size = if node.has("eloc") {
                node.required_count("ndim")?
            } else {
                0
            };
            let positions = reals(&node, "eloc", layout.points * size)?;
            let first = zones.partition_point(|&zone| zone < layout.zone) * source.points();
            let zone = if layout.zone_type.is_empty() {
                String::new()
            } else {
                format!("{} {}", layout.zone_type, layout.zone)
            };
            for point in 0..layout.points {
                let (layer, position) = (
                    (first + point + 1).to_string(),
                    positions[point * size..][..size].join(" "),
                );
                out += &csv_line([
                    plan.field.name.clone(),
                    quantity.entity().into(),
                    layer,
                    zone.clone(),
                    position,
                ]);
            }
        }
    }
    Ok(out)
}
