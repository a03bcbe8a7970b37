//! Gives egui the tokens: fonts, spacing and colours, in light and dark.

use crate::map::tokens::{radius, size, space, text};
use crate::map::{Colour, FONT, Theme};
use egui::{Color32, FontData, FontFamily, FontId, RichText, Stroke, TextStyle};
pub use lucide_icons::Icon;
use std::sync::Arc;

const STRONG: &str = "strong";
const FIGURES: &str = "figures";
const ICONS: &str = "icons";

/// A token's colour as egui takes it.
pub fn colour(Colour([r, g, b, a]): Colour) -> Color32 {
    Color32::from_rgba_unmultiplied(r, g, b, a)
}

/// The colours for the window's light or dark.
pub fn theme(ctx: &egui::Context) -> Theme {
    if ctx.theme() == egui::Theme::Dark {
        Theme::DARK
    } else {
        Theme::LIGHT
    }
}

/// The colour of the n-th line of a plot.
pub fn series(ctx: &egui::Context, n: usize) -> Color32 {
    colour(if n == 0 {
        theme(ctx).accent
    } else {
        crate::map::series_colour(n)
    })
}

/// In the heavier weight.
pub fn strong_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

/// With digits of equal width, for tables.
pub fn figures_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(FIGURES.into()))
}

/// That of the icons.
pub fn icon_font() -> FontId {
    FontId::new(size::ICON, FontFamily::Name(ICONS.into()))
}

/// A name or a heading.
pub fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).font(strong_font(text::BODY))
}

/// A number that stands in a column.
pub fn figures(text: impl Into<String>) -> RichText {
    RichText::new(text).font(figures_font(text::BODY))
}

/// A code, a unit or a hint.
pub fn aside(text: impl Into<String>) -> RichText {
    RichText::new(text).small().weak()
}

/// An icon, to stand where text can.
pub fn icon(icon: Icon) -> RichText {
    RichText::new(char::from(icon)).font(icon_font())
}

/// The frame of what floats: on the map, or as a toast.
pub fn card(ctx: &egui::Context) -> egui::Frame {
    egui::Frame::popup(&ctx.global_style()).inner_margin(space::TIGHT)
}

/// The font with its tabular figures switched on. egui applies only the features that are on by default, so `tnum`
/// takes the name of one of those.
fn with_tabular_figures(font: &[u8]) -> Option<Vec<u8>> {
    const RECORD_BYTES: usize = 6;
    let face = ttf_parser::RawFace::parse(font, 0).ok()?;
    let is_substitutions = |table: &ttf_parser::TableRecord| table.tag.to_bytes() == *b"GSUB";
    let table = face
        .table_records
        .into_iter()
        .find(is_substitutions)?
        .offset as usize;
    let number_at = |at: usize| {
        Some(usize::from(u16::from_be_bytes(
            *font.get(at..)?.first_chunk()?,
        )))
    };
    let features = table + number_at(table + 6)?;
    let records = features + 2..features + 2 + RECORD_BYTES * number_at(features)?;
    let mut font = font.to_vec();
    for record in font.get_mut(records)?.chunks_mut(RECORD_BYTES) {
        if record.starts_with(b"tnum") {
            record[..4].copy_from_slice(b"rclt");
        }
    }
    Some(font)
}

fn fonts() -> egui::FontDefinitions {
    let weighted = |mut data: FontData, weight: f32| {
        data.tweak.coords.push(b"wght", weight);
        data
    };
    let tabular = with_tabular_figures(FONT).expect("the embedded font has features");
    let mut fonts = egui::FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    let named = |name: &str| FontFamily::Name(name.into());
    for (family, data) in [
        (
            FontFamily::Proportional,
            weighted(FontData::from_static(FONT), text::REGULAR_WEIGHT),
        ),
        (
            named(STRONG),
            weighted(FontData::from_static(FONT), text::STRONG_WEIGHT),
        ),
        (
            named(FIGURES),
            weighted(FontData::from_owned(tabular), text::REGULAR_WEIGHT),
        ),
        (
            named(ICONS),
            FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES),
        ),
    ] {
        let name = family.to_string();
        fonts.font_data.insert(name.clone(), Arc::new(data));
        fonts
            .families
            .insert(family, [vec![name], fallbacks.clone()].concat());
    }
    fonts
}

