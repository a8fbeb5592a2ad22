//! A plugin under test, and the settings that it is tested in.

use shared_formats::dx7;
use shared_plugin::host::Product;
use shared_plugin::param::Domain;
use shared_plugin::{Descriptor, Patch, library};

use crate::fixtures::{FAULT, Fault};
use crate::sounds::{dying_noise, wav};
use crate::{Host, Stereo, Take};

#[derive(Clone, Copy)]
pub struct Subject {
    pub descriptor: &'static Descriptor,
    pub(crate) clap_id: &'static str,
    pub(crate) vst3_id: [u8; 16],
    pub(crate) fault: Fault,
    /// Words that its busy sound has as well.
    pub(crate) busy_words: &'static str,
}

impl Subject {
    pub fn of<P: Product>() -> Self {
        Self {
            descriptor: P::descriptor(),
            clap_id: P::CLAP_ID,
            vst3_id: P::VST3_ID,
            fault: Fault::None,
            busy_words: "",
        }
    }

    pub fn all() -> Vec<Self> {
        macro_rules! subjects {
            ($($id:ident: $product:ty,)*) => { vec![$(Subject::of::<$product>()),*] };
        }
        catalog::with_plugins!(subjects)
    }

    pub fn named(id: &str) -> Self {
        Self::all().into_iter().find(|subject| subject.descriptor.identity.id == id).unwrap()
    }

    /// A fixture's engine takes its fault from the thread that builds it.
    pub(crate) fn create<T>(&self, create: impl FnOnce() -> T) -> T {
        FAULT.set(self.fault);
        create()
    }

    pub fn is_effect(&self) -> bool {
        self.descriptor.identity.kind.is_effect()
    }

    /// The choice that most changes what it is.
    pub fn mode(&self) -> shared_plugin::param::ParamId {
        ["source", "model", "mode", "voice_mode"]
            .into_iter()
            .find_map(|id| self.descriptor.find(id).ok())
            .unwrap()
    }

    /// Init, and then words as the command takes them.
    pub fn patch(&self, words: &str) -> Patch {
        let mut patch = Patch::new(self.descriptor);
        for word in words.split_whitespace() {
            let (key, value) = word.split_once('=').unwrap();
            patch.apply(key, value).unwrap();
        }
        patch
    }

    /// For holding a plugin to the laws around another of its modes.
    pub fn busy_with(self, busy_words: &'static str) -> Self {
        Self { busy_words, ..self }
    }

    /// Whether what comes out is a copy of what goes in, however changed.
    pub fn passes_its_input(&self) -> bool {
        !["vocoder", "granular"].contains(&self.descriptor.identity.id)
    }

    /// Whether the user has asked for a sound that never ends.
    pub fn sustains(&self, patch: &Patch) -> bool {
        let is_set = |id| self.descriptor.find(id).is_ok_and(|id| patch.values[id] != 0.0);
        is_set("freeze")
            || self.descriptor.identity.id == "granular"
                && !is_set("trigger")
                && (is_set("source") || is_set("feedback"))
    }

    /// Whether the sound is made of the sidechain, and so is silent without one.
    pub fn needs_sidechain(&self, patch: &Patch) -> bool {
        let choice = self.descriptor.sidechain_choice.filter(|_| !self.passes_its_input());
        choice.is_some_and(|[id, name]| {
            let id = self.descriptor.find(id).unwrap();
            self.descriptor.param(id).parse(name) == Ok(patch.values[id])
        })
    }

