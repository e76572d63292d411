//! Value change dumps (IEEE 1364, section 18).
//!
//! The `vcd` crate allocates for each value and bounds no token, so this reader is our own.

use std::collections::HashMap;
use std::fs::File;

use crate::error::{Fault, Result, fail, quote};
use crate::number::{self, Decimal};
use crate::source::{Channel, Source, Timeline, check_channel_count};
use crate::text::{self, Lines};

/// Wider vectors are no bus pins, and make no channels.
const WIDEST: u64 = 64;
/// Of a declaration's text, or of all the scopes around a signal; the rest is dropped.
const NAME_BYTES: usize = 1024;

#[derive(Default)]
pub(crate) struct Vcd {
    channels: Vec<Channel>,
    /// For each channel, its signal and the bit of that signal.
    bits: Vec<(usize, usize)>,
    signals: Codes,
    femtoseconds: i128,
    rate: Option<f64>,
    /// The line, and the words of it, that the header ends with.
    body: (u64, usize),
}

/// Whether a file that starts with `head` is a VCD.
pub(crate) fn recognise(head: &[u8]) -> bool {
    let keywords = [
        "$date",
        "$version",
        "$comment",
        "$timescale",
        "$scope",
        "$var",
    ];
    head.split(|&b| b == b'\n' || b == b'\r').any(|line| {
        let line = line.trim_ascii_start();
        keywords
            .iter()
            .any(|word| line.starts_with(word.as_bytes()))
    })
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    // sigrok-cli prints this line into whatever it is writing.
    let line = if line.starts_with(b"META ") {
        &[]
    } else {
        line
    };
    line.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

impl Vcd {
    pub(crate) fn open(file: File) -> Result<Self> {
        let mut vcd = Vcd::default();
        let mut scopes = Vec::new();
        let mut command: Vec<String> = Vec::new();
        Lines::scan(file, |lines| {
            for number in 1.. {
                let Some(line) = lines.next()? else { break };
                if line.starts_with(b"META ") {
                    vcd.rate = number::stated_rate(&text::string(line));
                }
                for (index, word) in words(line).enumerate() {
                    if word != b"$end" {
                        if command.len() < 64 && (word[0] == b'$' || !command.is_empty()) {
                            command.push(text::string(&word[..word.len().min(NAME_BYTES)]));
                        }
                    } else if command.first().is_some_and(|c| c == "$enddefinitions") {
                        vcd.body = (number, index + 1);
                        return vcd.check_header();
                    } else {
                        vcd.declare(&std::mem::take(&mut command), &mut scopes)?;
                    }
                }
            }
            fail!("the VCD ends before $enddefinitions, so it is cut off; export it again")
        })?;
        Ok(vcd)
    }

    fn check_header(&self) -> Result<()> {
        if self.femtoseconds == 0 {
            fail!("the VCD has no time unit; add a line such as `$timescale 1 ns $end` at its top");
        }
        Ok(())
    }

    fn declare(&mut self, command: &[String], scopes: &mut Vec<String>) -> Result<()> {
        let Some((keyword, arguments)) = command.split_first() else {
            return Ok(());
        };
        match (keyword.as_str(), arguments) {
            ("$timescale", _) => {
                let scale = arguments.concat();
                self.femtoseconds = Decimal::parse(scale.as_bytes())
                    .and_then(|(count, unit)| Some(count.scaled(number::time_unit(unit)? + 3)))
                    .filter(|scale| (1..=10_i128.pow(18)).contains(scale))
                    .ok_or_else(|| {
                        Fault::new(format!("$timescale {scale:?} is not a time such as 1 ns"))
                    })?;
            }
            ("$comment", [first, .., at, count, unit]) if first == "Acquisition" && at == "at" => {
                self.rate = self.rate.or(number::rate(&format!("{count} {unit}")));
            }
            ("$scope", _) => {
                if scopes.len() > NAME_BYTES {
                    fail!("scopes are nested more than {NAME_BYTES} deep; export it again");
                }
                let outer = scopes.last().map_or("", String::as_str);
                let inner = arguments.last().filter(|_| outer.len() < NAME_BYTES);
                scopes.push(inner.map_or(outer.to_owned(), |name| format!("{outer}{name}.")));
            }
            ("$upscope", _) => drop(scopes.pop()),
            ("$var", [kind, width, code, name @ ..]) if !name.is_empty() => {
                let Some(width) = number::integer(width.as_bytes()) else {
                    fail!("the width of this $var is {width:?}, not a number; export it again");
                };
                let signal = self.signals.insert(code.as_bytes());
                if width <= WIDEST && !["real", "string", "event", "parameter"].contains(&&**kind) {
                    let name: String = name.join(" ").chars().take(NAME_BYTES).collect();
                    for (bit, name) in bit_names(&name, width).into_iter().enumerate() {
                        let scope = scopes.last().cloned().unwrap_or_default();
                        self.channels.push(Channel { name, scope });
                        self.bits.push((signal, bit));
                    }
                }
                check_channel_count(self.channels.len().max(self.signals.count))?;
            }
            ("$var", _) => {
                fail!("a $var needs a type, a width, a code and a name; export it again")
            }
            _ => {}
        }
        Ok(())
    }
}

/// The names of a signal's bits, the last in a value first: `db [7:4]` starts with `db[4]`.
fn bit_names(name: &str, width: u64) -> Vec<String> {
    let range = name.strip_suffix(']').and_then(|name| {
        let (base, range) = name.rsplit_once('[')?;
        let (left, right) = range.split_once(':').unwrap_or((range, range));
        let (left, right) = (left.parse::<i32>().ok()?, right.parse::<i32>().ok()?);
        Some((base.trim_end(), right, if left < right { -1 } else { 1 }))
    });
    if range.is_none() && width == 1 {
        return vec![name.to_owned()];
    }
    let (base, first, step) = range.unwrap_or((name, 0, 1));
    (0..width as i64)
        .map(|bit| format!("{base}[{}]", i64::from(first) + step * bit))
        .collect()
}

/// Numbers the identifier codes. Most are one character, and those need no hashing.
#[derive(Default)]
struct Codes {
    short: Vec<Option<usize>>,
    long: HashMap<Vec<u8>, usize>,
    count: usize,
}

impl Codes {
    fn get(&self, code: &[u8]) -> Option<usize> {
        match code {
            [byte] => *self.short.get(usize::from(*byte))?,
            _ => self.long.get(code).copied(),
        }
    }

    fn insert(&mut self, code: &[u8]) -> usize {
        self.get(code).unwrap_or_else(|| {
            self.short.resize(256, None);
            match code {
                [byte] => self.short[usize::from(*byte)] = Some(self.count),
                _ => drop(self.long.insert(code.to_vec(), self.count)),
            }
            self.count += 1;
            self.count - 1
        })
    }
}

/// Whatever is not driven low reads as 1. The letters beyond x and z are VHDL's.
fn level(digit: u8) -> Option<bool> {
    match digit {
        b'0' | b'l' | b'L' => Some(false),
        b'1' | b'x' | b'X' | b'z' | b'Z' | b'h' | b'H' | b'u' | b'U' | b'w' | b'W' | b'-' => {
            Some(true)
        }
        _ => None,
    }
}

/// What the next word of the body is.
#[derive(Clone, Copy, PartialEq)]
enum Expect {
    Change,
    /// The code for a value whose low 64 bits are these.
    Code(u64),
    CommentEnd,
}

struct Body<'a> {
    vcd: &'a Vcd,
    /// For each signal, its chosen bits and their places in a sample.
    taps: Vec<Vec<(usize, usize)>>,
    expect: Expect,
    time: Option<u64>,
    levels: u64,
    has_values: bool,
}

