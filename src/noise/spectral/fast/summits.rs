//! How high the terrain can be within any box, from one look-up.

use crate::noise::simd::octave;
use crate::study::Surface;

/// A square's entry covers this many squares each way, so any box up to one less lies within one entry.
const WINDOW: usize = 4;

struct Level {
    tops_m: Vec<f32>,
    nx: usize,
    ny: usize,
}

/// Levels of squares, two cells wide and then twice as wide each time.
pub struct Summits(Vec<Level>);

/// The highest of `width` × `width` values, at every `stride`-th.
fn highest(values: &[f32], [nx, ny]: [usize; 2], stride: usize, width: usize) -> Level {
    let span = move |n: usize, count: usize| n * stride..(n * stride + width).min(count);
    let across = nx.div_ceil(stride);
    let up = ny.div_ceil(stride);
    let top_m = |i, j| {
        span(j, ny)
            .flat_map(|row| &values[row * nx..][span(i, nx)])
            .copied()
            .fold(f32::MIN, f32::max)
    };
    Level {
        tops_m: (0..up)
            .flat_map(|j| (0..across).map(move |i| top_m(i, j)))
            .collect(),
        nx: across,
        ny: up,
    }
}

impl Summits {
    pub fn new(surface: &Surface) -> Self {
        // A square holds its far borders too.
        let finest = highest(
            &surface.heights_m,
            [surface.lattice.nx, surface.lattice.ny],
            2,
            3,
        );
        let coarser = |own: &Level| {
            (own.tops_m.len() > 1).then(|| highest(&own.tops_m, [own.nx, own.ny], 2, 2))
        };
        let squares = std::iter::successors(Some(finest), coarser);
        Self(
            squares
                .map(|own| highest(&own.tops_m, [own.nx, own.ny], 1, WINDOW))
                .collect(),
        )
    }

    /// No point of the square with this south-west corner and side, both in cells, is higher.
    #[inline(always)]
    pub fn top_m(&self, corner: [f32; 2], side: f32) -> f32 {
        let index = (octave(side * (1.0 / (WINDOW - 1) as f32)) as usize).min(self.0.len() - 1);
        let Level { tops_m, nx, ny } = &self.0[index];
        let square =
            |cell: f32, count: usize| ((cell as i32).max(0) as usize >> (index + 1)).min(count - 1);
        tops_m[square(corner[1], *ny) * nx + square(corner[0], *nx)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Xy;
    use crate::grid::Lattice;

    #[test]
    fn a_lone_peak_is_found_from_every_box_that_touches_it_and_not_from_afar() {
        let lattice = Lattice::new(61, 47, Xy::ZERO, Xy::new(1.0, 1.0)).unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let peak = random.usize(..lattice.len());
            let mut surface = Surface::flat(lattice);
            surface.heights_m[peak] = 9.0;
            let summits = Summits::new(&surface);
            let at = lattice.position(peak);
            let side = 80.0 * random.f32().powi(3);
            // Its flanks reach one cell out.
            let corner = [at.x, at.y].map(|cell| cell as f32 + 0.99 - (side + 1.98) * random.f32());
            assert_eq!(summits.top_m(corner, side), 9.0);
            assert_eq!(
                summits.top_m([if at.x < 30.0 { 50.0 } else { 5.0 }, corner[1]], 3.0),
                0.0
            );
        }
    }
}
