//! `schematic.svg`: one COM and one SEG, from the FPGA to the glass.

use ht162x_rtl::Design;

use crate::parts::{Network, Parts, value};

const COM_Y: i32 = 140;
const SEG_Y: i32 = 300;
/// Where the networks begin, and where the glass does.
const NETWORK_X: i32 = 480;
const GLASS_X: i32 = 780;

#[derive(Default)]
struct Sheet {
    lines: String,
    words: String,
}

impl Sheet {
    fn path(&mut self, path: &str) {
        self.lines += &format!("<path d='{path}'/>\n");
    }

    fn text(&mut self, x: i32, y: i32, anchor: &str, words: &str) {
        self.words += &format!("<text x='{x}' y='{y}' text-anchor='{anchor}'>{words}</text>\n");
    }

    fn block(&mut self, x: i32, width: i32, name: &str) {
        self.path(&format!("M{x} 90h{width}v260h-{width}z"));
        self.text(x + width / 2, 82, "middle", name);
    }

    fn junction(&mut self, x: i32, y: i32) {
        self.words += &format!("<circle cx='{x}' cy='{y}' r='3'/>\n");
    }

    fn ground(&mut self, x: i32, y: i32) {
        self.path(&format!("M{} {y}h24m-20 5h16m-12 5h8", x - 12));
    }

    /// From `from` to the glass.
    fn network(&mut self, from: i32, y: i32, network: Network) {
        let (x, tap) = (NETWORK_X + 40, NETWORK_X + 160);
        match network {
            Network::Wire => self.path(&format!("M{from} {y}H{GLASS_X}")),
            Network::Filter { ohms, farads } => {
                self.path(&format!("M{from} {y}H{x}m0 -9h50v18h-50zm50 9H{GLASS_X}"));
                self.text(x + 25, y - 16, "middle", &value(ohms, "Ω"));
                self.junction(tap, y);
                self.path(&format!("M{tap} {y}v30m-14 0h28m-28 8h28m-14 0v24"));
                self.text(tap + 22, y + 39, "start", &value(farads, "F"));
                self.ground(tap, y + 62);
            }
            Network::Divider { ohms } => {
                self.path(&format!("M{from} {y}H{GLASS_X}"));
                self.junction(x, y);
                for sign in [-1, 1] {
                    let (lead, body) = (16 * sign, 44 * sign);
                    self.path(&format!(
                        "M{x} {y}v{lead}m-9 0h18v{body}h-18zm9 {body}v{lead}"
                    ));
                    self.text(x + 18, y + 38 * sign + 5, "start", &value(ohms, "Ω"));
                }
                self.path(&format!("M{} {}h24", x - 12, y - 76));
                self.text(x + 18, y - 72, "start", "3.3 V");
                self.ground(x, y + 76);
            }
        }
    }

    /// One chain, between the FPGA's right edge at 110 and the networks.
    fn shift_registers(&mut self) {
        self.block(220, 200, "74HC595, two to a chain");
        let inputs = [
            ("SR_DATAn", "SER (14)"),
            ("SR_CLOCK", "SRCLK (11)"),
            ("SR_LATCH", "RCLK (12)"),
            ("SR_OE_N", "/OE (13)"),
        ];
        for (y, (signal, pin)) in (140..).step_by(40).zip(inputs) {
            self.path(&format!("M110 {y}H220"));
            self.text(118, y - 6, "start", signal);
            self.text(226, y + 5, "start", pin);
        }
        self.text(226, 112, "start", "VCC (16), /SRCLR (10)");
        self.path("M220 107H190V52m-12 0h24");
        self.text(190, 44, "middle", "VLCD");
        self.text(226, 305, "start", "GND (8)");
        self.path("M220 300H190v30");
        self.ground(190, 330);
        self.text(320, 340, "middle", "QH' (9)");
        self.path("M320 350v26h24");
        self.text(350, 381, "start", "first of a chain: to the second's SER");
        for y in [COM_Y, SEG_Y] {
            self.text(414, y + 5, "end", "QA to QH");
        }
    }
}

pub(crate) fn svg(design: &Design, parts: &Parts) -> String {
    let mut sheet = Sheet::default();
    let from = if parts.shift_registers > 0 {
        sheet.block(20, 90, "FPGA");
        sheet.shift_registers();
        420
    } else {
        sheet.block(20, 280, "FPGA");
        sheet.text(294, COM_Y + 5, "end", "a COM pin");
        sheet.text(294, SEG_Y + 5, "end", "a SEG pin");
        300
    };
    sheet.network(from, COM_Y, parts.com);
    sheet.network(from, SEG_Y, parts.seg);
    sheet.block(GLASS_X, 140, "Glass");
    let (coms, segs) = (design.chip.coms, design.kept_segs().len());
    sheet.text(
        GLASS_X + 6,
        COM_Y + 5,
        "start",
        &format!("each of {coms} COMs"),
    );
    sheet.text(
        GLASS_X + 6,
        SEG_Y + 5,
        "start",
        &format!("each of {segs} SEGs"),
    );
    let title = format!("{} with the {} drive", design.chip.title(), design.drive);
    sheet.text(920, 28, "end", &title);
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='940' height='400' viewBox='0 0 940 400'>\n\
         <rect width='940' height='400' fill='white'/>\n\
         <g fill='none' stroke='black' stroke-width='1.5'>\n{}</g>\n\
         <g font-family='sans-serif' font-size='14'>\n{}</g>\n</svg>\n",
        sheet.lines, sheet.words
    )
}
