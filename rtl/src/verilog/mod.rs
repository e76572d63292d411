//! Writes a rust-hdl design as one Verilog module.
//!
//! rust-hdl's own writer keeps every block and every branch, gives literals 32 bits, and puts all
//! logic, clocks too, in `always @(*)` blocks, which may never run in a simulator whose inputs are
//! set at time 0. This one reads the same syntax trees. It folds the facts of the chip, keeps only
//! what reaches a port, and writes continuous assignments of exact width.

mod names;
mod netlist;
mod node;

use std::collections::{HashMap, HashSet};

use rust_hdl_core::prelude::{Block, Verilog};

pub(crate) use self::names::is_identifier;
use self::netlist::{Netlist, Scope, join};
use self::node::{Node, flat};
use crate::Port;
use crate::ports::Wired;

const PROLOGUE: &str = "\
// An input that gets its first value at time 0 goes from X to 0 or 1. That is no clock edge.
`ifdef __ICARUS__
`define AFTER_TIME_0 if ($realtime > 0)
`else
`define AFTER_TIME_0
`endif

// The file's name is the user's choice.
/* verilator lint_off DECLFILENAME */
";
const EPILOGUE: &str = "/* verilator lint_on DECLFILENAME */\n`undef AFTER_TIME_0\n";

/// The text of the module, or `None` if a signal inside it has the name asked for.
pub(crate) fn module(name: &str, top: &dyn Block, ports: &[Wired]) -> Option<String> {
    let mut netlist = Netlist::new(top);
    for input in netlist.scopes[0].signals.clone() {
        let signal = &netlist.signals[&input];
        if signal.driver.is_none() && !ports.iter().any(|wired| wired.port.name == input) {
            netlist.tie(&input, Node::constant(0, signal.width));
        }
    }
    let mut writer = Writer {
        netlist,
        read: HashMap::new(),
    };
    let mut outputs = vec!["\n// Outputs".to_owned()];
    for Wired { port, signals, .. } in ports.iter().filter(|wired| !wired.port.input) {
        let value = Node::concat(
            signals
                .iter()
                .map(|path| writer.netlist.read(path))
                .collect(),
        );
        writer.keep(&value);
        outputs.push(format!(
            "assign {} = {};",
            port.name,
            value.sized(port.width)
        ));
    }

    let mut names: HashSet<String> = ports
        .iter()
        .filter(|wired| !wired.port.input)
        .map(|wired| wired.port.name.to_owned())
        .collect();
    assert!(
        writer.read.keys().all(|path| names.insert(flat(path))),
        "two signals share a name"
    );
    if names.contains(name) {
        return None;
    }

    let declare = |&Wired { port, .. }: &Wired| {
        let direction = if port.input { "input " } else { "output" };
        format!("    {direction} wire {}{}", port_range(port), port.name)
    };
    let ports = ports.iter().map(declare).collect::<Vec<_>>().join(",\n");
    let body = [
        writer.declarations(),
        writer.logic(),
        outputs,
        writer.unused(),
    ]
    .concat()
    .join("\n");
    let body: String = body.lines().map(indent).collect();
    Some(format!(
        "{PROLOGUE}module {name} (\n{ports}\n);\n{body}endmodule\n{EPILOGUE}"
    ))
}

/// `sr_data` is a vector even when there is one chain.
pub(crate) fn port_range(port: Port) -> String {
    if port.width == 1 && matches!(port.name, "sr_data" | "seg") {
        "[0:0] ".to_owned()
    } else {
        range(port.width)
    }
}

fn range(width: usize) -> String {
    if width == 1 {
        String::new()
    } else {
        format!("[{}:0] ", width - 1)
    }
}

/// Indents one line, and folds it at spaces if it is long.
fn indent(line: &str) -> String {
    let mut text = String::from("    ");
    let mut start = 0;
    for word in line.split_inclusive(' ') {
        if text.len() - start + word.len() > 120 {
            start = text.trim_end().len();
            text.truncate(start);
            text += "\n        ";
        }
        text += word;
    }
    text.trim_end().to_owned() + "\n"
}

