use super::options::{self, Flying};
use super::output;
use crate::base::{Problem, Result, ensure};
use crate::flight::Airspace;
use crate::map::solid::{Camera, Ground, Picture};
use crate::map::{self, NoiseMap, Theme};
use crate::workflow::scene::LayerStack;
use crate::workflow::solid::{self, Shown};
use crate::workflow::{captions, drawings, tables};
use std::path::PathBuf;

/// A result in three dimensions: contours on the terrain, flights as ribbons, and caps as lids
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  isophon view valley --only XV001S00 --metric lden --heading 60 --point \"Westfield school\" --out valley.png"
)]
pub struct Arguments {
    study: PathBuf,
    /// A scenario or a flight [default: the first scenario]
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// As PNG, SVG or PDF
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Which way one looks, clockwise from the map's north
    #[arg(long, value_name = "DEGREES", value_parser = options::finite, allow_hyphen_values = true)]
    heading: Option<f64>,
    /// How steeply one looks down
    #[arg(long, value_name = "DEGREES", value_parser = options::finite)]
    pitch: Option<f64>,
    /// How many times as high as it is all is drawn
    #[arg(long, value_name = "FACTOR", value_parser = options::finite)]
    exaggerate: Option<f64>,
    /// How many times as close as the whole would need
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = options::finite)]
    zoom: f64,
    /// A place's name, or x,y: look at it, and draw its ray to the loudest flight at its peak
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    point: Option<String>,
    /// In pixels. The height is five eighths of it
    #[arg(long, value_name = "N", default_value_t = 1920, value_parser = clap::value_parser!(u32).range(200..=8000))]
    width: u32,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        ensure!(self.zoom > 0.0, "the zoom is a factor above 0");
        let study = self.flying.study(Some(&self.study))?;
        let first = study.first_subject().map(|subject| study.label_of(subject));
        let name = self
            .only
            .clone()
            .or(first)
            .ok_or_else(|| Problem::error("the study has no scenario"))?;
        let engine = options::engine();
        let plan = self.flying.plan(&engine, &study, &name)?;
        let subject = plan.target.subject;
        let airspace = Airspace::of(&study, subject.setup)?;
        let theme = Theme::LIGHT;
        let probe = self
            .point
            .as_ref()
            .map(|point| tables::point(airspace.airport, point))
            .transpose()?;
        let map = NoiseMap::coloured(
            output::with_progress(|progress| engine.compute(&plan, progress))?,
            Default::default(),
            Vec::new(),
        );
        let mut parts = drawings::figure_of(Some((&study, subject)), &theme)?;
        parts.set_grids(std::slice::from_ref(&map));
        let scene = solid::on_the_ground(&LayerStack::showing(&parts)).scene(&parts, &theme);
        let mut shown = Shown {
            subject,
            selected: None,
            cursor: None,
            probes: Vec::from_iter(probe),
            picked: None,
        };
        if let Some(at) = probe
            && let Some(term) = engine.loudest(&plan, at)?.first()
        {
            let case = engine.explanation(&plan, term)?;
            let peak_s = case.histories(at)?[0].trace.peak_time_s();
            shown.cursor = Some((term.combination, case.flight().paths[0].at_time(peak_s).s_m));
        }
        let whole = Camera::over(map.extent());
        let camera = Camera {
            centre: probe.unwrap_or(whole.centre),
            distance_m: whole.distance_m / self.zoom,
            heading_deg: self.heading.unwrap_or(whole.heading_deg),
            pitch_deg: self.pitch.unwrap_or(whole.pitch_deg),
            exaggeration: self.exaggerate.unwrap_or(whole.exaggeration),
        };
        ensure!(
            camera.sane() == camera,
            "the pitch lies between 3° and 90°, the exaggeration between 1 and 20, and the distance between 300 m and 500 km"
        );
        let ground = Ground::of(&scene, &airspace.terrain.surface, plan.lattice.bounds())?;
        let pixels = [self.width, self.width * 5 / 8];
        let picture = Picture::of(
            &ground,
            &solid::things(&engine, &study, &shown, &theme)?,
            camera,
            pixels,
            f64::from(self.width) / 1280.0,
            &theme,
        );
        let title = captions::title(std::slice::from_ref(&plan.info));
        output::tell_all(&map::write(&self.out, pixels, |size| {
            picture.page(size, &scene, &title, &captions::brief(&plan.info))
        })?);
        self.flying.finish()
    }
}
