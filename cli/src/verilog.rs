//! `ht162x verilog`.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use crate::Outcome;
use crate::design::DesignArgs;
use crate::output::{Pending, print, print_json};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    design: DesignArgs,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Outcome> {
    let design = args.design.design()?;
    let text = design.verilog()?;
    if let Some(path) = &args.output {
        Pending::new(path)?.write(text.as_bytes())?;
    }
    if json {
        let ports: Vec<_> = design
            .ports()
            .iter()
            .map(|port| json!({"name": port.name, "width": port.width, "input": port.input}))
            .collect();
        let files: Vec<_> = args
            .output
            .iter()
            .map(|path| path.to_string_lossy())
            .collect();
        let inline = args.output.is_none().then_some(&text);
        print_json(
            &json!({"chip": design.chip.name, "module": design.module, "ports": ports, "files": files, "verilog": inline}),
        )?;
    } else if args.output.is_none() {
        print(&text)?;
    }
    Ok(Outcome::Success)
}
