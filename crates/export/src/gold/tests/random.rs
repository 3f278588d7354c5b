//! A random model, written and read back, is the same.

use fastrand::Rng;
use fringeview_analysis::{Component, Layer, ScalarChoice, Selection, scalar};

use super::*;

const NODES: u32 = 40;
const PARTS: u32 = 3;

/// Exact in single precision and in six digits.
fn number(random: &mut Rng) -> f32 {
    random.i32(-3999..4000) as f32 / 4.0
}

fn cells(random: &mut Rng) -> Cells {
    use Outline::*;
    let outline = random
        .choice([
            Point,
            Line,
            Triangle,
            Quad,
            Polygon,
            Tetrahedron,
            Pyramid,
            Wedge,
            Hexahedron,
            Polyhedron,
        ])
        .unwrap();
    let shape = Shape {
        nodes_per_edge: u8::from(!outline.edges().is_empty() && random.bool()),
        ..Shape::linear(outline)
    };
    let count = random.usize(1..5);
    let starts = |random: &mut Rng, count| {
        (0..=count)
            .scan(0, |end, _| {
                Some(std::mem::replace(end, *end + random.u32(3..7)))
            })
            .collect::<Vec<u32>>()
    };
    let nodes = |random: &mut Rng, count: u32| (0..count).map(|_| random.u32(..NODES)).collect();
    match outline {
        _ if random.u8(..8) == 0 => Cells::Grid {
            size: [(); 3].map(|()| random.u32(1..4)),
            first_node: random.u32(..10),
        },
        Polygon => {
            let starts = starts(random, count);
            Cells::Mixed {
                shapes: vec![shape; count],
                nodes: nodes(random, starts[count]),
                starts,
            }
        }
        Polyhedron => {
            let cell_starts = starts(random, count);
            let face_starts = starts(random, cell_starts[count] as usize);
            Cells::Polyhedra {
                nodes: nodes(random, *face_starts.last().unwrap()),
                cell_starts,
                face_starts,
            }
        }
        _ => Cells::Uniform {
            shape,
            nodes: nodes(random, (count * shape.node_count()) as u32),
        },
    }
}

fn random_model(random: &mut Rng) -> Model {
    let block = |place: i64| {
        let cells = cells(random);
        let kind = ElementKind::of_dimension(cells.get(0).shape.outline.dimension());
        let parts = Membership::Each((0..cells.len()).map(|_| random.u32(..PARTS)).collect());
        let blanked = Some((0..cells.len()).map(|_| random.u8(..9) == 0).collect());
        Block {
            blanked,
            ..Block::new(kind, cells, Ids::From(100 * place), parts)
        }
    };
    let blocks = (0..6).map(block).collect();
    let nodes = (0..NODES)
        .map(|_| [(); 3].map(|()| number(random).into()))
        .collect();
    let mesh = Mesh::new(
        nodes,
        Ids::listed((0..NODES.into()).map(|node| 900 - 7 * node).collect()),
        blocks,
        PARTS as usize,
    )
    .unwrap();

    let random_field = |place| {
        let types = [
            ValueType::Scalar,
            ValueType::Vector,
            ValueType::SymmetricTensor,
            ValueType::Tensor,
            ValueType::Tuple(vec!["a".into(), "b".into()]),
        ];
        let location = random
            .choice([Location::Node, Location::Element, Location::Part])
            .unwrap();
        Field {
            layers: random.usize(1..3),
            complex: random.u8(..4) == 0,
            ..field(
                &format!("f{place}"),
                location,
                random.choice(types).unwrap(),
            )
        }
    };
    let fields: Vec<Field> = (0..4).map(random_field).collect();
    let (moves, erodes) = (random.bool(), random.bool());
    let random_state = |_| {
        let values = fields.iter().map(|field| {
            let count =
                [NODES as usize, mesh.element_count(), 0, PARTS as usize][field.location as usize];
            let entities =
                Entities::Listed((0..count as u32).filter(|_| random.u8(..5) > 0).collect());
            let width = field.components().len();
            let mut half = || {
                let values: Vec<f32> = (0..entities.len() * width * field.layers)
                    .map(|_| number(random))
                    .collect();
                let (layers, row_stride) = (
                    (0..field.layers).map(|layer| layer * width).collect(),
                    width * field.layers,
                );
                Slab {
                    layers,
                    row_stride,
                    ..Slab::owned(entities.clone(), values, width)
                }
            };
            vec![Slab {
                imaginary: field.complex.then(|| Box::new(half())),
                ..half()
            }]
        });
        SampleState {
            values: values.collect(),
            coordinates: moves.then(|| {
                rows(
                    &(0..3 * NODES).map(|_| number(random)).collect::<Vec<_>>(),
                    3,
                )
            }),
            alive: erodes.then(|| {
                (0..mesh.element_count())
                    .map(|_| random.u8(..4) > 0)
                    .collect()
            }),
        }
    };
    let states = (0..3).map(random_state).collect();
    sample::model(mesh, PARTS as usize, fields, states)
}

