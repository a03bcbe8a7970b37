//! GeoTIFF: one band of values as a grid, or a picture as a base map.

mod band;
mod image;
mod keys;
mod write;

pub use band::Band;
pub use image::{Tiff, Window, is_tiff};
pub use write::write;

/// What we keep in the image description, as JSON.
#[derive(Default, serde::Serialize, serde::Deserialize)]
struct Description {
    metric: String,
    unit: String,
    provenance: Vec<(String, String)>,
    warnings: Vec<String>,
}
