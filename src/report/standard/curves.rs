//! The standard charts of a file's functions and curves.

use fringeview_model::{Curve, Entity, Result};
use fringeview_scene::{functions_at, is_complex, resultant_of};
use fringeview_view::{ChartForm, EntryKind, Trace, counted};

use super::Plan;
use crate::report::charts::file_trace;

const MOST_CURVES: usize = 6;

impl Plan<'_> {
    pub(super) fn add_functions(&mut self, node: Entity) {
        let (model, mut settings) = (&self.run.model, self.plain.clone());
        let mut sources = functions_at(model, node);
        sources.truncate(MOST_CURVES);
        if sources.iter().any(|source| is_complex(source, model)) {
            (settings.plot.form, settings.plot.logarithmic[1]) = (ChartForm::Bode, true);
        }
        settings.plot.curves = sources.into_iter().map(Trace::plain).collect();
        settings.plot.title = Some(format!("At {node}"));
        self.add(EntryKind::Chart, settings).name = Some("Response".into());
    }

    /// A file of curves alone gets its first force, or else its first curve, with their namesakes.
    pub(super) fn add_first_curves(&mut self) -> Result<()> {
        let list = self.run.model.curve_list(self.progress)?;
        let others = || list.curves.iter().filter(|curve| curve.owner != "glstat");
        let force = others().find(|curve| curve.name.contains("force"));
        let Some(first) = force.or(others().next()) else {
            return Ok(());
        };
        let is_alike = |curve: &&Curve| {
            (&curve.name, &curve.abscissa) == (&first.name, &first.abscissa)
                && curve.owner.split(' ').next() == first.owner.split(' ').next()
        };
        let mut settings = self.plain.clone();
        for curve in others().filter(is_alike).take(MOST_CURVES) {
            let has = |name: &String| list.find(&Curve::label_of(&curve.owner, name)).is_some();
            let name = match resultant_of(&curve.name) {
                Some((resultant, channels)) if channels.iter().all(has) => resultant,
                _ => curve.name.clone(),
            };
            settings.plot.curves.push(file_trace(&curve.owner, &name));
        }
        let all = counted(list.curves.len(), "curve");
        let entry = self.add(EntryKind::Chart, settings);
        entry.name = Some("Curves".into());
        entry.text = Some(format!("The files have {all}. This is a sample."));
        Ok(())
    }
}
