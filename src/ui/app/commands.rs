//! Carries out what menus, buttons and keys ask for.

use egui::{Context, ViewportCommand};
use fringeview_model::Choice;
use fringeview_scene::{Combine, Wanted, telling_state};
use fringeview_view::{Layout, Plot, Style, Theme};

use super::App;
use crate::ui::action::{Action, OpenedRun, Purpose};
use crate::ui::dialogs::{About, Dialog, OpenDialog, Search};
use crate::ui::documents::{Document, Gesture, Subject};

impl App {
    pub(super) fn act(&mut self, context: &Context, action: Action) {
        match action {
            Action::Choose(purpose) => {
                let folder = self.store.last_folder();
                self.dialog = Some(Dialog::Open(if self.environment.has_system_dialogs {
                    OpenDialog::browsing(context, folder, purpose)
                } else {
                    OpenDialog::typing(folder, purpose)
                }));
            }
            Action::TypePath => {
                self.dialog = Some(Dialog::Open(OpenDialog::typing(
                    self.store.last_folder(),
                    Purpose::Run,
                )));
            }
            Action::Chosen(purpose, paths) => self.take_files(context, purpose, paths),
            Action::OpenDemo => self.open(context, Subject::Demo, None),
            Action::InstallDesktop => self.status.start(self.desktop_offer.accept(context)),
            Action::Restore(index) => self.restore(context, index),
            Action::Discard(index) => self.recovery.discard(index),
            Action::PostponeRestoring => self.recovery.offered.clear(),
            Action::Close => {
                self.document = None;
                self.opening = None;
                self.watch = None;
                self.outdated = None;
                self.status.message.clear();
            }
            Action::Quit => context.send_viewport_cmd(ViewportCommand::Close),
            Action::QuitAnyway => {
                self.may_lose_report = true;
                self.act(context, Action::Quit);
            }
            Action::NoteSavedTemplate(template) => self.tools.report.saved = Some(*template),
            Action::Help => self.dialog = Some(Dialog::Help(self.store.preferences.mouse)),
            Action::About => self.dialog = Some(Dialog::About(About::new(self.gpu()))),
            Action::ToggleTheme => {
                let theme = &mut self.store.preferences.theme;
                *theme = match theme {
                    Theme::Dark => Theme::Light,
                    Theme::Light => Theme::Dark,
                };
            }
            action => self.act_on_document(context, action),
        }
    }

    fn act_on_document(&mut self, context: &Context, action: Action) {
        let Some(document) = &mut self.document else {
            return;
        };
        match action {
            Action::Search => {
                document.focus.wants_curves = true;
                self.dialog = Some(Dialog::Search(Search::default()));
            }
            Action::TogglePartTable => document.layout.settings_mut().table.shown ^= true,
            Action::TogglePlot => {
                let strip = &mut document.layout.views[0].plot;
                strip.shown ^= true;
                self.lists.shows_curves =
                    strip.shown && (self.lists.shows_curves || strip.curves.is_empty());
                document.focus.chart = None;
            }
            Action::PlayMode(state) => {
                document.layout.settings_mut().state = state;
                (self.playback.playing, self.playback.prefers_cycle) = (true, true);
            }
            Action::OpenTool(tool) => self.tools.open = Some(tool),
            Action::ApplyView(view) => {
                self.store.preferences.theme = view.theme.unwrap_or(self.store.preferences.theme);
                document.apply(view.layout);
            }
            Action::Reload => {
                let subject = document.contents.subject.clone();
                self.act(context, Action::Reopen(subject));
            }
            Action::Reopen(subject) => {
                let layout = document.timed_layout();
                self.open(context, subject, Some(layout));
            }
            Action::PlayOrPause
            | Action::NextState
            | Action::PreviousState
            | Action::FirstState
            | Action::LastState => {
                self.playback
                    .act(&document.contents, document.layout.settings_mut(), &action);
            }
            action => {
                let left = change_layout(document, action)
                    .and_then(|action| change_view(document, action));
                if let Some(action) = left.and_then(|action| change_selection(document, action)) {
                    self.act_on_output(context, action);
                }
            }
        }
    }
}