fn set_spacing(style: &mut egui::Style) {
    style.text_styles.extend([
        (TextStyle::Small, FontId::proportional(text::SMALL)),
        (TextStyle::Body, FontId::proportional(text::BODY)),
        (TextStyle::Button, FontId::proportional(text::BODY)),
        (TextStyle::Heading, strong_font(text::LARGE)),
    ]);
    let spacing = &mut style.spacing;
    spacing.item_spacing = egui::vec2(space::GAP, space::TIGHT);
    spacing.button_padding = egui::vec2(space::GAP, space::TIGHT);
    spacing.interact_size = egui::Vec2::splat(size::ROW);
    spacing.menu_margin = space::TIGHT.into();
    spacing.indent = space::WIDE;
    spacing.icon_spacing = space::GAP;
    spacing.combo_height = 18.0 * size::ROW;
    spacing.scroll = egui::style::ScrollStyle::floating();
    // A list that goes on below shows its bar before the mouse comes.
    spacing.scroll.dormant_handle_opacity = 0.35;
    spacing.scroll.bar_width = space::GAP;
    style.interaction.selectable_labels = false;
}

fn set_colours(visuals: &mut egui::Visuals, theme: Theme) {
    let hairline = Stroke::new(1.0, colour(theme.rule));
    let shadow = egui::Shadow {
        offset: [0, 2],
        blur: 10,
        spread: 0,
        color: colour(theme.shadow),
    };
    visuals.panel_fill = colour(theme.paper);
    visuals.window_fill = colour(theme.paper);
    visuals.window_stroke = hairline;
    visuals.window_shadow = shadow;
    visuals.popup_shadow = shadow;
    visuals.window_corner_radius = radius::CARD.into();
    visuals.menu_corner_radius = radius::CARD.into();
    visuals.extreme_bg_color = colour(theme.field);
    visuals.faint_bg_color = colour(theme.bar);
    visuals.selection.bg_fill = colour(theme.selected);
    visuals.selection.stroke = Stroke::new(1.0, colour(theme.accent));
    visuals.hyperlink_color = colour(theme.accent);
    visuals.warn_fg_color = colour(theme.warning);
    visuals.error_fg_color = colour(theme.worse);
    visuals.weak_text_color = Some(colour(theme.faint));
    visuals.indent_has_left_vline = false;
    let widgets = &mut visuals.widgets;
    for (look, fill, edge) in [
        (&mut widgets.noninteractive, theme.paper, hairline),
        (&mut widgets.inactive, theme.field, Stroke::NONE),
        (&mut widgets.hovered, theme.hover, Stroke::NONE),
        (&mut widgets.active, theme.selected, Stroke::NONE),
        (&mut widgets.open, theme.hover, Stroke::NONE),
    ] {
        look.weak_bg_fill = colour(fill);
        look.bg_fill = colour(fill);
        look.bg_stroke = edge;
        look.fg_stroke = Stroke::new(1.3, colour(theme.ink));
        look.corner_radius = radius::CONTROL.into();
        look.expansion = 0.0;
    }
    // The box of a checkbox has no edge, and must show all the same.
    widgets.inactive.bg_fill = colour(theme.hover);
    // A blinking cursor would keep an idle window awake.
    visuals.text_cursor.blink = false;
}

/// Gives the window its fonts, spacing and colours.
pub fn apply(ctx: &egui::Context) {
    ctx.set_fonts(fonts());
    ctx.options_mut(|options| options.fallback_theme = egui::Theme::Light);
    for (kind, theme) in [
        (egui::Theme::Light, Theme::LIGHT),
        (egui::Theme::Dark, Theme::DARK),
    ] {
        ctx.style_mut_of(kind, |style| {
            set_spacing(style);
            set_colours(&mut style.visuals, theme);
        });
    }
}
