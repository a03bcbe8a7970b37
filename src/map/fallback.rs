//! The system's fonts, for letters that the map's own font lacks.

use super::canvas::has_glyph;
use crate::base::lock;
use resvg::usvg::fontdb::{Database, FaceInfo, Style};
use std::collections::BTreeMap;
use std::sync::{LazyLock, Mutex};

/// Finding them takes time, and most maps need none.
pub static SYSTEM_FONTS: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});

/// Which font a letter is drawn in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Own,
    Family(String),
    Missing,
}

fn search(letter: char) -> Source {
    let has_letter = |face: &&FaceInfo| {
        let covers = |data: &[u8], index| {
            ttf_parser::Face::parse(data, index)
                .is_ok_and(|font| font.glyph_index(letter).is_some())
        };
        SYSTEM_FONTS.with_face_data(face.id, covers) == Some(true)
    };
    let mut faces: Vec<&FaceInfo> = SYSTEM_FONTS
        .faces()
        .filter(|face| face.style == Style::Normal)
        .collect();
    faces.sort_by_key(|face| {
        (
            face.monospaced,
            !face.post_script_name.contains("Sans"),
            face.weight.0.abs_diff(400),
            face.post_script_name.len(),
        )
    });
    let family = faces
        .into_iter()
        .find(has_letter)
        .and_then(|face| face.families.first());
    family.map_or(Source::Missing, |(name, _)| Source::Family(name.clone()))
}

/// The map's own font if that has the letter, or else the plainest that has.
pub fn source_of(letter: char) -> Source {
    static FOUND: Mutex<BTreeMap<char, Source>> = Mutex::new(BTreeMap::new());
    if letter.is_ascii() || letter.is_whitespace() || has_glyph(letter) {
        return Source::Own;
    }
    lock(&FOUND)
        .entry(letter)
        .or_insert_with(|| search(letter))
        .clone()
}
