use super::output;
use crate::base::{Result, ensure};
use crate::workflow::anp::{self, AnpLibrary};
use std::path::PathBuf;

/// The types of an ANP database, with their profiles and stage lengths
#[derive(clap::Args)]
#[command(after_help = format!("{}\n\nExample:\n  isophon types --anp archive_anp_v2.3.zip airbus", anp::WHERE_TO_GET))]
pub struct Arguments {
    /// Only the types that have all these words, or that fly for this designator
    words: Vec<String>,
    /// EASA's zip, a folder, or `generic` for the made-up types. Repeat it to add later releases
    #[arg(long, value_name = "PATH", required = true)]
    anp: Vec<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let library = AnpLibrary::open(&self.anp)?;
        output::tell_all(&library.warnings());
        let mut found = library.search(&self.words.join(" "), &[]);
        ensure!(
            !found.is_empty(),
            "no type in {} has these words",
            library.name()
        );
        if let Some(remark) = found[0].remark() {
            output::inform(remark);
            let proxy = found[0].anp.id.clone();
            found.retain(|own| own.designator.is_some() || own.anp.id != proxy);
        }
        output::table(&anp::types_table(&found))
    }
}
