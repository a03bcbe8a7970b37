use super::population::Sheet;
use super::terrain::{height_m, raise_sea_floor};
use super::*;
use crate::base::{Xy, assert_close};
use crate::grid::Lattice;

#[test]
fn the_encodings_have_their_check_values() {
    assert_close(height_m([137, 219, 68]).into(), 2523.265625, 1e-9);
    assert_eq!(
        Sheet::at(Xy::new(8.55, 47.45)),
        Sheet { row: 5, column: 19 }
    );
}

#[test]
fn the_sea_floor_rises_and_low_land_stays() {
    let raised = |heights_m: &[f32], airport: usize| {
        let mut grid = Grid::new(
            Lattice::new(heights_m.len(), 1, Xy::ZERO, Xy::new(1.0, 1.0)).unwrap(),
            heights_m.to_vec(),
        );
        raise_sea_floor(&mut grid, airport);
        grid.values
    };
    // The sea, dunes, the airport's polder, a dyke, and another polder.
    assert_eq!(
        raised(&[-25.0, -3.0, 9.0, -4.0, -5.0, 1.0, -6.0], 3),
        [0.0, 0.0, 9.0, -4.0, -5.0, 1.0, -6.0]
    );
    assert_eq!(
        raised(&[-25.0, -3.0, -4.0, -5.0], 2),
        [0.0, -3.0, -4.0, -5.0]
    );
    assert_eq!(raised(&[-4000.0, -2.0, 6.0], 2), [0.0, 0.0, 6.0]);
    assert_eq!(raised(&[-420.0, -380.0, 200.0], 1), [-420.0, -380.0, 200.0]);
}
