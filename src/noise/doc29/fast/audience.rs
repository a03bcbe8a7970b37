//! Recorded flights by Doc 29: bundles of segments, and single flights as far as they reach.

use super::FastEngine;
use super::block::{BLOCK_SIDE, Block};
use super::outlook::{Outlook, Sight};
use super::prepared::{PreparedFlight, PreparedSegment};
use crate::base::{Progress, Result, Xyz, energy};
use crate::flight::{Path, Piece, Powered};
use crate::grid::Lattice;
use crate::noise::bundle::{Bundle, Cut, Group, Strand, Tolerance};
use crate::noise::doc29::segment::{Segment, SegmentLevels};
use crate::noise::doc29::terms::REVERSE_THRUST_DB;
use crate::noise::doc29::{Site, source::Source};
use crate::noise::simd::{AnyKernel, Array, Lanes};
use crate::noise::{Audience, InstructionSet, Listening, Receivers, SingleEvent};
use crate::study::{Procedure, Quantity, State};
use rayon::prelude::*;
use std::sync::Arc;

const ALOFT: u8 = 0;
const ROLLING: u8 = 1;
/// The tables' column at 2000 ft stands for how loud a power is.
const LOUDNESS_COLUMN: usize = 4;
/// Bundles are prepared this many at a time, so that they fit the processor's cache.
const BUNDLES_AT_ONCE: usize = 4096;
/// Up to this many points, the reference engine is done before a flight would be prepared.
const FEW_POINTS: usize = 8;
/// The most that installation and thin air add to a table's level, and that the start of roll does.
const MOST_ALOFT_DB: f64 = 1.0;
const MOST_ROLLING_DB: f64 = MOST_ALOFT_DB + 3.0 + REVERSE_THRUST_DB;

type BlockValues = [Array; BLOCK_SIDE];

struct Doc29Audience {
    instructions: InstructionSet,
    source: Source,
    site: Site,
    procedure: Procedure,
    at: Receivers,
    /// At points, one for each.
    blocks: Arc<Vec<Block>>,
    groups: Vec<Group>,
    floor_db: f64,
    with_exposure: bool,
}

/// Some of a flight's segments at one block: the sum of their exposures, or their highest maximum.
struct SegmentsKernel<'a> {
    flight: &'a PreparedFlight,
    chosen: &'a [u32],
    block: &'a Block,
    values: &'a mut BlockValues,
}

impl AnyKernel for SegmentsKernel<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { flight, block, .. } = self;
        let sights = &mut [Sight::<V>::blank(); BLOCK_SIDE][..block.rows.len()];
        let is_sum = flight.quantity == Quantity::Exposure;
        let mut results = [V::splat(if is_sum { 0.0 } else { -100.0 }); BLOCK_SIDE];
        for &index in self.chosen {
            let outlook = Outlook::new(&flight.segments[index as usize], block, flight.quantity);
            outlook.hear(flight, &block.rows, sights);
            if is_sum {
                outlook.add_exposure(sights, &mut results);
            } else {
                for (sight, most) in sights.iter().zip(&mut results) {
                    *most = most.max(sight.level);
                }
            }
        }
        for ((row, result), value) in block.rows.iter().zip(results).zip(self.values) {
            let energy = if is_sum { result } else { result.exp2() };
            *value = (energy * V::load(&row.impedance)).array();
        }
    }
}

fn single(v: Xyz) -> [f32; 3] {
    [v.x as f32, v.y as f32, v.z as f32]
}

impl FastEngine {
    /// The receivers, made ready for recorded flights.
    pub fn audience(&self, listening: &Listening) -> Result<Box<dyn Audience>> {
        let site = Site::of(listening.conditions);
        let blocks = match listening.at {
            Receivers::Lattice(lattice) => self.blocks(&site, *lattice),
            Receivers::Points(points) => Arc::new(
                points
                    .iter()
                    .flat_map(|at| Block::all_of(&site, Lattice::of_point(*at)))
                    .collect(),
            ),
        };
        let group = |block: &Block| Group {
            centre: single(block.centre),
            half_size: single(block.reach_m),
        };
        Ok(Box::new(Doc29Audience {
            instructions: self.instructions,
            source: Source::new(listening.source.anp_data()?, listening.procedure, &site)?,
            site,
            procedure: listening.procedure,
            at: listening.at.clone(),
            groups: blocks.iter().map(group).collect(),
            blocks,
            floor_db: listening.floor_db,
            with_exposure: listening.with_exposure,
        }))
    }
}

