//! SVG to PNG and PDF.

use super::Svg;
use super::canvas::FONT;
use crate::base::{Problem, Result, Xy, bail, ensure};
use crate::formats::file;
use crate::formats::picture::MAX_PIXELS;
use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::{tiny_skia, usvg};
use std::path::Path;

pub const FORMATS: [(&str, &str); 3] = [("PNG", "png"), ("SVG", "svg"), ("PDF", "pdf")];

/// A PDF has 72 units to the inch, and a canvas 96.
const PDF_UNITS_PER_POINT: f32 = 0.75;

fn tree(svg: &Svg) -> Result<usvg::Tree> {
    let mut options = usvg::Options::default();
    if svg.needs_other_fonts() {
        *options.fontdb_mut() = super::fallback::SYSTEM_FONTS.clone();
    }
    options.fontdb_mut().load_font_data(FONT.to_vec());
    usvg::Tree::from_str(&svg.document(false), &options).map_err(Problem::error)
}

/// The drawing, stretched to so many pixels.
pub(super) fn pixmap(svg: &Svg, [width, height]: [u32; 2]) -> Result<tiny_skia::Pixmap> {
    let mut pixmap = tiny_skia::Pixmap::new(width, height)
        .ok_or_else(|| Problem::error("the picture is too large"))?;
    resvg::render(
        &tree(svg)?,
        tiny_skia::Transform::from_scale(
            width as f32 / svg.size.x as f32,
            height as f32 / svg.size.y as f32,
        ),
        &mut pixmap.as_mut(),
    );
    Ok(pixmap)
}

/// One page for each.
pub fn pdf(pages: &[Svg]) -> Result<Vec<u8>> {
    let mut document = krilla::Document::new();
    for svg in pages {
        let size = krilla::geom::Size::from_wh(
            svg.size.x as f32 * PDF_UNITS_PER_POINT,
            svg.size.y as f32 * PDF_UNITS_PER_POINT,
        )
        .ok_or_else(|| Problem::error("the page has no size"))?;
        let mut page = document.start_page_with(krilla::page::PageSettings::new(size));
        let mut surface = page.surface();
        surface.draw_svg(&tree(svg)?, size, SvgSettings::default());
        surface.finish();
        page.finish();
    }
    document
        .finish()
        .map_err(|error| Problem::error(format!("the PDF cannot be made: {error:?}")))
}

/// Writes what `draw` paints, by the path's extension. A picture with more pixels gets finer, not smaller, text. Returns
/// a warning if some letters cannot be drawn.
pub fn write(path: &Path, pixels: [u32; 2], draw: impl FnOnce(Xy) -> Svg) -> Result<Vec<Problem>> {
    let mut warnings = Vec::new();
    let bytes = || {
        let [width, height] = pixels.map(f64::from);
        ensure!(
            width.min(height) >= 100.0 && width * height <= MAX_PIXELS as f64,
            "a picture is at least 100 pixels each way, and at most {} million in all",
            MAX_PIXELS / 1_000_000
        );
        let shorter = width.min(height);
        let longer = width.max(height);
        let size =
            Xy::new(width, height) * (shorter.clamp(480.0, 800.0) / shorter).max(640.0 / longer);
        let svg = draw(size);
        let missing = svg.missing_letters();
        if !missing.is_empty() {
            let cause = format!(
                "no font on this computer has the letters {missing}, so they show as boxes: install one, such as Noto Sans"
            );
            warnings.push(Problem::warning(cause).in_file(path.display()));
        }
        match file::extension(path).as_str() {
            "png" => pixmap(&svg, pixels)?.encode_png().map_err(Problem::error),
            "svg" => Ok(svg.document(true).into_bytes()),
            "pdf" => pdf(&[svg]),
            _ => bail!("the extension chooses the format: .png, .svg or .pdf"),
        }
    };
    file::write(
        path,
        &bytes().map_err(|problem| problem.in_file(path.display()))?,
    )?;
    Ok(warnings)
}
