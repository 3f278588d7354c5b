//! Selections in a block of 4 by 3 by 2 cubes, seen from above at ten pixels a cube.

use fringeview_model::{Entity, EntitySet};
use glam::Vec2;

use super::*;

struct Block {
    model: Arc<Model>,
    settings: Settings,
}

impl Block {
    fn new() -> Self {
        let mut settings = fringed();
        settings.camera = Camera {
            orientation: StandardView::Top.orientation(),
            half_height: 5.0,
            ..Camera::default()
        };
        Self {
            model: nodal(brick([4, 3, 2], 2), 2, |place| place.x),
            settings,
        }
    }

    fn built(&self) -> BuiltFrame {
        let recipe = Recipe::new(&Run::new(self.model.clone(), None), &self.settings).unwrap();
        BuiltFrame {
            frame: frame_of(&self.model, &self.settings).into(),
            recipe: recipe.into(),
        }
    }

    fn choose(&self, built: &BuiltFrame, wanted: Wanted, are_nodes: bool) -> Chosen {
        choose(
            built,
            &self.settings,
            &wanted,
            are_nodes,
            &Progress::default(),
        )
        .unwrap()
    }

    fn listed(&self, wanted: Wanted, are_nodes: bool) -> String {
        Vec::from(self.choose(&self.built(), wanted, are_nodes).set()).join(" ")
    }
}

fn inside(corners: &[[f32; 2]], goes_through: bool) -> Wanted {
    let outline = Outline::new(
        corners
            .iter()
            .map(|&corner| 10.0 * Vec2::from(corner))
            .collect(),
    );
    Wanted::Inside {
        outline,
        half_height: 50.0,
        goes_through,
    }
}

fn ids(text: &str) -> Wanted {
    Wanted::Listed(text.parse().unwrap())
}

#[test]
fn an_outline_takes_what_is_visible_or_goes_right_through() {
    let (mut block, rectangle) = (
        Block::new(),
        [[0.2, 0.2], [1.8, 0.2], [1.8, 1.2], [0.2, 1.2]],
    );
    assert_eq!(
        block.listed(inside(&rectangle, false), false),
        "solid 113..114"
    );
    assert_eq!(
        block.listed(inside(&rectangle, true), false),
        "solid 101..102,113..114"
    );
    assert_eq!(block.listed(inside(&rectangle, false), true), "node 47");
    assert_eq!(block.listed(inside(&rectangle, true), true), "node 7,27,47");
    assert_eq!(
        block.listed(inside(&[[0.1, 0.1], [2.2, 0.1], [0.1, 2.2]], false), false),
        "solid 113..114,117"
    );
    block.settings.blanking.blanked = "113".parse().unwrap();
    assert_eq!(
        block.listed(inside(&rectangle, false), false),
        "solid 101,114"
    );
    assert_eq!(
        block.listed(inside(&rectangle, true), false),
        "solid 101..102,114"
    );
}

#[test]
fn a_surface_ends_at_its_feature_edges() {
    let block = Block::new();
    let built = block.built();
    let hit = Pose::new(&built.frame, &block.settings)
        .hit(
            &block.settings.camera,
            DVec2::splat(0.1),
            0.0,
            &block.settings.parts,
        )
        .unwrap();
    assert_eq!(
        block.listed(Wanted::Surface(hit, 20.0), false),
        "solid 113..124"
    );
    assert_eq!(
        block.listed(Wanted::Surface(hit, 20.0), true),
        "node 41..60"
    );
    // Six of the sixty nodes lie inside.
    assert_eq!(
        block.choose(&built, Wanted::Surface(hit, 90.0), true).count,
        54
    );
}

#[test]
fn attached_stops_at_blanked_elements_and_neighbours_at_one_row() {
    let mut block = Block::new();
    block.settings.blanking.blanked = "103,107,111,115,119,123".parse().unwrap();
    let built = block.built();
    let seed = Arc::new(block.choose(&built, ids("104"), false));
    let found = |wanted| Vec::from(block.choose(&built, wanted, false).set()).concat();
    assert_eq!(
        found(Wanted::Attached(seed.clone())),
        "solid 104,108,112,116,120,124"
    );
    assert_eq!(found(Wanted::Neighbours(seed)), "solid 104,108,116,120");
}

#[test]
fn values_and_ids_select_only_what_is_drawn_and_selections_combine() {
    let mut block = Block::new();
    block.settings.parts.hidden.insert(20);
    assert_eq!(
        block.listed(Wanted::Values([3.5, 9.0]), false),
        "solid 104,108,112"
    );
    assert_eq!(
        block
            .choose(&block.built(), Wanted::Values([3.5, 9.0]), true)
            .count,
        8
    );
    assert_eq!(block.listed(ids("111..115"), false), "solid 111..112");
    let built = block.built();
    let before = block.choose(&built, ids("101..103"), false);
    let combined = |wanted, how| {
        Vec::from(
            block
                .choose(&built, wanted, false)
                .combined(Some(&before), how)
                .set(),
        )
        .concat()
    };
    assert_eq!(combined(ids("103..104"), Combine::Add), "solid 101..104");
    assert_eq!(
        combined(ids("103..104"), Combine::Subtract),
        "solid 101..102"
    );
    assert_eq!(combined(Wanted::All, Combine::Toggle), "solid 104..112");
    let corner = block.choose(&built, Wanted::One(Entity::node(1)), true);
    assert_eq!(
        corner.element_set(),
        "solid 101".parse::<EntitySet>().unwrap()
    );
}

#[test]
fn blanking_narrows_the_extremes_and_the_range_of_all_states() {
    let mut block = Block::new();
    block.settings.blanking.within = Some([DVec3::ZERO, DVec3::new(2.0, 9.0, 9.0)]);
    let BuiltFrame { frame, recipe } = block.built();
    assert_eq!((frame.span, frame.blanked_count), (Some([0.0, 2.0]), 12));
    assert_eq!(frame.captions, ["12 elements blanked"]);
    assert_eq!(
        spans_of_states(&recipe, &Progress::default())
            .unwrap()
            .whole,
        Some([0.0, 2.0])
    );
}
