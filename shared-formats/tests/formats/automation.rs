use shared_formats::automation;

use crate::support::*;

pub const TABLE: &str = "time,id,value\n0,mode,Café\n1.5,mix,-6dB\n";

fn points(bytes: &[u8]) -> Vec<String> {
    let points =
        automation::read(bytes).unwrap_or_else(|e| panic!("{}: {e}", bytes.escape_ascii()));
    points.iter().map(|point| format!("{} {} {}", point.time_s, point.id, point.value)).collect()
}

#[test]
fn a_table_loads_however_it_was_typed_or_saved() {
    for text in [
        TABLE,
        "0,mode,Café\n1.5,mix,-6dB\n",
        "0;mode;Café\n1,5;mix;-6dB\n",
        "0\tmode\tCafé\n1,5\tmix\t'-6dB\n",
        "0 | mode | Café\n1.5 | mix | -6dB\n",
        "sep=;\nZeit;Parameter;Wert\n0;mode;Café\n1,500;mix;-6dB\n",
        "\"0\", \"mode\", \"Café\"\n\"1,5\", \"MIX\", \"-6dB\"\n",
        "Verse sweep,,\n,,\nTime (s),Parameter,Value\n0,mode,Café\n,,\n1.5,mix,-6dB\n\n",
        "2024 mix notes\ntime,id,value\n0,mode,Café\ntime,id,value\n1.5,mix,-6dB\n",
        "value,id,time (ms),comment\nCafé,mode,0,\"soft, warm\"\n-6dB,mix,1500,\n",
        "time,id,value\n[ms],-,-\n0,mode,Café\n1500,mix,-6dB\n",
        ",0,mode,Café,\n,1.5,mix,-6dB,\n",
        "# it's \"new\n1500ms, mix, -6dB # duck\n0 s, mode, Café\n",
    ] {
        for bytes in saved_forms(text) {
            assert_eq!(points(&bytes), ["0 mode Café", "1.5 mix -6dB"], "{text}");
        }
    }
}

#[test]
fn points_of_one_time_keep_their_order_and_lines() {
    let found = automation::read(b"time,id,value\n\n2,b,1\n# remark\n1,c,2\n1,a,3\n").unwrap();
    let found: Vec<_> = found.iter().map(|point| (point.line, point.id.as_str())).collect();
    assert_eq!(found, [(5, "c"), (6, "a"), (3, "b")]);
}

#[test]
fn values_stay_as_written_with_their_unit() {
    assert_eq!(
        points(b"time;id;value;unit\n1.200,5;decay;2,5;s\n0;root;C#4"),
        ["0 root C#4", "1200.5 decay 2,5 s"]
    );
}

#[test]
fn a_doubtful_row_is_refused_with_its_line() {
    for (rows, cause) in [
        (
            "1,5,mix,20",
            "line 3: \"5\" is not a parameter id; put a number with a decimal comma in quotes",
        ),
        ("1,decay,2,5", "line 3: \"5\" is one cell too many"),
        ("\"1,200\",mix,2", "line 3: the time \"1,200\" can be read in two ways"),
        ("soon,mix,2", "line 3: \"soon\" is not a time"),
        ("#REF!,mix,2", "line 3: \"#REF!\" is not a time"),
        ("NaN,mix,2", "line 3: \"NaN\" is not a time"),
        ("-1,mix,2", "line 3: the time \"-1\" lies before the start"),
        ("1,mix", "line 3: the value is missing"),
        ("1,микс,2", "line 3: \"микс\" is not a parameter id"),
        ("1,mix,\"2\n2,mix,3", "line 3: a quote is not closed"),
    ] {
        assert_refused(
            automation::read(format!("time,id,value\n0.5,mix,1\n{rows}\n").as_bytes()),
            cause,
        );
    }
}

#[test]
fn a_file_with_no_points_is_refused_by_name() {
    for (file, cause) in [
        (&b"time (beats),id,value\n1,mix,2"[..], "in seconds"),
        (b"time,id,value\n", "no rows"),
        (b"PK\x03\x04\x14\0\x06\0", "office document"),
        (b"\r\n", "empty"),
    ] {
        assert_refused(automation::read(file), cause);
    }
}
