//! What Isophon is, and its keys.

use crate::app::context::Context;
use crate::app::widgets;

/// What has no entry in a menu, which would show its keys.
const KEYS: [(&str, &str); 7] = [
    ("Ctrl+K", "Find any command, thing or place"),
    ("Ctrl+1 to Ctrl+5", "Go to a workspace"),
    ("Drag, wheel, arrows, F", "Pan, zoom and fit the map"),
    (
        "Enter, Backspace, Esc",
        "End a drawing, take a click back, give it up",
    ),
    (
        "Arrows, Enter, Tab",
        "Move in a table, and with Shift choose a range",
    ),
    ("Ctrl+C, Ctrl+V", "Copy a range, paste at the chosen cell"),
    ("Ctrl+wheel, double click", "Zoom a plot, fit it again"),
];

/// Opens the dialog.
pub fn open(context: &mut Context) {
    context.open_dialog(concat!("Isophon ", env!("CARGO_PKG_VERSION")), |ui, _| {
        ui.label("Aircraft noise on a map. Isophon is not a program recommended by the Swiss authorities, and has not been run on the official SANC-TE dataset. The valley example and the demo are made up.");
        widgets::hint(ui, "The type is Inter (SIL Open Font License), and the icons are Lucide (ISC License).");
        widgets::section(ui, "Keys and mouse");
        egui::Grid::new("keys").show(ui, |ui| {
            for (keys, meaning) in KEYS {
                ui.label(keys);
                ui.weak(meaning);
                ui.end_row();
            }
        });
        super::buttons(ui, [((), "Close")]).is_some()
    });
}
