//! Shell completions and man pages, made from the definitions of the arguments.

use std::path::Path;

use anyhow::{Context, Result};
use clap::CommandFactory;
use clap_complete::Shell;

use crate::output::print;
use crate::{Cli, Outcome};

pub(crate) fn completions(shell: Shell) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "ht162x", &mut script);
    print(&String::from_utf8(script)?)?;
    Ok(Outcome::Success)
}

pub(crate) fn man_pages(folder: &Path) -> Result<Outcome> {
    clap_mangen::generate_to(Cli::command(), folder).with_context(|| {
        format!(
            "cannot write into {}; give a folder that exists",
            folder.display()
        )
    })?;
    Ok(Outcome::Success)
}
