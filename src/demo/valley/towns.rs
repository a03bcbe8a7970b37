//! The valley's towns, and its named places. All are made up.

use super::land::Field;
use crate::base::Xy;
use crate::study::{Dwelling, ImmissionPoint, Population, Sensitivity};

const HECTARE_SIDE_M: f64 = 100.0;

struct Town {
    name: &'static str,
    centre: Xy,
    radius_m: f64,
    residents: f64,
}

const fn town(name: &'static str, x: f64, y: f64, radius_m: f64, residents: f64) -> Town {
    Town {
        name,
        centre: Xy::new(x, y),
        radius_m,
        residents,
    }
}

const TOWNS: [Town; 9] = [
    town("Westfield", -8300.0, -2300.0, 1900.0, 21_000.0),
    town("Eastwick", 5900.0, -2300.0, 1500.0, 12_000.0),
    town("Millbrook", -4600.0, 5000.0, 1400.0, 9500.0),
    town("Lakeside", -1300.0, -5600.0, 1500.0, 14_000.0),
    town("Southgate", 4600.0, -6900.0, 1300.0, 7500.0),
    town("Alderford", -13_200.0, -6400.0, 1400.0, 8200.0),
    town("Northolme", 2600.0, 3300.0, 1400.0, 11_000.0),
    town("Fernhill", -9000.0, 10_600.0, 1000.0, 3400.0),
    town("Stonebridge", 11_800.0, -2000.0, 1200.0, 5600.0),
];

/// The places whose levels the example shows.
pub fn places() -> Vec<ImmissionPoint> {
    [
        ("Westfield school", -8200.0, -2500.0),
        ("Eastwick", 5900.0, -2100.0),
        ("Old mill", -4700.0, 5400.0),
        ("Lakeside hospital", -900.0, -5300.0),
        ("Alderford", -13_200.0, -7300.0),
    ]
    .map(|(name, x, y)| ImmissionPoint::new(name, Xy::new(x, y)))
    .into()
}

impl Town {
    /// Each inhabited hectare with its density, which falls toward a ragged edge.
    fn hectares(&self, land: Field) -> Vec<(Xy, f64)> {
        let reach = (1.5 * self.radius_m / HECTARE_SIDE_M) as i32;
        let mut hectares = Vec::new();
        for north in -reach..reach {
            for east in -reach..reach {
                let offset =
                    Xy::new(f64::from(east) + 0.5, f64::from(north) + 0.5) * HECTARE_SIDE_M;
                let at = self.centre + offset;
                let ragged = 0.45 * land.at(at, 1100.0) + 0.2 * land.at(at, 330.0);
                let density = 1.0 - offset.length() / self.radius_m + ragged;
                if density > 0.1 && land.shore_distance_m(at) > HECTARE_SIDE_M {
                    hectares.push((at, density * density));
                }
            }
        }
        hectares
    }
}

/// The residents by hectare. A town's centre is of sensitivity level III, and the rest of level II.
pub fn population(land: Field) -> Population {
    let mut population = Population {
        description: "Made-up towns".to_owned(),
        ..Population::default()
    };
    for (municipality, town) in (0..).zip(&TOWNS) {
        let hectares = town.hectares(land);
        let total: f64 = hectares.iter().map(|(_, density)| density).sum();
        for (at, density) in hectares {
            let is_central = at.distance(town.centre) < 0.25 * town.radius_m;
            population.dwellings.push(Dwelling {
                at,
                residents: (town.residents * density / total).ceil(),
                sensitivity: Some(if is_central {
                    Sensitivity::Iii
                } else {
                    Sensitivity::Ii
                }),
                municipality: Some(municipality),
            });
        }
        population.municipalities.push(town.name.to_owned());
    }
    population
}
