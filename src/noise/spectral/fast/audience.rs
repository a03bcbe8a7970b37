//! Recorded flights by the spectral method: bundles of pieces, and single flights as far as they reach.

use super::FastEngine;
use super::crowd::{BundleKernel, EventKernel, Surroundings};
use super::horizon::Horizon;
use super::knot::Sound;
use super::reach::{self, Reach};
use super::receivers::TiledLattice;
use super::relief::Relief;
use super::tables::Medium;
use super::tile::Tile;
use super::tree::{Emission, EmissionState, Pose, Tree, TreeBuilder};
use crate::base::{Digest, Problem, Progress, Result, Xyz, energy};
use crate::flight::{Instant, Path, Piece};
use crate::noise::bundle::{Bundle, Cut, Group, Strand, Tolerance};
use crate::noise::simd::Array;
use crate::noise::spectral::{Air, CalibratedState, Emitter, Environment};
use crate::noise::{Audience, InstructionSet, Listening, Receivers, SingleEvent};
use crate::study::{Procedure, State};
use rayon::prelude::*;
use std::sync::Arc;

/// The distance whose level stands for how loud a state is.
const LOUDNESS_DISTANCE_M: f64 = 1000.0;
/// Up to this many points, it pays to build a flight's tree only as fine as they need.
const FEW_POINTS: usize = 16;

/// One of the aircraft's flight states.
struct Sounding {
    state: State,
    loudness: f64,
    /// For each tile: beyond which distance its LAmax lies below the floor.
    reaches_m: Vec<f32>,
}

struct SpectralAudience {
    instructions: InstructionSet,
    environment: Environment,
    at: Receivers,
    receivers: Arc<TiledLattice>,
    groups: Vec<Group>,
    listeners: Vec<Xyz>,
    medium: Arc<Medium>,
    /// In the order of `states`.
    sound: Sound,
    states: Vec<Sounding>,
    floor: f32,
    ceiling: f32,
    with_exposure: bool,
}

/// The energy that arrives from a fixed distance through the air, in the loudest direction.
fn loudness(state: &CalibratedState, air: &Air) -> f64 {
    let bands = state
        .emission
        .iter()
        .zip(air.attenuation_db(LOUDNESS_DISTANCE_M));
    let passed: f64 = bands
        .map(|(emitted, loss_db)| emitted * energy(-loss_db))
        .sum();
    (passed * energy(state.strongest_db()) / LOUDNESS_DISTANCE_M.powi(2)).max(1e-9)
}

impl FastEngine {
    /// The receivers, made ready for recorded flights.
    pub fn audience(
        &self,
        listening: &Listening,
        environment: Environment,
        emitter: &Emitter,
        emitter_key: Digest,
    ) -> Result<Box<dyn Audience>> {
        let mut listeners = Vec::new();
        let receivers = match listening.at {
            Receivers::Lattice(lattice) => self.tiled(&environment, *lattice),
            Receivers::Points(points) => {
                if points.len() <= FEW_POINTS {
                    listeners.extend(
                        points
                            .iter()
                            .map(|at| at.with_z(environment.ground_height_m(*at))),
                    );
                }
                let key = Digest::of(&(&environment, listening.at.digest().to_string()));
                self.lattices
                    .get_or_make(key, || TiledLattice::of_points(&environment, points))
            }
        };
        let medium = self
            .tables
            .medium(&environment, &receivers.flow_resistivities);
        let air = Air::new(environment.air, environment.weather);

        // Tables take long to make, so only those of the states that a recorded flight can be in.
        let lands = listening.procedure == Procedure::Approach;
        let mut states: Vec<Sounding> = Vec::new();
        let mut tables = Vec::new();
        for height_m in [0.0, 100.0, 1000.0, 3000.0] {
            let state = emitter.calibrated(
                listening
                    .source
                    .nearest_state(State::by_height(height_m, lands)),
            )?;
            if states.iter().all(|known| known.state != state.record.state) {
                states.push(Sounding {
                    state: state.record.state,
                    loudness: loudness(state, &air),
                    reaches_m: reach::reaches_m(state, &medium, &receivers, listening.floor_db),
                });
                tables.push(
                    self.tables
                        .of_emitter(emitter_key, &environment, state, &medium),
                );
            }
        }
        Ok(Box::new(SpectralAudience {
            instructions: self.instructions,
            environment,
            at: listening.at.clone(),
            groups: receivers
                .tiles
                .iter()
                .map(|tile| Group {
                    centre: tile.centre,
                    half_size: tile.half_size,
                })
                .collect(),
            receivers,
            listeners,
            medium,
            sound: Sound::States(tables),
            states,
            floor: energy(listening.floor_db) as f32,
            ceiling: energy(listening.ceiling_db) as f32,
            with_exposure: listening.with_exposure,
        }))
    }
}

fn pose_of(bundle: &Bundle) -> Pose {
    let mean = &bundle.mean;
    let [x, y, z] = mean.direction.map(f64::from);
    let instant = Instant {
        direction: Xyz::new(x, y, z),
        bank_deg: f64::from(mean.bank_rad[0]).to_degrees(),
        ..Piece::overflight(1.0, 0.0, 1.0, State::CLIMB, None).instant(0.0)
    };
    let (right, down) = instant.right_and_down();
    let single = |v: Xyz| [v.x as f32, v.y as f32, v.z as f32];
    Pose {
        forward: mean.direction,
        right: single(right),
        down: single(down),
    }
}

impl SpectralAudience {
    fn index_of(&self, state: State) -> Result<usize> {
        let index = self.states.iter().position(|own| own.state == state);
        index.ok_or_else(|| Problem::error(format!("a recorded flight cannot be in state {state}")))
    }

