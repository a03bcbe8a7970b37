//! Chooses the service that the base map comes from.

use super::path::{self, Wanted};
use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::Problem;
use crate::net::host_of;
use crate::study::{Edit, Locale, TileService};
use crate::workflow::import::Role;
use crate::workflow::scene::LayerKind;
use crate::workspace::Command;

/// Opens the dialog.
pub fn open(context: &mut Context) {
    let own = context
        .airport()
        .and_then(|airport| airport.locale.base_map.clone());
    let mut service = own.or(Some(TileService::KNOWN[0].service()));
    context.open_dialog("Base map", move |ui, context| {
        let Some(airport) = context.workspace.airport() else { return true };
        let mut form = Form::default();
        let mut options: Vec<_> = TileService::KNOWN.iter().map(|known| (Some(known.service()), known.label)).collect();
        let other = service.clone().filter(|_| options.iter().all(|(known, _)| *known != service));
        let blank = TileService { address: "https://".to_owned(), credit: String::new() };
        options.extend([(other.or(Some(blank)), "Another address"), (None, "None")]);
        form.choice(ui, "Service", &mut service, options);
        if let Some(service) = &mut service {
            form.text(ui, "Address", &mut service.address);
            form.text(ui, "Credit", &mut service.credit);
            widgets::hint(ui, "Only the tiles in view are asked for, and kept for a week. The credit stands on every map. Mind the service's terms.");
        }
        form.commit(ui.ctx(), || Ok(()));
        let host = service.as_ref().map(|own| match airport.placement {
            Some(_) => own.check().and_then(|()| host_of(&own.address)),
            None => Err(Problem::error("the airport has no place on earth: give the ARP its coordinates first")),
        });
        if let Some(Err(problem)) = &host {
            widgets::problem_ui(ui, problem);
        }
        if ui.link("Or take an MBTiles file or a picture, which work offline…").clicked() {
            path::pick(context, Wanted::Import(Role::BaseMap));
            return true;
        }
        let accept = match &host {
            Some(Ok(host)) => format!("Load from {host}"),
            _ => "Apply".to_owned(),
        };
        let verdict = super::verdict(ui, &accept, !matches!(host, Some(Err(_))));
        if verdict == Some(true) {
            if let Some((service, host)) = service.as_mut().zip(host.and_then(Result::ok)) {
                if service.credit.is_empty() {
                    service.credit = format!("Base map: {host}");
                }
                context.send(Command::AllowHost(host));
            }
            context.edit(Edit::SetLocale(airport.id, Locale { base_map: service.clone(), ..airport.locale.clone() }));
            context.show_layer(&LayerKind::Tiles, true);
        }
        verdict.is_some()
    });
}
