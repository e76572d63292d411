//! The FuseSoC core file for a generated Verilog file.

use std::path::Path;

use anyhow::{Context, Result};
use ht162x_rtl::Design;

/// The text of the file `core`, which names the file `verilog`. Both folders must exist.
pub(crate) fn core_file(design: &Design, core: &Path, verilog: &Path) -> Result<String> {
    let folder = |file: &Path| Path::new(".").join(file).parent()?.canonicalize().ok();
    // FuseSoC gives $, ?, spaces and brackets meanings of their own, and has no way to quote them.
    let plain = |name: &String| {
        name.chars()
            .all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c))
    };
    let relative = || {
        Some(
            folder(verilog)?
                .strip_prefix(folder(core)?)
                .ok()?
                .join(verilog.file_name()?)
                .to_str()?
                .to_owned(),
        )
    };
    let file = relative().filter(plain).context(
        "FuseSoC needs the Verilog in the core file's folder or below it, with only letters, digits and ._- in its \
         name; change -o or --core",
    )?;
    let (module, title, version) = (
        &design.module,
        design.chip.title(),
        env!("CARGO_PKG_VERSION"),
    );
    Ok(format!(
        "CAPI=2:
name: \"ht162x:lcd:{module}:{version}\"
description: \"{title} LCD controller, generated with {flags}\"

filesets:
  rtl:
    files: [\"{file}\"]
    file_type: verilogSource-2005

targets:
  default:
    filesets: [rtl]
  lint:
    filesets: [rtl]
    toplevel: \"{module}\"
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [\"-Wall\"]
",
        flags = design.flags(),
    ))
}