impl Doc29Audience {
    fn loudness(&self, [from, to]: [f64; 2]) -> f64 {
        energy(self.source.sel.at_power((from + to) / 2.0).levels_db[LOUDNESS_COLUMN])
    }

    /// One segment that gives off the bundle's whole dose.
    fn segment_of(&self, bundle: &Bundle, is_roll: bool) -> PreparedSegment {
        let mean = &bundle.mean;
        let double = |[x, y, z]: [f32; 3]| Xyz::new(x.into(), y.into(), z.into());
        let direction = double(mean.direction).unit();
        let half = direction * f64::from(mean.length_m / 2.0);
        let speed_m_s = mean.speed_m_s.map(f64::from);
        let powered = Powered {
            power: mean.power.map(f64::from),
            bank_deg: mean
                .bank_rad
                .map(|bank_rad| f64::from(bank_rad).to_degrees()),
            procedure: self.procedure,
            is_roll,
        };
        let piece = Piece {
            at: [double(mean.centre) - half, double(mean.centre) + half],
            speed_m_s,
            direction,
            duration_s: 2.0 * f64::from(mean.length_m) / (speed_m_s[0] + speed_m_s[1]),
            ..Piece::overflight(1.0, 0.0, 1.0, State::CLIMB, None)
        };
        let reverses = is_roll && self.site.reverse_thrust && self.procedure == Procedure::Approach;
        let segment = Segment {
            piece: &piece,
            powered,
            reversing: reverses.then(|| mean.reversing.map(f64::from)),
        };
        PreparedSegment {
            weight: (f64::from(mean.dose) / (piece.duration_s * self.loudness(powered.power)))
                as f32,
            ..PreparedSegment::new(&self.source, &self.site, Quantity::Exposure, &segment)
        }
    }

    /// Hands over the number of each of a block's receivers, with its row and its lane.
    fn each_receiver(&self, block: usize, mut visit: impl FnMut(usize, usize, usize)) {
        let Receivers::Lattice(lattice) = &self.at else {
            return visit(block, 0, 0);
        };
        let Block {
            first_column,
            first_row,
            rows,
            ..
        } = &self.blocks[block];
        for row in 0..rows.len() {
            for lane in 0..BLOCK_SIDE.min(lattice.nx - first_column) {
                visit(
                    (first_row + row) * lattice.nx + first_column + lane,
                    row,
                    lane,
                );
            }
        }
    }

    fn at_block(&self, flight: &PreparedFlight, chosen: &[u32], block: usize) -> BlockValues {
        let mut values = BlockValues::default();
        self.instructions.run(SegmentsKernel {
            flight,
            chosen,
            block: &self.blocks[block],
            values: &mut values,
        });
        values
    }

    /// Beyond this distance from its middle, a segment's LAmax lies below the floor.
    fn reach_m(&self, segment: &Segment) -> f32 {
        if self.floor_db == f64::NEG_INFINITY {
            return f32::INFINITY;
        }
        let [from, to] = segment.powered.power;
        let row = self.source.lamax.at_power(from.max(to));
        let least_db = self.floor_db
            - if segment.powered.is_roll {
                MOST_ROLLING_DB
            } else {
                MOST_ALOFT_DB
            };
        let mut reach_m = 100.0;
        while reach_m < 1e6 && row.level_db(reach_m) >= least_db {
            reach_m *= 1.2;
        }
        (reach_m + segment.piece.length_m() / 2.0) as f32
    }

    fn prepared(&self, segments: &[&Segment], quantity: Quantity) -> PreparedFlight {
        let whole = |segment: &&Segment| PreparedSegment {
            weight: 1.0,
            ..PreparedSegment::new(&self.source, &self.site, quantity, segment)
        };
        PreparedFlight::of_segments(segments.iter().map(whole).collect(), &self.source, quantity)
    }

    fn by_reference(&self, segments: &[Segment], point: crate::base::Xy) -> SingleEvent {
        let receiver = self.site.receiver(point);
        let levels: Vec<SegmentLevels> = segments
            .iter()
            .map(|segment| segment.levels(&self.source, &self.site, receiver))
            .collect();
        SingleEvent {
            exposure: SegmentLevels::path_energy(&levels, Quantity::Exposure) as f32,
            maximum: SegmentLevels::path_energy(&levels, Quantity::Maximum) as f32,
        }
    }
}

