//! Values that a state has only one of: those of the whole model, of a region, and of an object
//! such as a rigid body.

use std::collections::{BTreeSet, HashSet};

use fringeview_model::{Curve, Result, ValueType};

use super::chunk::Chunk;
use super::dictionary::{Category, Header, Storage, Variable};
use super::geometry::Geometry;
use super::{state, tag, units};

/// Says where each state has a curve's point.
#[derive(Clone)]
pub(super) struct CurveSource {
    place: Place,
    component: usize,
}

#[derive(Clone)]
enum Place {
    /// An index into the variables, and a region's tag.
    Region(usize, u32),
    /// An object's tag and id, and the tags that lead to the numbers.
    Object(u32, u32, Vec<u32>),
}

impl CurveSource {
    pub fn read(&self, state: Chunk, variables: &[Variable]) -> Result<f64> {
        let mut data = None;
        match &self.place {
            Place::Region(variable, region) => {
                data = state::regions(state, &variables[*variable])?
                    .into_iter()
                    .find(|data| data.tag == *region);
                data.map(|data| state::expect_rows(data, &variables[*variable], 1))
                    .transpose()?;
            }
            Place::Object(kind, id, path) => {
                for object in state.listed(&[tag::OBJECT_STATES], *kind)? {
                    if object.optional_word(tag::OBJECT_ID)? == Some(*id) {
                        data = object.descend(path)?;
                    }
                }
            }
        }
        Ok(data
            .and_then(|data| data.reals().nth(self.component))
            .unwrap_or(f64::NAN))
    }
}

#[derive(Default)]
pub(super) struct Curves {
    pub curves: Vec<Curve>,
    pub curve_sources: Vec<CurveSource>,
    taken: HashSet<(String, String)>,
}

impl Curves {
    /// The dictionary does not say which regions have a variable, so `states` are looked at.
    pub fn add_regions(&mut self, variables: &[Variable], states: &[Chunk], geometry: &Geometry) {
        for (index, variable) in variables
            .iter()
            .enumerate()
            .filter(|(_, it)| it.storage == Storage::Region)
        {
            // A damaged state is reported when it is read.
            let found = states
                .iter()
                .flat_map(|&state| state::regions(state, variable).unwrap_or_default());
            for region in found.map(|data| data.tag).collect::<BTreeSet<u32>>() {
                let owner = match (variable.category, variable.category.section()) {
                    (_, Some(section)) => {
                        let known = geometry
                            .regions
                            .get(&section)
                            .and_then(|all| all.get(region.checked_sub(1)? as usize));
                        owner(
                            section.noun,
                            region,
                            known
                                .and_then(Option::as_ref)
                                .map_or("", |known| &known.name),
                        )
                    }
                    (Category::Material, _) => format!("part {region}"),
                    _ => "global".into(),
                };
                self.add_variable(&owner, variable, &Place::Region(index, region));
            }
        }
    }

    pub fn add_objects(&mut self, mesh: Chunk, header: &Header) -> Result<()> {
        let length = units::spell("L", &header.unit_system);
        for (kind, noun) in [
            (tag::POINT_OBJECT, "object"),
            (tag::LINE_OBJECT, "line object"),
        ] {
            for object in mesh.listed(&[tag::OBJECTS], kind)? {
                let id = object.word(tag::OBJECT_ID, "an object's id")?;
                let owner = owner(noun, id, &object.text(tag::OBJECT_NAME)?);
                let at = |path: &[u32]| Place::Object(kind, id, path.into());
                self.add(
                    &owner,
                    "position",
                    &["x", "y", "z"],
                    &length,
                    &at(&[tag::OBJECT_POSITION]),
                );
                self.add(
                    &owner,
                    "quaternion",
                    &["x", "y", "z", "w"],
                    &None,
                    &at(&[tag::OBJECT_ROTATION]),
                );
                if kind == tag::LINE_OBJECT {
                    let ends = ["1 x", "1 y", "1 z", "2 x", "2 y", "2 z"];
                    self.add(&owner, "end", &ends, &length, &at(&[tag::LINE_ENDS]));
                }
                for (item, number) in object.listed(&[], tag::OBJECT_DATA)?.into_iter().zip(0..) {
                    let variable = Variable::read(item, Category::Global, number, header)?;
                    self.add_variable(&owner, &variable, &at(&[tag::OBJECT_DATA, number]));
                }
            }
        }
        Ok(())
    }

    fn add_variable(
        &mut self,
        owner: &str,
        Variable { field, width, .. }: &Variable,
        place: &Place,
    ) {
        let components = if field.value_type == ValueType::Scalar {
            vec![""]
        } else {
            field.components()
        };
        self.add(
            owner,
            &field.name,
            &components[..*width],
            &field.unit,
            place,
        );
    }

    fn add(
        &mut self,
        owner: &str,
        quantity: &str,
        components: &[&str],
        unit: &Option<String>,
        place: &Place,
    ) {
        for (component, suffix) in components.iter().enumerate() {
            let mut name = format!("{quantity} {suffix}").trim_end().to_owned();
            while !self.taken.insert((owner.into(), name.clone())) {
                name = format!("{name} ({})", self.curves.len() + 1);
            }
            self.curves.push(Curve {
                unit: unit.clone(),
                ..Curve::over_time(owner, name)
            });
            self.curve_sources.push(CurveSource {
                place: place.clone(),
                component,
            });
        }
    }
}

fn owner(noun: &str, number: u32, name: &str) -> String {
    if name.is_empty() {
        format!("{noun} {number}")
    } else {
        format!("{noun} {number} ({name})")
    }
}
