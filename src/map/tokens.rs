//! Every colour, size and radius of the window, its maps and its exports. Only the scales of data are elsewhere.

use super::Colour;

/// Gaps and margins, in points. All are multiples of four.
pub mod space {
    pub const TIGHT: f32 = 4.0;
    pub const GAP: f32 = 8.0;
    pub const MARGIN: f32 = 12.0;
    pub const WIDE: f32 = 16.0;
}

/// The three sizes of type, in points, and its two weights.
pub mod text {
    pub const SMALL: f32 = 11.5;
    pub const BODY: f32 = 13.0;
    pub const LARGE: f32 = 18.0;
    pub const REGULAR_WEIGHT: f32 = 400.0;
    pub const STRONG_WEIGHT: f32 = 600.0;
}

/// The rounding of corners, in points.
pub mod radius {
    pub const CONTROL: u8 = 6;
    pub const CARD: u8 = 8;
}

/// Heights and widths, in points.
pub mod size {
    /// A field, a button, or a row of a list or table.
    pub const ROW: f32 = 24.0;
    pub const ICON: f32 = 16.0;
    /// A button with nothing but an icon, over the map.
    pub const TOOL: f32 = 32.0;
    pub const TOP_BAR: f32 = 44.0;
    pub const STATUS_BAR: f32 = 24.0;
    pub const TREE: f32 = 248.0;
    pub const INSPECTOR: f32 = 288.0;
    pub const DRAWER: f32 = 232.0;
    /// A toast, a hint or the list of layers.
    pub const CARD: f32 = 340.0;
    pub const DIALOG: f32 = 520.0;
    /// A field for one number.
    pub const NUMBER: f32 = 72.0;
}

/// The colours for light or for dark surroundings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Theme {
    pub is_dark: bool,
    /// Panels, cards and pages.
    pub paper: Colour,
    /// The bars at the window's top and bottom.
    pub bar: Colour,
    /// Fields and buttons at rest.
    pub field: Colour,
    /// The same under the mouse.
    pub hover: Colour,
    /// Borders and the grids of plots.
    pub rule: Colour,
    pub shadow: Colour,
    /// Values and names.
    pub ink: Colour,
    /// Labels, codes and units.
    pub faint: Colour,
    pub accent: Colour,
    /// Behind what is selected.
    pub selected: Colour,
    pub warning: Colour,
    /// Errors, and changes for the worse.
    pub worse: Colour,
    pub better: Colour,
    pub land: Colour,
    /// The tints of the lowest and of the highest ground.
    pub lowland: Colour,
    pub upland: Colour,
    /// Slopes that face away from the light, and toward it.
    pub shade: Colour,
    pub sunlit: Colour,
    pub water: Colour,
    pub shore: Colour,
    pub asphalt: Colour,
    /// The markings on a runway, and the text of a tag.
    pub marking: Colour,
    pub route: Colour,
    pub cap: Colour,
}

impl Theme {
    pub const LIGHT: Self = Self {
        is_dark: false,
        paper: Colour::hex(0xffffff),
        bar: Colour::hex(0xf8f9fb),
        field: Colour::hex(0xf0f2f5),
        hover: Colour::hex(0xe4e7ec),
        rule: Colour::hex(0xe2e5ea),
        shadow: Colour([16, 24, 40, 30]),
        ink: Colour::hex(0x1a2230),
        faint: Colour::hex(0x667085),
        accent: Colour::hex(0x1f62e0),
        selected: Colour::hex(0xdde9fe),
        warning: Colour::hex(0xb45309),
        worse: Colour::hex(0xbb2020),
        better: Colour::hex(0x137a48),
        land: Colour::hex(0xeef0ea),
        lowland: Colour([214, 230, 205, 40]),
        upland: Colour([226, 214, 186, 130]),
        shade: Colour([48, 58, 66, 105]),
        sunlit: Colour([255, 255, 252, 190]),
        water: Colour::hex(0xc3dcee),
        shore: Colour::hex(0x6aa3cd),
        asphalt: Colour::hex(0x222a38),
        marking: Colour::hex(0xffffff),
        route: Colour::hex(0x4a5568),
        cap: Colour::hex(0x0b8579),
    };

    pub const DARK: Self = Self {
        is_dark: true,
        paper: Colour::hex(0x1a1e25),
        bar: Colour::hex(0x14171d),
        field: Colour::hex(0x272c36),
        hover: Colour::hex(0x343b47),
        rule: Colour::hex(0x303641),
        shadow: Colour([0, 0, 0, 90]),
        ink: Colour::hex(0xe9ecf1),
        faint: Colour::hex(0x9aa4b4),
        accent: Colour::hex(0x5b9bff),
        selected: Colour::hex(0x213a63),
        warning: Colour::hex(0xf5b544),
        worse: Colour::hex(0xff8a80),
        better: Colour::hex(0x5fd39a),
        land: Colour::hex(0x272d33),
        lowland: Colour([44, 62, 52, 50]),
        upland: Colour([88, 84, 72, 110]),
        shade: Colour([4, 6, 10, 170]),
        sunlit: Colour([200, 210, 220, 56]),
        water: Colour::hex(0x21405a),
        shore: Colour::hex(0x4e8dbd),
        asphalt: Colour::hex(0x151a22),
        marking: Colour::hex(0xffffff),
        route: Colour::hex(0xb4bfd0),
        cap: Colour::hex(0x0d9488),
    };
}

impl Default for Theme {
    fn default() -> Self {
        Self::LIGHT
    }
}
