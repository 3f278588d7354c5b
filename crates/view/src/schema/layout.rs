//! The table `layout` of the view file: all but the first view, whose keys stand at the top.

use serde::{Deserialize, Serialize};

use super::keys::{PlotTable, TopTable};
use super::settings_of;
use crate::layout::{Arrangement, Layout, Links, NamedView};
use crate::settings::Settings;

/// A file that is edited by hand must not ask for more pictures than memory can hold.
const MOST_STORED_PANES: usize = 16;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct LayoutTable {
    active: usize,
    arrangement: Arrangement,
    links: Links,
    further_views: Vec<TopTable>,
    charts: Vec<PlotTable>,
    named_views: Vec<StoredNamedView>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredNamedView {
    name: String,
    view: TopTable,
}

impl LayoutTable {
    pub fn of(layout: &Layout) -> Self {
        let chart = |plot: &_| {
            PlotTable::of(&Settings {
                plot: Clone::clone(plot),
                ..Settings::default()
            })
        };
        let named = |named: &NamedView| StoredNamedView {
            name: named.name.clone(),
            view: TopTable::of(&named.settings),
        };
        Self {
            active: layout.active,
            arrangement: layout.arrangement,
            links: layout.links,
            further_views: layout.views[1..].iter().map(TopTable::of).collect(),
            charts: layout.charts.iter().map(chart).collect(),
            named_views: layout.named_views.iter().map(named).collect(),
        }
    }

    pub fn around(self, first: Settings) -> Result<Layout, String> {
        if self.further_views.len() + self.charts.len() >= MOST_STORED_PANES {
            return Err(format!(
                "a layout has at most {MOST_STORED_PANES} views and charts"
            ));
        }
        let chart = |table: PlotTable| {
            let mut settings = Settings::default();
            table.apply(&mut settings);
            settings.plot
        };
        let named = |stored: StoredNamedView| NamedView {
            name: stored.name,
            settings: settings_of(stored.view),
        };
        Ok(Layout {
            active: self.active.min(self.further_views.len()),
            arrangement: self.arrangement,
            links: self.links,
            views: [first]
                .into_iter()
                .chain(self.further_views.into_iter().map(settings_of))
                .collect(),
            charts: self.charts.into_iter().map(chart).collect(),
            named_views: self.named_views.into_iter().map(named).collect(),
        })
    }
}
