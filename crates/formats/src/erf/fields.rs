//! Gathers a variable's entity types, zones and points into one field with layers.

use std::collections::BTreeMap;

use fringeview_model::{
    ByteOrder, Bytes, Column, Entities, Field, Location, Number, Precision, Result, Slab,
};

use super::frames::Frames;
use super::lookup::Lookup;
use super::table::{Table, TrackedVariable};

pub(super) struct FieldPlan {
    pub field: Field,
    pub sources: Vec<FieldSource>,
}

/// A field's values on one type of entity.
pub(super) struct FieldSource {
    /// They agree in zone type, and in whether they are inside elements. Each comes with whether it
    /// stays local.
    pub quantities: Vec<(TrackedVariable, bool)>,
}

impl FieldPlan {
    /// Adds the quantity to the field that it belongs to.
    pub fn add(
        plans: &mut Vec<Self>,
        quantity: &TrackedVariable,
        location: Location,
        frames: &Frames,
    ) -> Result<()> {
        let (variable, layout) = (&quantity.variable, quantity.layout());
        let member = (quantity.clone(), frames.stays_local(quantity)?);
        let node = quantity.track.first().open()?;
        let precision = node
            .array(layout.values)
            .map_or(Precision::Double, |values| values.precision());
        let is_own = |source: &FieldSource| source.first().entity() == quantity.entity();
        let fits = |plan: &Self| {
            let (field, first) = (&plan.field, plan.sources[0].first());
            let stacks = |own: &FieldSource| {
                (&own.first().layout().zone_type, own.first().layout().intra)
                    == (&layout.zone_type, layout.intra)
            };
            (&first.variable.key, &field.value_type) == (&variable.key, &variable.value_type)
                && (field.location, field.complex) == (location, layout.complex)
                && plan
                    .sources
                    .iter()
                    .filter(|source| is_own(source))
                    .all(stacks)
        };
        let place = plans.iter().position(fits).unwrap_or_else(|| {
            let field = Field::new(
                &variable.name,
                location,
                variable.value_type.clone(),
                precision,
            );
            let field = Field {
                complex: layout.complex,
                unit: variable.unit(),
                ..field
            };
            plans.push(Self {
                field,
                sources: Vec::new(),
            });
            plans.len() - 1
        });
        let Self { field, sources } = &mut plans[place];
        match sources.iter_mut().find(|source| is_own(source)) {
            Some(source) => source.quantities.push(member),
            None => sources.push(FieldSource {
                quantities: vec![member],
            }),
        }
        if precision == Precision::Double {
            field.precision = precision;
        }
        Ok(())
    }

    /// Counts layers, and adds to the names what the user must know to tell fields apart or to read
    /// them.
    pub fn finish(plans: &mut [Self]) {
        let given: Vec<_> = plans
            .iter()
            .map(|it| {
                (
                    it.field.name.clone(),
                    it.field.location,
                    it.sources[0].first().clone(),
                )
            })
            .collect();
        for (place, Self { field, sources }) in plans.iter_mut().enumerate() {
            field.layers = sources
                .iter()
                .map(|source| source.zones().len() * source.points())
                .max()
                .unwrap_or(1);
            let (variable, layout) = (&sources[0].first().variable, sources[0].first().layout());
            let namesakes = given
                .iter()
                .enumerate()
                .filter(|(other, (name, location, _))| {
                    *other != place && (name, *location) == (&field.name, field.location)
                });
            let others: Vec<&TrackedVariable> = namesakes.map(|(_, given)| &given.2).collect();
            let differs =
                |test: &dyn Fn(&TrackedVariable) -> bool| others.iter().any(|other| test(other));
            let is_local = sources
                .iter()
                .flat_map(|source| &source.quantities)
                .any(|member| member.1);
            let notes = [
                (
                    variable.key != field.name && differs(&|it| it.variable.key != variable.key),
                    variable.key.as_str(),
                ),
                (
                    !layout.zone_type.is_empty()
                        && differs(&|it| it.layout().zone_type != layout.zone_type),
                    &layout.zone_type,
                ),
                (layout.intra && differs(&|it| !it.layout().intra), "points"),
                (
                    layout.complex && differs(&|it| !it.layout().complex),
                    "complex",
                ),
                (is_local, "local axes"),
            ];
            let notes: Vec<&str> = notes
                .into_iter()
                .filter_map(|(applies, note)| applies.then_some(note))
                .collect();
            if !notes.is_empty() {
                field.name = format!("{} ({})", field.name, notes.join(", "));
            }
        }
    }
}

impl FieldSource {
    pub fn first(&self) -> &TrackedVariable {
        &self.quantities[0].0
    }

