//! The flag that gives vectors and tensors in other axes.

use clap::Args;
use fringeview_analysis::{Axes, Component, FieldQuery};
use fringeview_model::Result;
use fringeview_reading::check_axes;

use crate::cli::outcome::tell;

#[derive(Args)]
pub(in crate::cli) struct AxesFlag {
    /// Give components in other axes. nodes:A,B,C ride on three nodes, with the origin at A, x
    /// towards B and C on the +y side; cylinder:X,Y,Z,DX,DY,DZ are radial, hoop and axial; element
    /// are each shell's own
    #[arg(long = "axes", id = "axes", value_name = "AXES")]
    pub chosen: Option<Axes>,
}

impl AxesFlag {
    pub fn or_global(&self) -> Axes {
        self.chosen.unwrap_or_default()
    }

    /// Fails where they would change nothing. Without a `component`, the stored ones are meant.
    pub fn check(&self, query: &FieldQuery, component: Option<Component>) -> Result<()> {
        check_axes("--axes", self.or_global(), query, component)
    }

    /// Returns the query in these axes, and names them, since a table's columns do not.
    pub fn for_table(&self, query: &FieldQuery) -> Result<FieldQuery> {
        self.check(query, Some(query.choice().component))?;
        self.tell();
        query.in_axes(self.or_global())
    }

    pub fn tell(&self) {
        if let Some(axes) = self.chosen.filter(|&axes| axes != Axes::Global) {
            tell("note", format!("the values are {}", axes.label()));
        }
    }
}
