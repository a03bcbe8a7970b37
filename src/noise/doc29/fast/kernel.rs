//! One flight at one block of receivers. Segments that matter little there are given little time.

use super::block::{BLOCK_SIDE, Block};
use super::outlook::{Outlook, Sight};
use super::prepared::PreparedFlight;
use crate::noise::simd::{AnyKernel, LANES, Lanes};
use crate::study::Quantity;

/// Below any level, as log₂ of an energy.
const SILENCE: f32 = -100.0;
/// A far segment that brings less than this share of the exposure, all along a block's first and last row, is
/// interpolated between them.
const FAINT_SHARE: f32 = 1e-3;

/// Writes a block's energies into its strip of the lattice.
pub struct BlockKernel<'a> {
    pub flight: &'a PreparedFlight,
    pub block: &'a Block,
    pub strip: &'a mut [f32],
    pub nx: usize,
}

impl BlockKernel<'_> {
    /// The segment that could be the loudest is heard first, and then only those that could still be louder somewhere.
    #[inline(always)]
    fn add_maxima<V: Lanes>(&self, sights: &mut [Sight<V>], sums: &mut [V]) {
        let mut outlooks = Vec::with_capacity(self.flight.segments.len());
        for segment in &self.flight.segments {
            let outlook = Outlook::new(segment, self.block, Quantity::Maximum);
            outlooks.push((outlook.highest_maximum::<V>(self.block), outlook));
        }
        let mut order: Vec<usize> = Vec::new();
        for path in &self.flight.paths {
            order.clone_from(&path.segments);
            order.sort_unstable_by(|a, b| outlooks[*b].0.total_cmp(&outlooks[*a].0));
            let mut loudest = [V::splat(SILENCE); BLOCK_SIDE];
            let mut quietest = V::splat(SILENCE);
            for index in &order {
                let (highest, outlook) = &outlooks[*index];
                if !quietest.any_less(V::splat(*highest)) {
                    break;
                }
                outlook.hear(self.flight, &self.block.rows, sights);
                quietest = V::splat(f32::MAX);
                for (sight, most) in sights.iter().zip(&mut loudest) {
                    *most = most.max(sight.level);
                    quietest = quietest.min(*most);
                }
            }
            for (sum, most) in sums.iter_mut().zip(loudest) {
                *sum = most.exp2().mul_add(V::splat(path.weight), *sum);
            }
        }
    }

    #[inline(always)]
    fn add_exposures<V: Lanes>(&self, sights: &mut [Sight<V>], sums: &mut [V]) {
        let Self { flight, block, .. } = *self;
        let zero = V::splat(0.0);
        let mut on_edges = Vec::with_capacity(flight.segments.len());
        let mut totals = [zero; 2];
        for segment in &flight.segments {
            let outlook = Outlook::new(segment, block, Quantity::Exposure);
            let mut edge_sights = [Sight::blank(); 2];
            let mut own = [zero; 2];
            outlook.hear(flight, &block.edges, &mut edge_sights);
            outlook.add_exposure(&mut edge_sights, &mut own);
            totals = [totals[0] + own[0], totals[1] + own[1]];
            on_edges.push((outlook, own));
        }
        let last = block.rows.len() - 1;
        sums[0] = totals[0];
        sums[last] = totals[1];
        if last < 2 {
            return;
        }
        let faint = totals[0].min(totals[1]).scale(FAINT_SHARE);
        let mut of_faint = [zero; 2];
        for (outlook, own) in &on_edges {
            if !faint.any_less(own[0].max(own[1])) && outlook.is_far_from(block) {
                of_faint = [of_faint[0] + own[0], of_faint[1] + own[1]];
                continue;
            }
            outlook.hear(flight, &block.rows[1..last], &mut sights[1..last]);
            outlook.add_exposure(&mut sights[1..last], &mut sums[1..last]);
        }
        for (row, sum) in sums.iter_mut().enumerate().take(last).skip(1) {
            *sum = *sum + of_faint[0].lerp(of_faint[1], V::splat(row as f32 / last as f32));
        }
    }
}

impl AnyKernel for BlockKernel<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self {
            flight, block, nx, ..
        } = self;
        let sights = &mut [Sight::blank(); BLOCK_SIDE][..block.rows.len()];
        let mut sums = [V::splat(0.0); BLOCK_SIDE];
        if flight.quantity == Quantity::Maximum {
            self.add_maxima(sights, &mut sums);
        } else {
            self.add_exposures(sights, &mut sums);
        }
        let columns = block.first_column..nx.min(block.first_column + LANES);
        for ((row, sum), nodes) in block.rows.iter().zip(sums).zip(self.strip.chunks_mut(nx)) {
            nodes[columns.clone()]
                .copy_from_slice(&(sum * V::load(&row.impedance)).array().0[..columns.len()]);
        }
    }
}