    /// A steady, dark sound in which as many parameters as possible are heard.
    pub fn busy(&self) -> Patch {
        let words = match self.descriptor.identity.id {
            "fm" => {
                "op2_out=40 op3_out=30 op4_out=20 op5_out=20 op6_out=20 op2_ratio=2 op3_ratio=3 op5_fixed=on op5_frequency=90 \
                 pm_2_1=0.8 pm_3_2=0.5 pm_6_6=0.4 pm_6_5=0.3 am_4_3=40 ring_5_4=30 op4_shaper=30 op4_shaper_drive=80 \
                 op1_tremolo=50 op2_tremolo=50 lfo_tremolo=30 lfo_vibrato=10 unison=2 op3_high_slope=-3 op2_low_slope=-3"
            }
            "chorus" => "feedback=40 tone=8k crossover=30 width=80 stereo_phase=120 mix=60",
            "compressor" => {
                "threshold=-30 lookahead=2 hold=5 link=70 key_low_cut=20 key_high_cut=9k makeup=3 drive=14 mix=80"
            }
            "reverb" => "decay=0.6 predelay=3 low_cut=20 high_cut=12k ducking=3 width=80 mix=60",
            "vocoder" => {
                "bands=12 chord=fifth shape=30 breath=10 formant=1 sibilance=30 spread=30 velocity=50 mix=90"
            }
            "panner" => {
                "mode=binaural azimuth=40 elevation=15 distance=1.5 motion=swing rate=4 spread=10 room=30 time_difference=0.3 mono_bass=60 lfe=-6"
            }
            "granular" => {
                "source=sine pitch=-24 pitch_scatter=2 size=30ms density=90 skew=-30 attack=3ms size_scatter=0.3 level_scatter=2 mix=80"
            }
            "wavetable" => {
                "osc1_table=sine osc1_position=30 osc1_unison=2 osc2_table=sine osc2_level=40 osc2_pitch=12 osc2_warp=bend osc2_warp_amount=10 \
 sub=20 filter=lowpass cutoff=700 drive=10 key_track=30 route1_source=breath route1_depth=10 \
 route2_source=pressure route2_depth=10 route3_source=timbre route3_depth=10 route4_source=lfo_1 route4_depth=8 \
 route5_source=env_2 route5_depth=8 route6_source=macro_1 route6_depth=10"
            }
            "waveguide" => {
                "force=10 brightness=15 decay=8 pickup=20 vibrato_depth=5 vibrato_delay=0 spread=20 tension=80 feedback=20 anchor=10"
            }
            "effect" => "mix=70",
            _ => "",
        };
        let mut patch = self.patch(&format!("{words} {}", self.busy_words));
        patch.label.name = "busy".into();
        patch
    }

    /// The busy sound, alone and with each value of each switch and choice.
    pub fn modes(&self) -> Vec<Patch> {
        let mut modes = vec![self.busy()];
        for (id, param) in self
            .descriptor
            .params()
            .filter(|(_, param)| matches!(param.domain, Domain::Switch | Domain::Choice(_)))
        {
            // Of the lines of a matrix, and of other long lists that come again, the first stands for all.
            let first = self.descriptor.params().find(|(_, other)| other.domain == param.domain);
            if param.limits().1 > 15.0 && first.is_some_and(|(first, _)| first != id) {
                continue;
            }
            for value in (0..=param.limits().1 as u8)
                .map(f32::from)
                .filter(|&value| value != self.busy().values[id])
            {
                let mut mode = modes[0].clone();
                mode.values.set(id, value);
                mode.label.name = format!("{}={}", param.id, param.show(value));
                modes.push(mode);
            }
        }
        modes
    }

    /// Init comes first.
    pub fn presets(&self) -> Vec<Patch> {
        let load = |listed: &library::Listed| {
            let mut patch = Patch::new(self.descriptor);
            patch
                .load_preset(&listed.read().unwrap())
                .unwrap_or_else(|error| panic!("{}: {error}", listed.label.name));
            patch
        };
        library::factory(self.descriptor).iter().map(load).collect()
    }

    /// Every factory preset and every mode.
    pub fn patches(&self) -> Vec<Patch> {
        [self.presets(), self.modes()].concat()
    }

    /// A main file that the plugin should load, and that changes its sound.
    pub fn ordinary_file(&self) -> Option<Vec<u8>> {
        self.short_file(0.4)
    }

    /// The same, with noise of this length where noise will do.
    pub fn short_file(&self, seconds: f64) -> Option<Vec<u8>> {
        self.descriptor.main_file?;
        Some(match self.descriptor.identity.id {
            "fm" => {
                let mut voice = dx7::Voice::default();
                voice.operators[1].output_level = 80;
                dx7::write_bank(&[voice])
            }
            "reverb" | "granular" | "wavetable" => {
                wav(&[1, 2].map(|seed| dying_noise(seconds, seed)), 44_100)
            }
            "waveguide" => wav(&crate::phrases::plucks(0.3).input, 48_000),
            "panner" => b"70 0\n-20 0\n".to_vec(),
            _ => b"0.5".to_vec(),
        })
    }

    /// What a new instance makes of a take.
    pub fn render(&self, patch: &Patch, take: &Take) -> Stereo {
        Host::with(self, patch).play(take)
    }
}
