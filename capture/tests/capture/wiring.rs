//! Finding the channels.

use ht162x_capture::{Found, PinChoice};

use crate::{assert_refused, forms, play};

const FRAMES: [&str; 4] = [
    "100 001010010",
    "100 000000010",
    "100 000000110",
    "101 000000 1111 0101",
];

fn csv(names: &str, samples: &[u8]) -> String {
    let rows = forms::rows(samples, names.split(',').count(), ",", |n| n.to_string());
    format!("Time[us],{names}\n{rows}")
}

#[test]
fn unnamed_channels_are_told_by_their_traffic() {
    for [cs, wr, data] in [[0, 1, 2], [2, 0, 1], [4, 2, 0], [1, 4, 2]] {
        // Channel 3 is an unrelated clock, and 5 is an RD that falls for good.
        let samples: Vec<_> = (forms::traffic(&FRAMES).into_iter().enumerate())
            .map(|(n, s)| {
                let others = u8::from(n % 14 < 7) << 3 | u8::from(n < 4) << 5;
                (s & 1) << cs | (s >> 1 & 1) << wr | (s >> 2) << data | others
            })
            .collect();
        let played = play("ht1621", csv("D0,D1,D2,D3,D4,D5", &samples), "").unwrap();
        assert_eq!(played.pins(), format!("CS=D{cs},WR=D{wr},DATA=D{data}"));
        assert_eq!(played.wiring.connections()[0].found, Found::FromTraffic);
    }
}

#[test]
fn an_unnamed_rd_is_found_by_its_pulses() {
    let mut samples: Vec<_> = forms::traffic(&["100 000000010", "110 000101"])
        .iter()
        .map(|s| s | 8)
        .collect();
    let end = samples.len() - 5;
    samples.splice(end..end, [6, 14].repeat(4));
    let played = play("ht1621", csv("A,B,C,D", &samples), "").unwrap();
    assert_eq!(played.pins(), "CS=A,WR=B,RD=D,DATA=C");
}

#[test]
fn two_chips_on_one_bus_are_ambiguous() {
    let one = forms::traffic(&FRAMES);
    let first = one.iter().map(|s| s | 8);
    let samples: Vec<_> = first
        .chain(one.iter().map(|s| s << 3 & 8 | s | 1))
        .collect();
    let both = csv("A,B,C,D", &samples);
    assert_refused(
        play("ht1621", &both, ""),
        "--pins cs=A,wr=B,data=C or --pins cs=D,wr=B,data=C",
    );
    assert_eq!(
        play("ht1621", &both, "cs=d").unwrap().pins(),
        "CS=D,WR=B,DATA=C"
    );
}

#[test]
fn other_traffic_lists_the_channels() {
    let other = csv("A,B,C", &forms::traffic(&["00000011 00000000"; 4]));
    assert_refused(
        play("ht1621", &other, ""),
        "The channels are A, B, C; name them",
    );
    assert_refused(
        play("ht1621", &other, "cs=Q"),
        "names \"Q\", but the channels are A, B, C",
    );
    assert_refused(play("ht1621", &other, "cs=A,wr=A"), "on two pins");
    assert_refused(play("ht1621", &other, "rs=A"), "pins are CS, WR");
    assert_refused(play("ht163a", &other, ""), "too few channels");
    assert_refused(
        play("ht1621", csv("CS,CS,WR,DATA", &[0]), ""),
        "--pins cs=@0",
    );
}

#[test]
fn the_channels_present_tell_the_bus_width() {
    let wired = |names: &str, pins| {
        let levels = ",0".repeat(names.split(',').count());
        play("hd44780", format!("Time,{names}\n0{levels}\n"), pins).unwrap()
    };
    assert!(
        !wired("RS,R/W,EN,db0,db1,db2,db3,db4,db5,db6,db7", "")
            .wiring
            .is_four_bit()
    );
    assert!(wired("RS,E,D2,D3,D4,D5,D6,D7", "").wiring.is_four_bit());
    let probes = wired(
        "D0,D1,D2,D3,D4,D5,D6,D7",
        "rs=D7,e=D6,d4=D5,d5=D4,d6=D3,d7=D2",
    );
    assert_eq!(probes.pins(), "RS=D7,E=D6,DB4=D5,DB5=D4,DB6=D3,DB7=D2");
    assert!(
        !wired("RS,RW,E,D4,D5,D6,D7", "rw=none")
            .pins()
            .contains("RW")
    );
}

#[test]
fn a_malformed_choice_says_why() {
    for (text, cause) in [
        ("cs", "PIN=CHANNEL"),
        ("foo=1", "names no pin"),
        ("cs=1,CS=2", "second"),
    ] {
        assert!(
            text.parse::<PinChoice>()
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
}