/// One list for each real number that a field has at an entity, in the order of the exported
/// variables.
fn columns(model: &Model, index: usize, state: usize, mesh: &Mesh) -> Vec<Vec<f32>> {
    let (field, data) = (
        &model.fields()[index],
        model.data(index, state, mesh).unwrap(),
    );
    let (width, halves) = (field.components().len(), 1 + usize::from(field.complex));
    let mut order: Vec<(usize, usize)> = (0..halves)
        .flat_map(|half| (0..width).map(move |at| (half, at)))
        .collect();
    if let ValueType::Tuple(_) = field.value_type {
        order.sort_by_key(|&(_, component)| component);
    }
    let column = |layer, (half, component): (usize, usize)| {
        let pick = ScalarChoice {
            phase: -90.0 * half as f64,
            ..ScalarChoice::as_stored(Component::Stored(component), Layer::Number(layer))
        };
        // Turning by a right angle is not exact.
        scalar::<f32>(field, &data, pick)
            .into_iter()
            .map(|value| (value * 1024.0).round() / 1024.0 + 0.0)
            .collect()
    };
    (1..=field.layers)
        .flat_map(|layer| order.iter().map(move |&which| (layer, which)))
        .map(|(layer, which)| column(layer, which))
        .collect()
}

/// Each shown element with its part, shape and values, and its nodes with their ids, positions and
/// values.
fn describe(model: &Model, state: usize) -> BTreeMap<i64, String> {
    let mesh = model.mesh(state).unwrap();
    let (mut on_nodes, mut on_elements) =
        (columns(model, Model::COORDINATES, state, &mesh), Vec::new());
    for (index, field) in model
        .fields()
        .iter()
        .enumerate()
        .skip(model.built_in_fields())
    {
        match field.location {
            Location::Node => on_nodes.extend(columns(model, index, state, &mesh)),
            other => on_elements.extend(
                columns(model, index, state, &mesh)
                    .into_iter()
                    .map(|column| (other, column)),
            ),
        }
    }
    let text = |at: usize| {
        let (element, cell) = (mesh.element(at), mesh.element(at).cell());
        let own = on_elements.iter().map(|(location, column)| {
            column[if *location == Location::Part {
                element.part()
            } else {
                at
            }]
        });
        let node = |&node: &u32| {
            (
                mesh.node_ids.get(node as usize),
                on_nodes
                    .iter()
                    .map(|column| column[node as usize])
                    .collect::<Vec<_>>(),
            )
        };
        let faces = (0..cell.face_count())
            .filter(|_| cell.shape.outline == Outline::Polyhedron)
            .map(|face| cell.polyhedron_face(face).len());
        let lists = (
            faces.collect::<Vec<_>>(),
            own.collect::<Vec<_>>(),
            cell.nodes.iter().map(node).collect::<Vec<_>>(),
        );
        (
            element.id(),
            format!(
                "{:?} {:?} {lists:?}",
                model.parts()[element.part()],
                cell.shape
            ),
        )
    };
    let selected = Selection::all().in_state(model, state).unwrap();
    let shown = selected.elements();
    (0..shown.len()).filter(|&at| shown[at]).map(text).collect()
}

#[test]
fn random_models_come_back_the_same() {
    for seed in 0..60 {
        let model = random_model(&mut Rng::with_seed(seed));
        for encoding in [Encoding::Binary, Encoding::Ascii] {
            let (copy, _, _folder) = round_trip_with(&model, |options| options.encoding = encoding);
            assert_eq!(
                (copy.times(), &copy.parts()[..PARTS as usize]),
                (model.times(), model.parts())
            );
            for state in model.all_states() {
                let wanted = describe(&model, state);
                assert!(!wanted.is_empty());
                assert_eq!(
                    describe(&copy, state),
                    wanted,
                    "seed {seed}, {encoding:?}, state {state}"
                );
            }
        }
    }
}