    fn screens(&self) -> Option<&Relief> {
        self.receivers
            .relief
            .as_ref()
            .filter(|_| self.environment.screening)
    }

    fn surroundings<'a>(&'a self, tile: &'a Tile, horizon: &'a mut Horizon) -> Surroundings<'a> {
        Surroundings {
            medium: &self.medium,
            sound: &self.sound,
            relief: self.screens(),
            tile,
            horizon,
        }
    }

    /// Hands over the number of each of a tile's receivers, and its lane.
    fn each_receiver(&self, tile: &Tile, mut visit: impl FnMut(usize, usize)) {
        match &self.at {
            Receivers::Lattice(lattice) => tile.each_node(lattice.nx, visit),
            Receivers::Points(_) => visit(tile.index, 0),
        }
    }

    /// For each tile that a flight could reach, the spans that could. The tiles come in their order.
    fn spans_in_reach(&self, tree: &Tree) -> Result<Vec<(u32, u32)>> {
        let mut roots = Vec::new();
        for (root, emission) in (0..).zip(&tree.roots) {
            if let EmissionState::State(state) = emission {
                roots.push((root, &self.states[self.index_of(*state)?].reaches_m));
            }
        }
        let mut pairs = Vec::new();
        let mut spans = Vec::new();
        for (number, tile) in self.receivers.tiles.iter().enumerate() {
            for (root, reaches_m) in &roots {
                let reach_m = reaches_m[number];
                Reach {
                    tree,
                    tile,
                    reach_m,
                }
                .add_spans(*root, &mut spans);
            }
            pairs.extend(spans.drain(..).map(|span| (number as u32, span)));
        }
        Ok(pairs)
    }
}

impl Audience for SpectralAudience {
    fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// Pieces that follow each other become one long bundle, so spread along the path counts little.
    fn tolerance(&self) -> Tolerance {
        Tolerance {
            smooth: 0.02,
            rough: 0.33,
            weighted: 2e-4,
            per_along: 0.1,
        }
    }

    fn strands(&self, path: &Path, flights: f64, take: &mut dyn FnMut(u8, Strand)) -> Result<()> {
        /// A bundle sounds evenly along its length, so a piece whose speed changes by more is cut.
        const LARGEST_SPEED_CHANGE: f64 = 0.12;
        for piece in &path.pieces {
            let index = self.index_of(piece.state)?;
            let [from_m_s, to_m_s] = piece.speed_m_s;
            let parts = ((to_m_s - from_m_s).abs() / (LARGEST_SPEED_CHANGE * from_m_s.max(to_m_s)))
                .ceil()
                .max(1.0);
            for part in 0..parts as usize {
                let ways = [part, part + 1].map(|end| piece.way_after(end as f64 / parts));
                let own = Piece {
                    at: ways.map(|way| piece.at[0].lerp(piece.at[1], way)),
                    duration_s: piece.duration_s / parts,
                    ..*piece
                };
                let ground_m = self
                    .environment
                    .ground_height_m(own.at[0].lerp(own.at[1], 0.5).xy());
                let mut strand = Strand::of(&own, flights, ground_m, self.states[index].loudness);
                if self.environment.lateral_directivity {
                    strand.bank_rad = [piece.instant(0.5).bank_deg.to_radians() as f32; 2];
                }
                take(index as u8, strand);
            }
        }
        Ok(())
    }

    fn add_exposures(&self, cut: &Cut, sums: &mut [f64], progress: &Progress) -> Result<()> {
        let poses: Vec<Pose> = cut.bundles.par_iter().map(pose_of).collect();
        let at_tile = |(tile, heard): (&Tile, &Vec<_>)| {
            progress.checkpoint()?;
            let mut exposure = Array::default();
            self.receivers.with_horizon(tile, |horizon| {
                self.instructions.run(BundleKernel {
                    surroundings: self.surroundings(tile, horizon),
                    bundles: &cut.bundles,
                    poses: &poses,
                    heard,
                    state: cut.source.into(),
                    exposure: &mut exposure,
                });
            });
            Ok(exposure)
        };
        let tiles = &self.receivers.tiles;
        let exposures: Vec<Array> = tiles
            .par_iter()
            .zip(&cut.heard)
            .map(at_tile)
            .collect::<Result<_>>()?;
        for (tile, exposure) in tiles.iter().zip(exposures) {
            self.each_receiver(tile, |receiver, lane| {
                sums[receiver] += f64::from(exposure.0[lane])
            });
        }
        Ok(())
    }

    fn hear(&self, path: Path, take: &mut dyn FnMut(usize, SingleEvent)) -> Result<()> {
        let mut emission = |piece: &Piece, _: f64| {
            Ok(Emission {
                index: self.index_of(piece.state)? as u32,
                gain: 1.0,
            })
        };
        let mut builder = TreeBuilder {
            environment: &self.environment,
            follows_settings: false,
            // A count is decided on the rim of a footprint, which is farther away than the ground below.
            coarseness: if self.ceiling.is_finite() { 2.0 } else { 1.0 },
            listeners: &self.listeners,
            emission: &mut emission,
        };
        let tree = builder.tree(&path, None)?;
        self.instructions.run(EventKernel {
            medium: &self.medium,
            sound: &self.sound,
            receivers: &self.receivers,
            relief: self.screens(),
            tree: &tree,
            reached: &self.spans_in_reach(&tree)?,
            floor: self.floor,
            ceiling: self.ceiling,
            with_exposure: self.with_exposure,
            take: &mut |tile, maximum, exposure| {
                self.each_receiver(tile, |receiver, lane| {
                    if maximum.0[lane] > self.floor {
                        take(
                            receiver,
                            SingleEvent {
                                exposure: exposure.0[lane],
                                maximum: maximum.0[lane],
                            },
                        );
                    }
                });
            },
        });
        Ok(())
    }
}
