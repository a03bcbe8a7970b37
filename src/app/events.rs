//! How the window answers what the workspace tells it.

use super::context::{Context, Notice};
use super::pane::{Page, Pane};
use super::tool::Tool;
use super::{dialogs, exports};
use crate::workspace::{Event, Topic};

const MOST_RECENT: usize = 10;

fn attend(context: &mut Context, topic: Topic) {
    match topic {
        Topic::Aircraft => context.go_to(Page::Aircraft),
        Topic::Comparison => context.go_to(Page::Compare),
        Topic::People => context.go_to(Page::People),
        Topic::Flights => {
            context.go_to(Page::Traffic);
            context.shell.layout.shows_recorded = true;
            context.shell.wants_fit = true;
        }
        Topic::Measured => context.reveal(Pane::Measured),
        Topic::Probe
            if context.shell.layout.page == Page::Traffic && context.recorded().is_some() =>
        {
            context.reveal(Pane::Passed)
        }
        Topic::Probe => {
            let group = super::pane::Group::of(Pane::History, &context.selection);
            let open = context.shell.layout.drawer.filter(|pane| group.has(*pane));
            context.reveal(open.unwrap_or(Pane::History));
        }
        Topic::Points => context.reveal(Pane::Places),
        Topic::Folders => context.reveal(Pane::Folders),
        Topic::Problems => context.reveal(Pane::Problems),
    }
}

/// Shows, asks or remembers what the event is about.
pub fn take(context: &mut Context, event: Event) {
    let shell = &mut *context.shell;
    match event {
        Event::Notice { done, mut problems } => {
            for problem in &mut problems {
                problem.cause =
                    dialogs::import::without_flags(&problem.cause, "the import's fields");
            }
            shell.notice = Some(Notice {
                done,
                problems,
                since_s: shell.ctx.input(|input| input.time),
            })
        }
        Event::Attend(topic) => attend(context, topic),
        Event::Fit => shell.wants_fit = true,
        Event::NewDocument => {
            shell.tool = Tool::Select;
            shell.notice = None;
            shell.shows_checklist = true;
            shell.layout.camera = None;
            context.go_to(Page::Explore);
            context.shell.layout.open(Page::Explore);
        }
        Event::Used(path) => {
            let Ok(path) = crate::formats::file::resolved(&path) else {
                return;
            };
            let recent = &mut shell.preferences.recent;
            recent.retain(|known| *known != path);
            recent.insert(0, path);
            recent.truncate(MOST_RECENT);
        }
        Event::LibraryRead(path) => {
            shell.preferences.library = Some(path);
            dialogs::library::open(context);
        }
        Event::AnpRead(paths) => {
            shell.preferences.anp = paths;
            context.reveal(Pane::AnpTypes);
        }
        Event::AirportsKept => dialogs::new_airport::open_unless_open(context),
        Event::AskAboutUnsaved(then) => dialogs::questions::about_unsaved(context, then),
        Event::AskWhereToSave(then) => exports::save_as(context, then),
        Event::AskAboutWriting(titles) => dialogs::questions::about_writing(context, titles),
        Event::AskToRecover(left) => dialogs::questions::about_recovery(context, left),
        Event::ConfirmImport { input, paths } => dialogs::import::confirm(context, input, paths),
        Event::Close => {
            shell.may_close = true;
            shell.ctx.send_viewport_cmd(egui::ViewportCommand::Close);
        }
    }
}
