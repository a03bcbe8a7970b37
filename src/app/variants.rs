//! Keeps the present state as a variant, from a menu or a panel.

use super::context::Context;
use crate::study::{Edit, Study};
use crate::workspace::{Choice, Command};

/// `wanted`, or that with a number after it if a variant has the name.
pub fn free_name(study: &Study, wanted: &str) -> String {
    crate::base::free_name(wanted, |name| study.variant(name).is_ok())
}

/// Maps the present state minus a variant.
pub fn show_change_from(context: &mut Context, name: &str) {
    context.send(Command::ShowOnMap(Choice::Present));
    context.send(Command::CompareWith(Choice::Variant(name.to_owned())));
    context.send(Command::Compare(crate::workspace::Mode::Difference));
}

/// With `pin`, it becomes the baseline.
pub fn keep(context: &mut Context, name: &str, pin: bool) {
    let name = free_name(context.study(), name);
    let mut edits = vec![Edit::KeepVariant(name.clone())];
    if pin {
        edits.push(Edit::Pin(Some(name.clone())));
    }
    if context.edit(Edit::Several(edits)) && pin {
        context.tell(format!(
            "“{name}” is the baseline now. Go on editing: the inspector counts the change against it."
        ));
        if context.maps.is_comparing() {
            context.send(Command::CompareWith(Choice::Variant(name)));
        }
    }
}
