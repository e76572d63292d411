//! The placed design's delays, from nextpnr's SDF, as a graph of `cell/PORT` nodes.

use std::collections::BTreeMap;

use crate::Error;

/// Arrival times in nanoseconds, by node.
pub(crate) type Arrivals<'a> = BTreeMap<&'a str, Span>;

/// The quickest and the slowest path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub(crate) early: f64,
    pub(crate) late: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Delays {
    /// Wires and logic.
    arcs: BTreeMap<String, Vec<(String, f64)>>,
    /// From a register's clock to its outputs.
    pub(crate) launches: BTreeMap<String, Vec<(String, f64)>>,
    pub(crate) checks: Vec<Check>,
}

/// The setup and hold of a register's input.
#[derive(Debug)]
pub(crate) struct Check {
    pub(crate) data: String,
    pub(crate) clock: String,
    pub(crate) rising: bool,
    pub(crate) setup: f64,
    pub(crate) hold: f64,
}

impl Delays {
    /// nextpnr writes one entry to a line, in picoseconds.
    pub(crate) fn parse(sdf: &str) -> Result<Delays, Error> {
        let unexpected = |what: &str| Error::Tool(format!("cannot read nextpnr's SDF: {what}"));
        if !sdf.contains("(TIMESCALE 1ps)") {
            return Err(unexpected("it is not in picoseconds"));
        }
        let (mut delays, mut cell) = (Delays::default(), String::new());
        for line in sdf.lines() {
            let plain = line.replace('\\', "").replace(['(', ')'], " ");
            let words: Vec<_> = plain.split_whitespace().collect();
            let read = delays.entry(&words, &mut cell);
            read.ok_or_else(|| unexpected(line.trim()))?;
        }
        Ok(delays)
    }

    fn entry(&mut self, words: &[&str], cell: &mut String) -> Option<()> {
        let ns = |triple: &str| Some(triple.rsplit(':').next()?.parse::<f64>().ok()? / 1e3);
        let node = |port| format!("{cell}/{port}");
        match *words {
            ["INSTANCE", name] => *cell = name.to_owned(),
            ["INTERCONNECT", from, to, rise, fall] => {
                let arc = (to.to_owned(), ns(rise)?.max(ns(fall)?));
                self.arcs.entry(from.to_owned()).or_default().push(arc);
            }
            ["IOPATH", from, to, rise, fall] => {
                let arcs = match from.ends_with("CLK") {
                    true => &mut self.launches,
                    false => &mut self.arcs,
                };
                let arc = (node(to), ns(rise)?.max(ns(fall)?));
                arcs.entry(node(from)).or_default().push(arc);
            }
            ["SETUPHOLD", _, data, edge, clock, setup, hold] => self.checks.push(Check {
                data: node(data),
                clock: node(clock),
                rising: edge == "posedge",
                setup: ns(setup)?,
                hold: ns(hold)?,
            }),
            ["INTERCONNECT" | "IOPATH" | "SETUPHOLD", ..] => return None,
            _ => {}
        }
        Some(())
    }

    /// When a change at `starts` reaches each node, through wires and logic but through no register.
    /// The graph has no loop, for nextpnr refuses one.
    pub(crate) fn arrivals<'a>(
        &'a self,
        starts: impl IntoIterator<Item = (&'a str, f64)>,
    ) -> Arrivals<'a> {
        let mut reached = Arrivals::new();
        let mut open: Vec<_> = starts.into_iter().collect();
        while let Some((node, time)) = open.pop() {
            let span = reached.entry(node).or_insert(Span {
                early: f64::INFINITY,
                late: f64::NEG_INFINITY,
            });
            if time < span.early || time > span.late {
                (span.early, span.late) = (span.early.min(time), span.late.max(time));
                let arcs = self.arcs.get(node).into_iter().flatten();
                open.extend(arcs.map(|(to, delay)| (to.as_str(), time + delay)));
            }
        }
        reached
    }

    /// The node of that name, if anything leaves it.
    pub(crate) fn source(&self, node: &str) -> Option<&str> {
        self.arcs.get_key_value(node).map(|(node, _)| node.as_str())
    }
}
