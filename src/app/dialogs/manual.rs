//! The manual, built in. It is the same text as `docs/manual.md`, without the pictures.

use crate::app::context::Context;
use crate::app::widgets;
use crate::map::tokens::space;
use egui::text::{LayoutJob, TextFormat};

const MANUAL: &str = include_str!("../../../docs/manual.md");
/// The share of the window's height that the text takes.
const HEIGHT_SHARE: f32 = 0.6;

#[derive(Debug, PartialEq)]
struct Chapter {
    title: String,
    /// Each on one line, with `**` around the names of controls.
    paragraphs: Vec<String>,
}

/// `[text](target)` becomes `text`.
fn without_links(line: &str) -> String {
    let mut plain = String::new();
    let mut rest = line;
    while let Some((before, link)) = rest.split_once('[')
        && let Some((text, target)) = link.split_once("](")
        && let Some((_, after)) = target.split_once(')')
    {
        plain += before;
        plain += text;
        rest = after;
    }
    plain + rest
}

fn chapters(markdown: &str) -> Vec<Chapter> {
    let mut chapters: Vec<Chapter> = Vec::new();
    let mut is_in_paragraph = false;
    for line in markdown.lines().filter(|line| !line.starts_with("![")) {
        if line.starts_with('#') {
            chapters.push(Chapter {
                title: line.trim_start_matches(['#', ' ']).to_owned(),
                paragraphs: Vec::new(),
            });
            is_in_paragraph = false;
            continue;
        }
        let Some(Chapter { paragraphs, .. }) = chapters.last_mut() else {
            continue;
        };
        let text = line.trim().replace('`', "");
        let is_item = line.starts_with("- ")
            || line
                .split_once(". ")
                .is_some_and(|(number, _)| number.parse::<u8>().is_ok());
        match paragraphs.last_mut() {
            _ if text.is_empty() => {}
            Some(paragraph) if is_in_paragraph && !is_item => *paragraph += &format!(" {text}"),
            _ => paragraphs.push(text.trim_start_matches("- ").to_owned()),
        }
        is_in_paragraph = !line.trim().is_empty();
    }
    for paragraph in chapters
        .iter_mut()
        .flat_map(|chapter| &mut chapter.paragraphs)
    {
        *paragraph = without_links(paragraph);
    }
    chapters
}

fn paragraph_ui(ui: &mut egui::Ui, paragraph: &str) {
    let font = egui::TextStyle::Body.resolve(ui.style());
    let colours = [ui.visuals().text_color(), ui.visuals().hyperlink_color];
    let mut job = LayoutJob::default();
    for (part, colour) in paragraph.split("**").zip(colours.into_iter().cycle()) {
        job.append(part, 0.0, TextFormat::simple(font.clone(), colour));
    }
    ui.add(egui::Label::new(job).wrap());
    ui.add_space(space::GAP);
}

/// Opens the dialog.
pub fn open(context: &mut Context) {
    let mut chapters = chapters(MANUAL);
    if let Some(first) = chapters.first_mut() {
        first.title = "First steps".to_owned();
    }
    let mut shown = 0;
    context.open_dialog("Manual", move |ui, _| {
        let titles = chapters
            .iter()
            .enumerate()
            .map(|(n, chapter)| (n, &chapter.title));
        widgets::choose(ui, "Chapter", &mut shown, titles);
        ui.add_space(space::GAP);
        let height = HEIGHT_SHARE * ui.ctx().content_rect().height();
        let text = egui::ScrollArea::vertical()
            .id_salt(shown)
            .auto_shrink(false);
        text.min_scrolled_height(height)
            .max_height(height)
            .show(ui, |ui| {
                for paragraph in &chapters[shown].paragraphs {
                    paragraph_ui(ui, paragraph);
                }
            });
        super::buttons(ui, [((), "Close")]).is_some()
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_join_into_paragraphs_and_pictures_and_links_go() {
        let markdown = "## Edit\n\n![A map](map.png)\n\nSee [the\nformats](formats.md) and `run`.\n\n1. Press\n   **Fit**.\n- Done.\n";
        let paragraphs = ["See the formats and run.", "1. Press **Fit**.", "Done."]
            .map(str::to_owned)
            .into();
        assert_eq!(
            chapters(markdown),
            [Chapter {
                title: "Edit".to_owned(),
                paragraphs
            }]
        );
    }
}
