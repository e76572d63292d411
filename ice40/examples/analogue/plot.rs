//! The manual's picture of what ngspice finds on the glass.

use ht162x_ice40::Parts;
use ht162x_rtl::Design;
use ht162x_tb::Simulator;

use crate::harness::circuit::Driver;
use crate::harness::pins::{Mode, Recording};
use crate::harness::{Result, resolution, simulate};

const WIDTH: usize = 270;
const VOLT: f64 = 14.0;

/// A column for each design: one frame of a COM, a SEG and the lit pixel between them.
pub(crate) fn svg(designs: &[Design]) -> Result<String> {
    let mut body = String::new();
    for (column, design) in designs.iter().enumerate() {
        let parts = Parts::new(design).ok_or("no parts")?;
        let mode = Mode::all(design).pop().ok_or("no mode")?;
        let recording = Recording::new(&Simulator::generated(design)?, mode)?;
        let (_, frame) = simulate(
            design,
            &parts,
            Driver::all(design.drive)[0],
            &recording,
            resolution(design.drive),
        )?;
        let left = 90 + column * (WIDTH + 30);
        let title = format!(
            "{}, {}, 1/{} bias",
            design.chip.title(),
            design.drive,
            mode.bias
        );
        let time = format!("one frame, {:.1} ms", 1e3 * frame[frame.len() - 1][0]);
        body += &(text(left, 22.0, &title) + &text(left, 405.0, &time));
        for (name, zero, weights) in [
            ("COM0", 110.0, [1.0, 0.0]),
            ("SEG", 205.0, [0.0, 1.0]),
            ("Pixel", 305.0, [1.0, -1.0]),
        ] {
            let lowest = if name == "Pixel" { -1 } else { 0 };
            for volts in (lowest..=1).map(|n| 5 * n) {
                let y = zero - VOLT * f64::from(volts);
                body += &format!("<path d='M{left} {y}h{WIDTH}' stroke='#ccc'/>\n");
                if column == 0 {
                    body += &text(56, y + 4.0, &format!("{volts} V"));
                }
            }
            if column == 0 {
                body += &text(8, zero - 30.0, name);
            }
            // Each stretch is drawn from its lowest to its highest voltage, which keeps the ripple.
            let mut points = String::new();
            let stretches = frame.chunks(frame.len().div_ceil(WIDTH));
            let pitch = WIDTH as f64 / stretches.len() as f64;
            for (n, stretch) in stretches.enumerate() {
                let ys = || {
                    stretch
                        .iter()
                        .map(|[_, com, seg]| zero - VOLT * (weights[0] * com + weights[1] * seg))
                };
                let (top, bottom) = (ys().fold(f64::MAX, f64::min), ys().fold(0.0, f64::max));
                let x = left as f64 + pitch * n as f64;
                points += &format!("{x:.1},{top:.1} {x:.1},{bottom:.1} ");
            }
            body += &format!(
                "<polyline points='{points}' fill='none' stroke='#14508c' stroke-linejoin='round'/>\n"
            );
        }
    }
    Ok(format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='420' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n",
        80 + designs.len() * (WIDTH + 30)
    ))
}

fn text(x: usize, y: f64, words: &str) -> String {
    format!("<text x='{x}' y='{y}'>{words}</text>\n")
}