    /// Returns the zones in the order of their layers.
    pub fn zones(&self) -> Vec<i64> {
        let mut zones: Vec<i64> = self
            .quantities
            .iter()
            .map(|(quantity, _)| quantity.layout().zone)
            .collect();
        zones.sort_unstable();
        zones.dedup();
        zones
    }

    /// The layers of one zone.
    pub fn points(&self) -> usize {
        self.quantities
            .iter()
            .map(|(quantity, _)| quantity.layout().points)
            .max()
            .unwrap_or(1)
    }

    /// Rows of entities that `places` lacks are dropped; with `must_match`, not all of them may be.
    pub fn slabs(
        &self,
        frames: &Frames,
        state: usize,
        places: &Lookup,
        must_match: bool,
    ) -> Result<Vec<Slab>> {
        let (zones, mut tables) = (self.zones(), Vec::new());
        for (quantity, stays_local) in &self.quantities {
            let table = frames.global(quantity, Some(state), *stays_local)?;
            if places.rows(&table.ids).next().is_some() {
                tables.push((
                    zones.partition_point(|&zone| zone < quantity.layout().zone),
                    table,
                ));
            } else if must_match && !table.ids.is_empty() {
                let block = quantity
                    .track
                    .in_force(Some(state))
                    .last()
                    .unwrap_or(quantity.track.first());
                return Err(block.error("none of its entities is in the mesh"));
            }
        }
        if let ([(_, table)], 1) = (tables.as_mut_slice(), zones.len()) {
            let entities: Vec<u32> = places
                .rows(&table.ids)
                .map(|(_, place)| place as u32)
                .collect();
            if entities.len() == table.ids.len() {
                let layers = (0..table.points)
                    .map(|point| point * table.width * table.parts)
                    .collect();
                return Ok(vec![slab(
                    entities,
                    std::mem::take(&mut table.values),
                    layers,
                    table,
                )]);
            }
        }
        Ok(stack(&tables, zones.len(), self.points(), places))
    }
}

/// One slab for each combination of tables that some entity is in, so that an entity takes no room
/// in other zones.
fn stack(
    tables: &[(usize, Table)],
    zone_count: usize,
    points: usize,
    places: &Lookup,
) -> Vec<Slab> {
    let Some((_, model)) = tables.first() else {
        return Vec::new();
    };
    let point_size = model.width * model.parts;
    let mut rows = Vec::new();
    for (number, (zone, table)) in tables.iter().enumerate() {
        rows.extend(
            places
                .rows(&table.ids)
                .map(|(row, place)| [place, *zone, number, row].map(|it| it as u32)),
        );
    }
    rows.sort_unstable();
    rows.dedup_by_key(|&mut [place, zone, ..]| (place, zone));

    let mut stacks: BTreeMap<Vec<u32>, (Vec<u32>, Vec<f64>)> = BTreeMap::new();
    for own in rows.chunk_by(|a, b| a[0] == b[0]) {
        let (entities, values) = stacks
            .entry(own.iter().map(|row| row[2]).collect())
            .or_default();
        entities.push(own[0][0]);
        // Each row starts with a point of no values, for the layers that it lacks.
        values.extend(std::iter::repeat_n(f64::NAN, point_size));
        for &[.., table, row] in own.iter() {
            values.extend(tables[table as usize].1.row(row as usize));
        }
    }
    let finish = |(numbers, (entities, values)): (Vec<u32>, _)| {
        let (mut layers, mut start) = (vec![0; zone_count * points], point_size);
        for (zone, table) in numbers.into_iter().map(|number| &tables[number as usize]) {
            for point in 0..table.points {
                layers[zone * points + point] = start + point * point_size;
            }
            start += table.stride();
        }
        layers.truncate(
            layers
                .iter()
                .rposition(|&start| start > 0)
                .map_or(1, |last| last + 1),
        );
        slab(entities, values, layers, model)
    };
    stacks.into_iter().map(finish).collect()
}

fn slab(entities: Vec<u32>, values: Vec<f64>, layers: Vec<usize>, like: &Table) -> Slab {
    let row_stride = values.len() / entities.len();
    let packed = Slab::packed(
        Entities::of_list(entities),
        Bytes::of_numbers(values),
        Number::F64,
        ByteOrder::NATIVE,
        like.width,
    );
    let part = |part| {
        let columns = (0..like.width)
            .map(|column| Column::At(column * like.parts + part))
            .collect();
        Slab {
            row_stride,
            layers: layers.clone(),
            columns,
            ..packed.clone()
        }
    };
    Slab {
        imaginary: (like.parts == 2).then(|| Box::new(part(1))),
        ..part(0)
    }
}
