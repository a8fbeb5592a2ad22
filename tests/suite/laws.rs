//! Every law, for every plugin in the catalog and for the healthy fixtures.

use rig::fixtures::{self, Fault};
use rig::laws::*;

macro_rules! keeps {
    ($subject:expr) => {
        keeps!($subject,
            time::sample_accurate, time::block_size_is_inaudible, time::sample_rate_is_inaudible,
            clicks::no_clicks, time::latency_and_tail_are_true, notes::no_note_sticks_or_is_lost,
            keyboard::plays_as_keyboards_expect, safety::real_time, safety::bounded,
            safety::the_host_survives, safety::layouts, state::state_restores_the_sound,
            state::values_read_back, sequences::any_sequence_keeps_the_laws;
            files::ordinary_files_load, files::a_bad_file_gets_a_message
        );
    };
    ($subject:expr, $($group:ident::$law:ident),*; $($file_group:ident::$file_law:ident),*) => {
        use super::*;
        $(#[test]
        fn $law() {
            check($group::$law(&$subject));
        })*
        $(#[test]
        fn $file_law() {
            check($file_group::$file_law(&$subject, tempfile::tempdir().unwrap().path()));
        })*
    };
}

fn check(verdict: Verdict) {
    verdict.unwrap_or_else(|how| panic!("{how}"));
}

macro_rules! each_keeps {
    ($($id:ident: $product:ty,)*) => { $(mod $id { keeps!(rig::Subject::of::<$product>()); })* };
}
catalog::with_plugins!(each_keeps);

mod fixture_synth {
    keeps!(fixtures::synth(Fault::None));
}

mod fixture_effect {
    keeps!(fixtures::effect(Fault::None));
}