struct Writer {
    netlist: Netlist,
    /// The signals that reach a port, and which of their bits do.
    read: HashMap<String, u128>,
}

impl Writer {
    /// Marks all that `node` depends on.
    fn keep(&mut self, node: &Node) {
        let mut found = Vec::new();
        node.reads(&mut |path, offset, width| {
            if !self.read.contains_key(path) {
                found.push(path.to_owned());
            }
            *self.read.entry(path.to_owned()).or_default() |=
                (u128::MAX >> (128 - width)) << offset;
        });
        for path in found {
            let signal = &self.netlist.signals[&path];
            if let Some(value) = signal.value.clone() {
                self.keep(&value);
            } else if let Some(leaf) = signal.driver {
                for port in self.netlist.scopes[leaf]
                    .signals
                    .clone()
                    .iter()
                    .filter(|port| **port != path)
                {
                    let source = self.netlist.read(port);
                    self.keep(&source);
                }
            }
        }
    }

    /// The kept signals, in the order of the source.
    fn kept<'a>(&'a self, scope: &'a Scope) -> impl Iterator<Item = &'a String> {
        scope
            .signals
            .iter()
            .filter(|path| self.read.contains_key(*path))
    }

    fn all_kept(&self) -> impl Iterator<Item = &String> {
        self.netlist
            .scopes
            .iter()
            .flat_map(|scope| self.kept(scope))
    }

    fn declarations(&self) -> Vec<String> {
        let inner = self
            .all_kept()
            .map(|path| (path, &self.netlist.signals[path]))
            .filter(|(_, signal)| signal.driver.is_some());
        inner
            .map(|(path, signal)| {
                let kind = if signal.value.is_some() {
                    "wire"
                } else {
                    "reg "
                };
                format!("{kind} {}{};", range(signal.width), flat(path))
            })
            .collect()
    }

    fn logic(&self) -> Vec<String> {
        let (mut lines, mut section) = (Vec::new(), "");
        for scope in self
            .netlist
            .scopes
            .iter()
            .filter(|scope| self.kept(scope).next().is_some())
        {
            let block = scope.path.split('$').next().unwrap_or_default();
            if block != section {
                section = block;
                lines.push(format!("\n// Block: {block}"));
            }
            for path in self.kept(scope) {
                if let Some(value) = &self.netlist.signals[path].value {
                    lines.push(format!("assign {} = {value};", flat(path)));
                }
            }
            if let Verilog::Custom(text) = &*scope.code {
                lines.push(self.leaf(scope, text));
            }
        }
        lines
    }

    /// A leaf's text, with its ports and its `mem` names replaced by their names in the module.
    fn leaf(&self, scope: &Scope, text: &str) -> String {
        let in_word = |c: u8| c.is_ascii_alphanumeric() || b"_'".contains(&c);
        let words = text
            .as_bytes()
            .chunk_by(|&a, &b| in_word(a) == in_word(b))
            .map(String::from_utf8_lossy);
        words
            .map(|word| {
                let path = join(&scope.path, &word);
                match self.netlist.signals.get(&path).map(|signal| &signal.value) {
                    Some(Some(alias)) if alias.is_wiring() => alias.to_string(),
                    Some(_) => flat(&path),
                    None if word.starts_with("mem") => flat(&path),
                    None => word.into_owned(),
                }
            })
            .collect()
    }

    /// Names the bits that nothing reads in the way that lint tools recognise.
    fn unused(&self) -> Vec<String> {
        let mut bits = Vec::new();
        for path in self.all_kept() {
            let (width, read) = (self.netlist.signals[path].width, self.read[path]);
            let unread: Vec<_> = (0..width).filter(|bit| read >> bit & 1 == 0).collect();
            let runs = unread.chunk_by(|a, b| a + 1 == *b);
            bits.extend(
                runs.map(|run| Node::wire(path, width).slice(run[0], run.len()).to_string()),
            );
        }
        vec![format!(
            "\n// Bits that this design has no use for\nwire unused = &{{{}}};",
            [vec!["1'b0".to_owned()], bits].concat().join(", ")
        )]
    }
}
