//! Which curves the flags of `history` ask for.

use fringeview_analysis::{
    Averaging, Axes, Blanking, DistanceComponent, FieldRequest, Layer, Owner, Selection, Statistic,
};
use fringeview_model::{Choice, Error, Location, Model, Progress, Result};
use fringeview_reading::owners::{self, NamedOwner};
use fringeview_scene::{Run, functions_at};
use fringeview_view::{Sampling, Scope, TraceSource};
use glam::DVec3;

use super::History;
use crate::cli::flags::{FieldFlags, TypedId, without_effect};
use crate::cli::job;
use crate::cli::outcome::tell;

/// The histories of one field.
pub(super) struct OfField {
    pub owners: Vec<NamedOwner>,
    pub sources: Vec<TraceSource>,
}

impl History {
    /// Of several fields, each takes the nodes or the elements that it has values for.
    pub(super) fn histories(&self, run: &Run) -> Result<Vec<OfField>> {
        let (model, mut blanking) = (&run.model, Blanking::default());
        self.blanking.apply(model, &mut blanking)?;
        if self.group.is_some() {
            Selection::all()
                .in_group(self.group.clone())
                .check_narrows(&*model.mesh(0)?)?;
        }
        let mut fields = Vec::new();
        for (text, shared) in self.fields.0.iter().zip(self.field.iter().cycle()) {
            let field = shared.for_field(model, text)?;
            fields.push((field.query_for_table(run, Layer::Max)?, field));
        }
        let turnings = fields
            .iter()
            .map(|(query, _)| self.axes.check(query, Some(query.choice().component)));
        if self.distance.is_empty() || !matches!(self.axes.chosen, Some(Axes::Nodes(_))) {
            let unused = || {
                without_effect(
                    "axes",
                    "only a --field, or a --distance in axes on three nodes, has them",
                )
            };
            let nothing = self.axes.chosen.map_or(Ok(()), |_| Err(unused()));
            turnings.reduce(Result::or).unwrap_or(nothing)?;
        }
        let is_used = |location| {
            fields
                .iter()
                .any(|(query, _)| query.field().location == location)
        };
        if self.average.is_some()
            && !fields
                .iter()
                .any(|(query, _)| Averaging::applies_to(query.field()))
        {
            return Err(without_effect(
                "average",
                "no field has a value for each element",
            ));
        }
        let mut found = Vec::new();
        for (query, field) in &fields {
            let location = query.field().location;
            let is_for_others = |own: Location| {
                location != own
                    && location != Location::ElementNode
                    && (is_used(own) || is_used(Location::ElementNode))
            };
            let ids = |given: &'_ [TypedId], own| {
                if is_for_others(own) {
                    Vec::new()
                } else {
                    given.to_vec()
                }
            };
            let (nodes, elements) = (
                ids(&self.node, Location::Node),
                ids(&self.element, Location::Element),
            );
            let owners = self.owners(model, location, &nodes, &elements)?;
            if owners.is_empty() && self.point.is_empty() {
                let (name, place) = (&query.field().name, location.label());
                return Err(Error::request(format!(
                    "{name} has a value for each {place}, and none is named"
                )));
            }
            let sources = owners
                .iter()
                .map(|named| self.history_of(named.owner, field, run, &blanking))
                .collect();
            found.push(OfField { owners, sources });
            let at_point = |&point: &DVec3| TraceSource::Sampled {
                request: FieldRequest {
                    averaging: self.average.unwrap_or_default(),
                    axes: self.axes.or_global(),
                    ..field.request(run)
                },
                scope: Scope {
                    parts: None,
                    group: self.group.clone(),
                    blanking: blanking.clone(),
                },
                at: Sampling::Point(point),
            };
            found.push(OfField {
                owners: Vec::new(),
                sources: self.point.iter().map(at_point).collect(),
            });
        }
        Ok(found)
    }

    fn history_of(
        &self,
        of: Owner,
        field: &FieldFlags,
        run: &Run,
        blanking: &Blanking,
    ) -> TraceSource {
        let mut request = field.request(run);
        request.axes = self.axes.or_global();
        TraceSource::History {
            of,
            request,
            group: self.group.clone(),
            blanking: blanking.clone(),
        }
    }

    fn owners(
        &self,
        model: &Model,
        location: Location,
        nodes: &[TypedId],
        elements: &[TypedId],
    ) -> Result<Vec<NamedOwner>> {
        let mut owners = owners::with_ids(model, location, nodes, elements)?;
        for &part in &self.part {
            model.find_part(part)?;
            let mut statistics = if location == Location::Part {
                vec![Statistic::Mean]
            } else {
                Statistic::PLAIN.into()
            };
            statistics.extend(self.weighted.then_some(Statistic::WeightedMean));
            owners.extend(
                statistics
                    .into_iter()
                    .map(|statistic| NamedOwner::alone(Owner::Part { part, statistic })),
            );
        }
        Ok(owners)
    }

    /// Returns the curves of the files, then the distances.
    pub(super) fn other_sources(&self, run: &Run, progress: &Progress) -> Result<Vec<TraceSource>> {
        let (mut sources, mut needs_other_files) = (Vec::new(), false);
        for wanted in &self.curve {
            let (curve, index) =
                job::with_bar(progress, || file_curve(&run.model, wanted, progress))?;
            needs_other_files |= index >= run.model.summary.curves.len();
            sources.push(TraceSource::File {
                owner: curve.owner,
                name: curve.name,
                difference: run.baseline.is_some(),
            });
        }
        if needs_other_files {
            tell_of_curve_files(&run.model, progress)?;
        }
        for node in self.functions_at.iter().map(|id| id.node()) {
            let functions = functions_at(&run.model, node);
            if functions.is_empty() {
                return Err(Error::request_of(
                    run.model.path(),
                    format!("{node} has no functions"),
                ));
            }
            sources.extend(functions);
        }
        for &ends in &self.distance {
            let axes = self.axes.or_global();
            sources.extend(
                DistanceComponent::all().map(|component| TraceSource::Distance {
                    ends,
                    component,
                    axes,
                }),
            );
        }
        Ok(sources)
    }
}

pub(super) fn tell_of_curve_files(model: &Model, progress: &Progress) -> Result<()> {
    for warning in &job::with_bar(progress, || model.curve_list(progress))?.warnings {
        tell("warning", warning);
    }
    Ok(())
}

/// Returns it with its place in the list.
fn file_curve(
    model: &Model,
    wanted: &str,
    progress: &Progress,
) -> Result<(fringeview_model::Curve, usize)> {
    if let Some(found) = fringeview_reading::file_curve(model, wanted, progress)? {
        return Ok(found);
    }
    let list = model.curve_list(progress)?;
    let causes: String = list
        .warnings
        .iter()
        .map(|warning| format!("\n  {warning}"))
        .collect();
    Err(Error::request_of(
        model.path(),
        format!("no curve \"{wanted}\"; --list shows them{causes}"),
    ))
}
