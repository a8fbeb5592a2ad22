//! Each law's test fails, and for the right reason, on a plugin that breaks it.

use rig::fixtures::{Fault, effect, synth};
use rig::laws::*;
use rig::measure::{between, peak};
use rig::{Host, RATE_HZ, Take};
use shared_plugin::Descriptor;
use shared_plugin::param::{Param, ParamList};

#[track_caller]
fn fails(verdict: Verdict, reason: &str) {
    let how = verdict.expect_err("the fault went unnoticed");
    assert!(how.contains(reason), "{how}");
}

#[test]
fn faults_of_time_are_found() {
    fails(time::sample_accurate(&synth(Fault::PlaysNotesLate)), "a note on frame");
    fails(time::block_size_is_inaudible(&effect(Fault::CountsBlocks)), "differ by");
    fails(time::sample_rate_is_inaudible(&synth(Fault::IgnoresTheRate)), "the bands differ");
    fails(clicks::no_clicks(&effect(Fault::StepsItsGain)), "to gain=0 % clicks");
    fails(time::latency_and_tail_are_true(&effect(Fault::HidesLatency)), "are reported");
    fails(time::latency_and_tail_are_true(&effect(Fault::HidesTail)), "are reported");
}

#[test]
fn faults_of_notes_are_found() {
    fails(notes::no_note_sticks_or_is_lost(&synth(Fault::MissesNoteOffs)), "after a note-off");
    fails(keyboard::plays_as_keyboards_expect(&synth(Fault::IgnoresBend)), "with bend");
}

#[test]
fn faults_of_safety_are_found() {
    fails(safety::real_time(&effect(Fault::Allocates)), "allocated");
    if cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        fails(safety::real_time(&effect(Fault::CallsTheSystem)), "called the system");
    }
    fails(safety::bounded(&effect(Fault::RingsForEver)), "does not decay");
    fails(safety::the_host_survives(&effect(Fault::SharesState)), "another instance");
    fails(sequences::any_sequence_keeps_the_laws(&effect(Fault::CountsBlocks)), "block sizes");
    fails(safety::layouts(&effect(Fault::NeedsTwoSides)), "equal sides");
}

#[test]
fn faults_of_state_and_files_are_found() {
    fails(state::state_restores_the_sound(&effect(Fault::IgnoresItsFile)), "not heard");
    let folder = tempfile::tempdir().unwrap();
    fails(files::ordinary_files_load(&effect(Fault::RefusesFiles), folder.path()), "no extension");
    fails(
        files::a_bad_file_gets_a_message(&effect(Fault::TakesAnyFile), folder.path()),
        "loading empty",
    );

    let mut list = ParamList::default();
    list.group("Group", "", "");
    list.add(
        "shape",
        "Shape",
        Param::choice(&["Saw Up", "saw-up"], 0),
        "Two names that read alike.",
    );
    let descriptor =
        Descriptor::new(synth(Fault::None).descriptor.identity, list, |_, _| unreachable!());
    fails(state::parameters_are_well_formed(&descriptor), "does not read back");
}

#[test]
fn a_panic_silences_the_plugin_and_spares_the_host() {
    let mut host = Host::new(&effect(Fault::Panics));
    let take = Take::new(0.3).tone(0.0, 0.3, 300.0, 0.2);
    let sound = host.play(&take);
    assert!(peak(between(&sound[0], 0.0, 0.1)) > 0.1);
    assert_eq!(peak(between(&sound[0], 0.11, 0.3)), 0.0);
    host.activate(RATE_HZ).reset();
    assert_eq!(host.play(&take), sound);
}
