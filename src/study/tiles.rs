//! A service that hands out a map in tiles.

use crate::base::{Result, ensure};
use serde::{Deserialize, Serialize};

/// Where a base map's tiles come from. Naming one in a study contacts no one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TileService {
    /// With `{z}`, `{x}` and `{y}`.
    pub address: String,
    /// What must stand on each map.
    pub credit: String,
}

/// One that the program knows.
pub struct KnownService {
    /// On the command line.
    pub name: &'static str,
    pub label: &'static str,
    address: &'static str,
    credit: &'static str,
}

impl KnownService {
    /// Ready to be part of a study.
    pub fn service(&self) -> TileService {
        TileService {
            address: self.address.to_owned(),
            credit: self.credit.to_owned(),
        }
    }
}

impl TileService {
    /// In the order of menus.
    pub const KNOWN: [KnownService; 4] = [
        KnownService {
            name: "osm",
            label: "OpenStreetMap",
            address: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
            credit: "© OpenStreetMap contributors",
        },
        KnownService {
            name: "swisstopo",
            label: "swisstopo, grey",
            address: "https://wmts.geo.admin.ch/1.0.0/ch.swisstopo.pixelkarte-grau/default/current/3857/{z}/{x}/{y}.jpeg",
            credit: "© swisstopo",
        },
        KnownService {
            name: "swisstopo-colour",
            label: "swisstopo, in colour",
            address: "https://wmts.geo.admin.ch/1.0.0/ch.swisstopo.pixelkarte-farbe/default/current/3857/{z}/{x}/{y}.jpeg",
            credit: "© swisstopo",
        },
        KnownService {
            name: "swissimage",
            label: "swisstopo, from the air",
            address: "https://wmts.geo.admin.ch/1.0.0/ch.swisstopo.swissimage/default/current/3857/{z}/{x}/{y}.jpeg",
            credit: "© swisstopo",
        },
    ];

    /// Whether its address leads to tiles.
    pub fn check(&self) -> Result<()> {
        let has = |part: &str| self.address.contains(part);
        ensure!(
            (self.address.starts_with("https://") || self.address.starts_with("http://"))
                && has("{z}")
                && has("{x}")
                && (has("{y}") || has("{-y}")),
            "an address of tiles begins with https:// and holds {{z}}, {{x}} and {{y}}, unlike {}",
            self.address
        );
        Ok(())
    }
}
