//! The clock edges of block RAM, which the tools get wrong on some dies.
//!
//! A RAM is two tiles. Each has one of its clocks, and a NegClk bit that inverts that clock. The
//! read clock is in the upper tile on the 1K die and in the lower tile on all others. nextpnr 0.4
//! swaps the two bits on the 8K die (YosysHQ/nextpnr pull request 1128), so that its bitstream
//! would write on the wrong edge. icebox_vlog of early 2023 swaps them on the 5K die.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::Error;
use crate::device::Device;

/// nextpnr's `--write`.
#[derive(Deserialize)]
struct Placed {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    parameters: BTreeMap<String, String>,
    attributes: BTreeMap<String, String>,
}

/// Where the NegClk bits of the RAM at `x`, `y` are in an .asc file: that for reading, then that
/// for writing. Each is the first bit of its tile.
fn bits(device: &Device, asc: &str, [x, y]: [&str; 2]) -> Option<[usize; 2]> {
    let after = |heading: String| Some(asc.find(&heading)? + heading.len());
    let lower = after(format!(".ramb_tile {x} {y}\n"))?;
    let upper = after(format!(".ramt_tile {x} {}\n", y.parse::<u32>().ok()? + 1))?;
    Some(match device.die {
        "1k" => [upper, lower],
        _ => [lower, upper],
    })
}

/// Sets the bits as the placed netlist asks, whatever nextpnr made of them.
pub(crate) fn mend_asc(device: &Device, asc: &mut String, placed: &[u8]) -> Result<(), Error> {
    let unexpected = |cause: &str| Error::Tool(format!("cannot read nextpnr's netlist: {cause}"));
    let placed: Placed = serde_json::from_slice(placed).map_err(|e| unexpected(&e.to_string()))?;
    let cells = placed.modules.values().flat_map(|module| &module.cells);
    for (name, cell) in cells.filter(|(_, cell)| cell.kind == "ICESTORM_RAM") {
        mend_cell(device, asc, cell).ok_or_else(|| unexpected(name))?;
    }
    Ok(())
}

fn mend_cell(device: &Device, asc: &mut String, cell: &Cell) -> Option<()> {
    let place = cell.attributes.get("NEXTPNR_BEL")?;
    let (x, y) = place
        .strip_prefix('X')?
        .strip_suffix("/ram")?
        .split_once("/Y")?;
    for (at, edge) in bits(device, asc, [x, y])?
        .into_iter()
        .zip(["NEG_CLK_R", "NEG_CLK_W"])
    {
        let falling = cell.parameters.get(edge)?.contains('1');
        asc.replace_range(at..=at, if falling { "1" } else { "0" });
    }
    Some(())
}

/// Gives each RAM of icebox_vlog's netlist the edges that the bits say. Only the 5K die needs it;
/// on the others icebox_vlog stays an independent check on [`mend_asc`].
pub(crate) fn mend_netlist(device: &Device, asc: &str, netlist: String) -> Result<String, Error> {
    const RAM: &str = "SB_RAM40_4K";
    if device.die != "5k" {
        return Ok(netlist);
    }
    let mend = |cell: &str| {
        let (place, _) = cell.split_once(") ram40_")?.1.split_once(' ')?;
        let falling = bits(device, asc, place.split_once('_')?.into())?;
        let [read, write] = falling.map(|at| asc[at..].starts_with('1'));
        let (mut kind, mut rest) = (RAM.to_owned(), cell[cell.find(' ')?..].to_owned());
        for (falling, port) in [(read, 'R'), (write, 'W')] {
            let [plain, inverted] = ["", "N"].map(|n| format!(".{port}CLK{n}("));
            rest = rest.replace(&inverted, &plain);
            if falling {
                kind += &format!("N{port}");
                rest = rest.replace(&plain, &inverted);
            }
        }
        Some(kind + &rest)
    };
    let mut pieces = netlist.split(RAM);
    let start = pieces.next().map(str::to_owned);
    let mended: Option<String> = [start].into_iter().chain(pieces.map(mend)).collect();
    mended.ok_or_else(|| Error::Tool("cannot find a block RAM in icebox_vlog's output".into()))
}
