//! Many tracks as one picture, which costs the same to paint however many there are.

use super::{Colour, Raster, Shape};
use crate::base::{Bounds, Xy};
use crate::grid::Lattice;

/// Of the picture's longer side.
const PIXELS: f64 = 2046.0;
/// A track that is alone still shows this strongly.
const LEAST_OPACITY: f32 = 0.16;

/// How many tracks of each of two kinds cross each pixel.
pub struct Density {
    lattice: Lattice,
    counts: Vec<[u32; 2]>,
}

impl Density {
    /// With no track yet. None for bounds with no area.
    pub fn over(bounds: Bounds) -> Option<Self> {
        let lattice =
            Lattice::covering(bounds, bounds.size().x.max(bounds.size().y) / PIXELS).ok()?;
        Some(Self {
            lattice,
            counts: vec![[0; 2]; lattice.len()],
        })
    }

    /// Counts one step of a track of the first or the second kind.
    pub fn add(&mut self, from: Xy, to: Xy, kind: usize) {
        let Lattice { nx, ny, .. } = self.lattice;
        let from = self.lattice.index(from) + Xy::new(0.5, 0.5);
        let way = self.lattice.index(to) + Xy::new(0.5, 0.5) - from;
        let pixels = way.x.abs().max(way.y.abs()).ceil().clamp(1.0, 4.0 * PIXELS);
        let step = way * (1.0 / pixels);
        let mut at = from;
        for _ in 0..pixels as usize {
            if at.x >= 0.0 && at.y >= 0.0 && (at.x as usize) < nx && (at.y as usize) < ny {
                self.counts[at.y as usize * nx + at.x as usize][kind] += 1;
            }
            at = at + step;
        }
    }

    /// With another's tracks over the same bounds.
    pub fn joined(mut self, other: Self) -> Self {
        for (own, more) in self.counts.iter_mut().zip(other.counts) {
            own[0] += more[0];
            own[1] += more[1];
        }
        self
    }

    /// Each kind in its colour, the stronger the more tracks there are.
    pub fn picture(&self, colours: [Colour; 2]) -> Shape {
        let most = self
            .counts
            .iter()
            .map(|[first, second]| first + second)
            .max()
            .unwrap_or(0);
        // The runway carries all, and would leave every route pale.
        let full = (most as f32 / 6.0).max(2.0).ln_1p();
        Raster::of_lattice(self.lattice, true, |i, j| {
            let [first, second] = self.counts[j * self.lattice.nx + i];
            let all = (first + second) as f32;
            let colour = colours[0].mixed(colours[1], f64::from(second) / f64::from(all.max(1.0)));
            colour.faded(if all == 0.0 {
                0.0
            } else {
                (all.ln_1p() / full).clamp(LEAST_OPACITY, 1.0)
            })
        })
    }
}
