//! What a map shows, as plain shapes and text. The window and the exports paint the same thing on their own canvas.

pub mod airport;
mod canvas;
mod chart;
mod colour;
mod export;
mod fallback;
mod figure;
mod furniture;
mod graticule;
mod labels;
mod legend;
mod marks;
mod node_values;
mod noise;
mod panels;
mod raster;
pub mod relief;
mod scene;
mod svg;
pub mod tokens;
mod view;

pub use canvas::{Anchor, Canvas, FONT, Stroke, Text, elided, text_width, wrapped};
pub use chart::Chart;
pub use colour::{Colour, Ramp, Scale, ScaleKind, series_colour};
pub use export::{FORMATS, pdf, write};
pub use figure::{Figure, abridged};
pub use graticule::Graticule;
pub use legend::{Legend, Swatch};
pub use marks::Symbol;
pub use noise::{Lines, NoiseMap, Style};
pub use panels::{Arrangement, Medium, Panel, paint_panels, panel_frames};
pub use raster::Raster;
pub use scene::{Area, Content, Layer, Pen, Scene, Shape};
pub use svg::Svg;
pub use tokens::Theme;
pub use view::{Projection, View};