impl Audience for Doc29Audience {
    fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// A segment's level takes the height of its nearest end, so two segments are not one of twice the length.
    fn tolerance(&self) -> Tolerance {
        Tolerance {
            smooth: 0.012,
            rough: 0.24,
            weighted: 7e-5,
            per_along: 0.3,
        }
    }

    fn strands(&self, path: &Path, flights: f64, take: &mut dyn FnMut(u8, Strand)) -> Result<()> {
        for segment in Segment::all_of(path, &self.site) {
            let Segment {
                piece,
                powered,
                reversing,
            } = segment;
            let ground_m = self
                .site
                .ground_height_m(piece.at[0].lerp(piece.at[1], 0.5).xy());
            let singles = |pair: [f64; 2]| pair.map(|value| value as f32);
            let strand = Strand {
                bank_rad: singles(segment.bank_deg(&self.site).map(f64::to_radians)),
                power: singles(powered.power),
                reversing: singles(reversing.unwrap_or_default()),
                ..Strand::of(piece, flights, ground_m, self.loudness(powered.power))
            };
            take(if powered.is_roll { ROLLING } else { ALOFT }, strand);
        }
        Ok(())
    }

    fn add_exposures(&self, cut: &Cut, sums: &mut [f64], progress: &Progress) -> Result<()> {
        for (n, bundles) in cut.bundles.chunks(BUNDLES_AT_ONCE).enumerate() {
            progress.checkpoint()?;
            let segments = bundles
                .par_iter()
                .map(|bundle| self.segment_of(bundle, cut.source == ROLLING));
            let flight =
                PreparedFlight::of_segments(segments.collect(), &self.source, Quantity::Exposure);
            let first = (n * BUNDLES_AT_ONCE) as u32;
            let of_block = |block: usize| {
                let heard = &cut.heard[block];
                let from_first = heard[heard.partition_point(|own| own.bundle < first)..]
                    .iter()
                    .map(|own| own.bundle - first);
                let chosen: Vec<u32> = from_first
                    .take_while(|index| (*index as usize) < bundles.len())
                    .collect();
                self.at_block(&flight, &chosen, block)
            };
            let all: Vec<BlockValues> = (0..self.blocks.len())
                .into_par_iter()
                .map(of_block)
                .collect();
            for (block, values) in all.iter().enumerate() {
                self.each_receiver(block, |receiver, row, lane| {
                    sums[receiver] += f64::from(values[row].0[lane])
                });
            }
        }
        Ok(())
    }

    fn hear(&self, path: Path, take: &mut dyn FnMut(usize, SingleEvent)) -> Result<()> {
        let segments = Segment::all_of(&path, &self.site);
        if let Receivers::Points(points) = &self.at
            && points.len() <= FEW_POINTS
        {
            for (n, point) in points.iter().enumerate() {
                take(n, self.by_reference(&segments, *point));
            }
            return Ok(());
        }

        let mut audible = Vec::new();
        let mut chosen_by_block = vec![Vec::new(); self.groups.len()];
        for segment in &segments {
            let middle = single(segment.piece.at[0].lerp(segment.piece.at[1], 0.5));
            let reach_m = self.reach_m(segment);
            let mut is_audible = false;
            for (group, chosen) in self.groups.iter().zip(&mut chosen_by_block) {
                if group.distance_m(middle) <= reach_m {
                    chosen.push(audible.len() as u32);
                    is_audible = true;
                }
            }
            if is_audible {
                audible.push(segment);
            }
        }
        let for_maxima = self.prepared(&audible, Quantity::Maximum);
        let for_exposures = self
            .with_exposure
            .then(|| self.prepared(&Vec::from_iter(&segments), Quantity::Exposure));
        let all: Vec<u32> = (0..segments.len() as u32).collect();
        for (block, chosen) in chosen_by_block
            .iter()
            .enumerate()
            .filter(|(_, chosen)| !chosen.is_empty())
        {
            let maxima = self.at_block(&for_maxima, chosen, block);
            let exposures = for_exposures
                .as_ref()
                .map_or_else(BlockValues::default, |flight| {
                    self.at_block(flight, &all, block)
                });
            self.each_receiver(block, |receiver, row, lane| {
                take(
                    receiver,
                    SingleEvent {
                        exposure: exposures[row].0[lane],
                        maximum: maxima[row].0[lane],
                    },
                )
            });
        }
        Ok(())
    }
}
