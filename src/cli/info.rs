//! `fringeview info`: what a file holds.

use std::io::{self, Write};

use clap::Args;
use fringeview_export::csv;
use fringeview_model::{CurveList, ElementKind, Field, Mesh, Model, Progress};
use serde_json::{Map, Value, json};

use super::flags::Input;
use super::outcome::{Outcome, tell};
use crate::terminal::printable;

const EXAMPLES: &str = "\
Examples:
  fringeview info run/d3plot
  fringeview info flow.case --json
  fringeview info car.erfh5 --print system";

/// List a file's parts, states and fields
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Info {
    #[command(flatten)]
    input: Input,

    /// Print JSON, with every state's time
    #[arg(long)]
    json: bool,

    /// Print an attachment instead: a text, a table or a matrix that the file holds
    #[arg(long, value_name = "NAME", conflicts_with_all = ["json", "define"])]
    pub print: Option<String>,
}

impl Info {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        self.print(&self.input.open(progress)?, out)
    }

    pub fn print(&self, model: &Model, out: &mut impl Write) -> Outcome {
        if let Some(name) = &self.print {
            return Ok(out.write_all(model.attachment(name)?.as_bytes())?);
        }
        let mesh = model.mesh(0)?;
        // Files of curves can be large, so they are looked into only where they are all there is.
        let mut curves = CurveList {
            curves: model.summary.curves.clone(),
            ..CurveList::default()
        };
        if model.state_count() == 0 {
            curves = CurveList::clone(&*model.curve_list(&Progress::default())?);
        }
        for warning in &curves.warnings {
            tell("warning", warning);
        }
        if self.json {
            return Ok(writeln!(out, "{:#}", as_json(model, &mesh, &curves))?);
        }
        Ok(write_text(model, &mesh, curves.curves.len(), out)?)
    }
}

fn element_counts(mesh: &Mesh) -> [(&'static str, usize); 5] {
    ElementKind::ALL.map(|kind| (kind.name(), mesh.count_of(kind)))
}

fn times(model: &Model) -> Vec<String> {
    model
        .times()
        .into_iter()
        .map(|time| csv::time(time, model.summary.precision))
        .collect()
}

fn as_json(model: &Model, mesh: &Mesh, list: &CurveList) -> Value {
    let elements: Map<_, _> = element_counts(mesh)
        .into_iter()
        .map(|(kind, n)| (kind.into(), n.into()))
        .collect();
    let parts = model
        .parts()
        .iter()
        .zip(mesh.part_sizes(model.parts().len()));
    let parts = parts
        .map(|(part, elements)| json!({"id": part.id, "name": part.name, "elements": elements}));
    let fields = model.fields().iter().map(|field| {
        let (location, components) = (field.location.name(), field.components());
        json!({
            "name": field.name,
            "location": location,
            "components": components,
            "layers": field.layers,
            "derived": field.is_derived,
        })
    });
    let curves = list.curves.iter().map(|curve| {
        json!({
            "owner": curve.owner,
            "name": curve.name,
            "abscissa": curve.abscissa,
            "unit": curve.unit,
        })
    });
    let attachments = model
        .summary
        .attachments
        .iter()
        .map(|it| json!({"name": it.name, "kind": it.kind}));
    let state_kinds = (1..=model.state_count()).map(|state| model.axis_at(state).name());
    json!({
        "format": model.format(),
        "title": model.title(),
        "nodes": mesh.placed_node_count(),
        "elements": elements,
        "parts": parts.collect::<Value>(),
        // By way of text, or a single-precision 0.1 would print as 0.10000000149011612.
        "times": times(model).iter().map(|time| time.parse::<f64>().ok()).collect::<Value>(),
        "state_kinds": state_kinds.collect::<Value>(),
        "fields": fields.collect::<Value>(),
        "curves": curves.collect::<Value>(),
        "attachments": attachments.collect::<Value>(),
        "groups": mesh.groups.iter().map(|group| group.name.as_str()).collect::<Value>(),
        "warnings": ([model.warnings(), &list.warnings].concat()),
    })
}

fn write_text(
    model: &Model,
    mesh: &Mesh,
    curve_count: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    let kinds = element_counts(mesh)
        .into_iter()
        .filter(|&(_, count)| count > 0);
    let kinds: Vec<String> = kinds
        .map(|(kind, count)| format!("{count} {}", kind.replace('_', " ")))
        .collect();
    let axis = model.measure();
    let states = match times(model).as_slice() {
        [] if mesh.nodes.is_empty() => "none".into(),
        [] if curve_count > 0 => "none, only a mesh and curves".into(),
        [] => "none, only a mesh".into(),
        [only] => format!("1, at {axis} {only}"),
        [first, .., last] => format!("{}, {axis} {first} to {last}", model.state_count()),
    };
    let facts = [
        ("File", model.path().display().to_string()),
        ("Format", model.format().into()),
        ("Title", model.title().into()),
        ("Nodes", mesh.placed_node_count().to_string()),
        (
            "Elements",
            if kinds.is_empty() {
                "none".into()
            } else {
                kinds.join(", ")
            },
        ),
        ("States", states),
        (
            "Curves",
            Some(curve_count)
                .filter(|&count| count > 0)
                .map_or(String::new(), |n| n.to_string()),
        ),
        (
            "Cracks",
            model
                .summary
                .cracks
                .as_ref()
                .map_or(String::new(), |cracks| cracks.path.display().to_string()),
        ),
    ];
    write_table(
        facts
            .into_iter()
            .filter(|fact| !fact.1.is_empty())
            .map(|(name, fact)| [name.into(), fact]),
        out,
    )?;

    if !model.parts().is_empty() {
        writeln!(out)?;
        let parts = model
            .parts()
            .iter()
            .zip(mesh.part_sizes(model.parts().len()));
        let parts = parts
            .map(|(part, elements)| [part.id.to_string(), elements.to_string(), part.name.clone()]);
        write_table(
            [["Part", "Elements", "Name"].map(String::from)]
                .into_iter()
                .chain(parts),
            out,
        )?;
    }
    writeln!(out)?;
    let heading = ["Field", "Location", "Layers", "Components"].map(String::from);
    write_table(
        [heading]
            .into_iter()
            .chain(model.fields().iter().map(field_row)),
        out,
    )?;

    if !model.summary.attachments.is_empty() {
        writeln!(out)?;
        let attachments = model
            .summary
            .attachments
            .iter()
            .map(|it| [it.name.clone(), it.kind.into()]);
        write_table(
            [["Attachment", "Kind"].map(String::from)]
                .into_iter()
                .chain(attachments),
            out,
        )?;
    }
    Ok(())
}

fn field_row(field: &Field) -> [String; 4] {
    let mut components = field.components().join(" ");
    components.extend(field.complex.then_some(", complex"));
    components.extend(field.unit.as_ref().map(|unit| format!(", in {unit}")));
    [
        field.name.clone(),
        field.location.name().into(),
        field.layers.to_string(),
        components,
    ]
}

fn write_table<const N: usize>(
    rows: impl Iterator<Item = [String; N]>,
    out: &mut impl Write,
) -> io::Result<()> {
    // Control characters take room once they are spelt out.
    let rows: Vec<_> = rows
        .map(|row| row.map(|cell| printable(&cell).into_owned()))
        .collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    });
    for row in &rows {
        let cells: Vec<String> = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.chars().count()))
            .collect();
        writeln!(out, "{}", cells.join("  ").trim_end())?;
    }
    Ok(())
}