/// Like the two below, it returns an action that is not its own.
fn change_layout(document: &mut Document, action: Action) -> Option<Action> {
    let (layout, focus) = (&mut document.layout, &mut document.focus);
    match action {
        Action::Visit(visit) => document.visit(visit),
        Action::Undo => document.undo(),
        Action::Redo => document.redo(),
        Action::AddRun(OpenedRun(subject, model)) => document.add_run(subject, model),
        Action::CloseRun(run) => document.close_run(run),
        Action::Subtract(run) => document.subtract(run),
        Action::Recall(named) => document.recall(named),
        Action::ClosePane(pane) => document.close_pane(pane),
        // With no mesh, the window shows only the strip.
        Action::AddView | Action::AddChart
            if layout.pane_count() >= Layout::MOST_PANES || !document.contents.has_mesh => {}
        Action::AddView => {
            layout.add_view(layout.settings().run);
            // A second view of one run is there to show another field.
            layout.links.legend &= layout.views.len() > 2;
            document.activate(document.layout.views.len() - 1);
        }
        Action::AddChart => {
            let strip = std::mem::take(&mut layout.views[0].plot);
            layout.charts.push(Plot {
                shown: true,
                ..strip
            });
            focus.chart = Some(layout.charts.len() - 1);
        }
        Action::Plot(traces) => document.plot(traces),
        Action::PlotFunctions { node, keeps_others } => document.plot_functions(node, keeps_others),
        other => return Some(other),
    }
    None
}

fn change_view(document: &mut Document, action: Action) -> Option<Action> {
    let (settings, model) = (document.layout.settings_mut(), document.contents.model());
    let (state, (start, end)) = (settings.state, settings.played_states(model).into_inner());
    match action {
        Action::Fit => settings.camera.request_fit(),
        Action::LookFrom(view) => settings.camera.turn_to(view),
        Action::TogglePerspective => settings.camera.perspective ^= true,
        Action::NextStyle => {
            let mut from_present = Style::all()
                .cycle()
                .skip_while(|&style| style != settings.style);
            settings.style = from_present.nth(1).unwrap_or_default();
        }
        Action::Fringe(name) => {
            settings.choose_field(model.fields().iter().find(|field| field.name == name)?)
        }
        Action::FringeLikely => {
            settings.choose_field(document.contents.likely_fringe()?);
            // Most runs start at rest, where there is nothing to see.
            if state <= 1 {
                settings.state = telling_state(model);
            }
            document.focus.is_first_fringe = true;
        }
        Action::PlayFromHere => {
            settings.play_range = Some([
                state,
                if end > state {
                    end
                } else {
                    model.state_count()
                },
            ])
        }
        Action::PlayToHere => {
            settings.play_range = Some([if start < state { start } else { 1 }, state])
        }
        Action::Unblank => settings.blanking = Default::default(),
        other => return Some(other),
    }
    None
}

fn change_selection(document: &mut Document, action: Action) -> Option<Action> {
    let (settings, focus, frame) = (
        document.layout.settings_mut(),
        &mut document.focus,
        document.contents.frame(),
    );
    let selection = &mut focus.selection;
    match action {
        Action::Escape if focus.gesture == Gesture::default() || !selection.is_empty() => {
            selection.clear()
        }
        Action::Escape => return change_selection(document, Action::Use(Gesture::default())),
        Action::Use(gesture) => {
            focus.gesture = gesture;
            document.drop_unfinished_measure();
        }
        Action::SelectAll => selection.ask(Wanted::All, Combine::Replace),
        Action::InvertSelection => selection.invert(),
        Action::Blank => selection.blank(frame?, settings),
        Action::Only => selection.keep_only(frame?, settings),
        Action::ZoomToSelection => {
            let extent = selection.extent(frame?, settings)?;
            settings.camera.request_fit_to(extent);
        }
        Action::GoToPart(part) => {
            selection.clear();
            selection.parts.insert(part);
            settings
                .parts
                .set_shown(frame?.run.parts.get(part)?.id, true);
            focus.zooms_to_selection = true;
        }
        other => return Some(other),
    }
    None
}
