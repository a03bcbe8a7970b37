//! From where the land is seen, and where a place then falls in the picture.

use crate::base::{Bounds, Xy, Xyz};

/// Of the picture's height.
const FIELD_OF_VIEW_DEG: f64 = 32.0;

/// It circles about a place on the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub centre: Xy,
    pub distance_m: f64,
    /// Which way it looks, clockwise from the map's y axis.
    pub heading_deg: f64,
    /// How steeply it looks down.
    pub pitch_deg: f64,
    /// Heights are drawn this many times as large.
    pub exaggeration: f64,
}

/// A camera with a picture's size.
#[derive(Clone, Copy)]
pub(super) struct Lens {
    eye: Xyz,
    right: Xyz,
    up: Xyz,
    ahead: Xyz,
    /// In pixels.
    focal_length: f64,
    middle: Xy,
    pub exaggeration: f64,
    /// Nothing nearer is drawn.
    pub nearest_m: f64,
}

/// A place in the picture.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    /// In pixels from the top left.
    pub at: Xy,
    /// One over the depth, which is linear across a triangle's picture.
    pub nearness: f64,
}

impl Camera {
    /// From the south, with all of these bounds in view.
    pub fn over(bounds: Bounds) -> Self {
        let distance_m = 1.45 * bounds.size().x.max(bounds.size().y);
        Self {
            centre: bounds.centre(),
            distance_m,
            heading_deg: 15.0,
            pitch_deg: 30.0,
            exaggeration: 3.0,
        }
        .sane()
    }

    /// Within the limits of each of its numbers.
    pub fn sane(self) -> Self {
        Self {
            distance_m: self.distance_m.clamp(300.0, 500_000.0),
            pitch_deg: self.pitch_deg.clamp(3.0, 90.0),
            exaggeration: self.exaggeration.clamp(1.0, 20.0),
            ..self
        }
    }

    /// Moved so that the ground follows a drag, which is given in heights of the picture.
    pub fn dragged(self, drag: Xy) -> Self {
        let height_m = 2.0 * self.distance_m * (FIELD_OF_VIEW_DEG / 2.0).to_radians().tan();
        let ahead = Xy::from_heading(self.heading_deg);
        let along = drag.y / self.pitch_deg.to_radians().sin().max(0.3);
        Self {
            centre: self.centre + (ahead * along - ahead.right() * drag.x) * height_m,
            ..self
        }
    }
}

impl Lens {
    /// `ground_m` is the terrain's height at the camera's centre.
    pub fn new(camera: Camera, ground_m: f64, pixels: Xy) -> Self {
        let level = Xy::from_heading(camera.heading_deg);
        let (sin, cos) = camera.pitch_deg.to_radians().sin_cos();
        let ahead = (level * cos).with_z(-sin);
        Self {
            eye: camera.centre.with_z(ground_m * camera.exaggeration) - ahead * camera.distance_m,
            right: level.right().with_z(0.0),
            up: (level * sin).with_z(cos),
            ahead,
            focal_length: pixels.y / 2.0 / (FIELD_OF_VIEW_DEG / 2.0).to_radians().tan(),
            middle: pixels * 0.5,
            exaggeration: camera.exaggeration,
            nearest_m: 0.02 * camera.distance_m,
        }
    }

    /// To the right of the eye, above it, and ahead of it.
    pub fn seen(&self, p: Xyz) -> Xyz {
        let from_eye = p.xy().with_z(p.z * self.exaggeration) - self.eye;
        Xyz::new(
            from_eye.dot(self.right),
            from_eye.dot(self.up),
            from_eye.dot(self.ahead),
        )
    }

    /// Of what is seen ahead.
    pub fn projected(&self, seen: Xyz) -> Spot {
        Spot {
            at: self.middle + Xy::new(seen.x, -seen.y) * (self.focal_length / seen.z),
            nearness: 1.0 / seen.z,
        }
    }

    /// None for a place that is too near, or behind.
    pub fn spot(&self, p: Xyz) -> Option<Spot> {
        let seen = self.seen(p);
        (seen.z >= self.nearest_m).then(|| self.projected(seen))
    }

    /// The reverse, on the map.
    pub fn ground_at(&self, pixel: Xy, nearness: f64) -> Xy {
        let aside = (pixel - self.middle) * (1.0 / self.focal_length);
        (self.eye + (self.ahead + self.right * aside.x - self.up * aside.y) * (1.0 / nearness)).xy()
    }
}
