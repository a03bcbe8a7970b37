//! Names the host before anything is downloaded, and lets the user change addresses and limits.

use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::net::{Network, Source, host_of};
use crate::workflow::fetch::Wish;
use crate::workspace::Command;
use egui::Ui;

fn commit(ui: &mut Ui, form: &mut Form, context: &mut Context, network: Network) {
    form.commit(ui.ctx(), || {
        network.settings.check()?;
        context.send(Command::SetNetwork(network));
        Ok(())
    });
}

/// A field for one source's address. Returns the host that would be asked.
pub fn address_ui(ui: &mut Ui, context: &mut Context, source: Source) -> String {
    let mut network = context.online.network.clone();
    let mut form = Form::default();
    form.text(
        ui,
        &format!("{} address", source.label()),
        network.settings.address_mut(source),
    );
    commit(ui, &mut form, context, network);
    host_of(context.online.network.settings.address(source)).unwrap_or_default()
}

/// Asks whether to download the terrain or the residents.
pub fn fetch(context: &mut Context, wish: Wish) {
    let source = wish.source();
    context.open_dialog(&format!("Fetch the {}", source.label().to_lowercase()), move |ui, context| {
        let Some(setup) = context.setup else { return true };
        let announcement = wish.announcement(context.study(), setup, &context.online.network);
        match &announcement {
            Ok(text) => drop(ui.label(format!("For the area around the grid, {text}. The host then knows which part of the world you work on."))),
            Err(problem) => widgets::problem_ui(ui, problem),
        }
        let host = address_ui(ui, context, source);
        widgets::hint(ui, &format!("{}.", source.credit()));
        let verdict = super::verdict(ui, &format!("Download from {host}"), announcement.is_ok());
        if verdict == Some(true) {
            context.send(Command::Fetch(wish));
        }
        verdict.is_some()
    });
}

/// All addresses, and the cache.
pub fn settings(context: &mut Context) {
    context.open_dialog("Network", |ui, context| {
        ui.label("Isophon asks no server until you tell it to. It honours the proxy that HTTPS_PROXY names.");
        for source in Source::ALL {
            address_ui(ui, context, source);
        }
        let mut network = context.online.network.clone();
        let mut form = Form::default();
        let mut cache_mb = network.settings.cache_mb as f64;
        form.number(ui, "Cache of at most", "MB", &mut cache_mb);
        form.number(ui, "Give up after", "s", &mut network.settings.timeout_s);
        network.settings.cache_mb = cache_mb as u64;
        commit(ui, &mut form, context, network.clone());
        match super::buttons(ui, [(0, "Empty the cache"), (1, "Take the usual settings"), (2, "Download the airports anew"), (3, "Close")]) {
            Some(0) => context.send(Command::EmptyCache),
            Some(1) => {
                network.settings = Default::default();
                context.send(Command::SetNetwork(network));
            }
            Some(2) => context.send(Command::DownloadAirports),
            other => return other.is_some(),
        }
        false
    });
}