impl Body<'_> {
    fn word(&mut self, word: &[u8], timeline: &mut Timeline) -> Result<()> {
        let damaged = || {
            Fault::new(format!(
                "{} is neither a time nor a value change; the file is damaged or cut off, so \
                 export it again",
                quote(word)
            ))
        };
        match (self.expect, word[0], &word[1..]) {
            (Expect::CommentEnd, b'$', b"end") => self.expect = Expect::Change,
            (Expect::CommentEnd, ..) => {}
            (Expect::Code(value), ..) => self.change(word, value)?,
            (_, b'#', digits) => {
                let time = number::integer(digits).ok_or_else(damaged)?;
                if self.time.is_some_and(|before| before != time) {
                    timeline.set(self.levels);
                }
                self.time = Some(time);
                timeline.advance((i128::from(time) * self.vcd.femtoseconds + 500) / 1000)?;
            }
            (_, b'$', b"comment") => self.expect = Expect::CommentEnd,
            (_, b'$', b"dumpvars" | b"dumpall" | b"dumpon" | b"dumpoff" | b"end") => {}
            (_, b'b' | b'B', digits @ [first, ..]) => {
                // A short value is extended with 0, unless it starts undriven.
                let fill = if *first != b'1' && level(*first) == Some(true) {
                    !0
                } else {
                    0
                };
                let shift = |value: u64, &digit| Some(value << 1 | u64::from(level(digit)?));
                self.expect =
                    Expect::Code(digits.iter().try_fold(fill, shift).ok_or_else(damaged)?);
            }
            (_, b'r' | b'R' | b's' | b'S', _) => self.expect = Expect::Code(0),
            (_, digit, code) => {
                let value = level(digit).ok_or_else(damaged)?.into();
                match code {
                    [] => self.expect = Expect::Code(value),
                    _ => self.change(code, value)?,
                }
            }
        }
        Ok(())
    }

    fn change(&mut self, code: &[u8], value: u64) -> Result<()> {
        let Some(signal) = self.vcd.signals.get(code) else {
            fail!(
                "no $var declares the code {}; the file is damaged, so export it again",
                quote(code)
            );
        };
        for &(bit, place) in &self.taps[signal] {
            self.levels = self.levels & !(1 << place) | (value >> bit & 1) << place;
        }
        // Values ahead of the first time are those of time 0.
        self.time.get_or_insert(0);
        (self.expect, self.has_values) = (Expect::Change, true);
        Ok(())
    }
}

impl Source for Vcd {
    fn format(&self) -> &'static str {
        "VCD"
    }

    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn rate(&self) -> Option<f64> {
        self.rate
    }

    fn read(&self, file: File, chosen: &[usize], timeline: &mut Timeline) -> Result<()> {
        let mut body = Body {
            vcd: self,
            taps: vec![Vec::new(); self.signals.count],
            expect: Expect::Change,
            time: None,
            levels: !0,
            has_values: false,
        };
        for (place, &channel) in chosen.iter().enumerate() {
            let (signal, bit) = self.bits[channel];
            body.taps[signal].push((bit, place));
        }
        Lines::scan(file, |lines| {
            let (first_line, mut skip) = self.body;
            for _ in 1..first_line {
                lines.next()?;
            }
            while let Some(line) = lines.next()? {
                for word in words(line).skip(std::mem::take(&mut skip)) {
                    body.word(word, timeline)?;
                }
                if timeline.done {
                    return Ok(());
                }
            }
            if body.expect != Expect::Change {
                fail!("the VCD is cut off in the middle of an entry; export it again");
            }
            if !body.has_values {
                fail!("the VCD has a header but no samples; export it again");
            }
            timeline.set(body.levels);
            Ok(())
        })
    }
}
