//! The words of a chain, as stages.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use shared_formats::automation;
use shared_plugin::param::{ParamId, Values};
use shared_plugin::{Descriptor, Error, Patch};

use crate::{read, warn};

/// One stage as the user asked for it.
pub(super) struct Plan {
    pub(super) patch: Patch,
    /// One bit for each MIDI channel that plays.
    pub(super) channels: u16,
    pub(super) automation: Vec<(f64, ParamId, f32)>,
    pub(super) sidechain: Option<PathBuf>,
    pub(super) notes: Option<PathBuf>,
    /// The parameters that words have set.
    typed: Vec<ParamId>,
}

pub(super) fn parse(words: &[String], plugins: &[&'static Descriptor]) -> Result<Vec<Plan>> {
    let mut plans: Vec<Plan> = Vec::new();
    for word in words {
        if let Some((key, value)) = word.split_once('=') {
            let Some(plan) = plans.last_mut() else {
                bail!("\"{word}\" needs a plugin's id before it; see `antinode list`")
            };
            plan.apply(key, value).context(plan.patch.descriptor().identity.id)?;
        } else if let Some(plugin) =
            plugins.iter().find(|plugin| plugin.identity.id.eq_ignore_ascii_case(word))
        {
            plans.push(Plan {
                patch: Patch::new(plugin),
                channels: u16::MAX,
                automation: Vec::new(),
                sidechain: None,
                notes: None,
                typed: Vec::new(),
            });
        } else if plans.last().is_some_and(|plan| plan.patch.descriptor().find(word).is_ok()) {
            bail!("\"{word}\" needs a value, with no spaces round the sign: {word}=VALUE");
        } else {
            bail!(Error::unknown("plugin", word, plugins.iter().map(|plugin| plugin.identity.id)));
        }
    }
    plans.iter().for_each(Plan::note_missing_inputs);
    Ok(plans)
}

impl Plan {
    fn apply(&mut self, key: &str, value: &str) -> Result<()> {
        let identity = self.patch.descriptor().identity;
        ensure!(!value.is_empty(), "{key}= has no value");
        match key.to_ascii_lowercase().as_str() {
            "sidechain" if !identity.kind.has_sidechain() => {
                bail!("{} has no sidechain", identity.name)
            }
            "notes" | "channel" if !identity.kind.takes_notes() => {
                bail!("{} takes no notes", identity.name)
            }
            "sidechain" => {
                self.sidechain = Some(value.into());
                if let Some([id, choice]) = self.patch.descriptor().sidechain_choice {
                    self.apply(id, choice)?;
                }
            }
            "notes" => self.notes = Some(value.into()),
            "channel" => self.channels = channels(value).with_context(|| {
                format!(
                    "channel: \"{value}\" is not a list of channels from 1 to 16, such as 1-9,11"
                )
            })?,
            "automation" => self.read_automation(Path::new(value))?,
            key => {
                let before = self.patch.values.clone();
                self.patch.apply(key, value)?;
                self.note_lost_words(key, &before);
                if let ("file", Some(content)) = (key, self.patch.content()) {
                    warn(value, content.warnings());
                }
            }
        }
        Ok(())
    }

    /// A preset or a voice replaces the whole sound, which is easy to forget.
    fn note_lost_words(&mut self, key: &str, before: &Values) {
        let plugin = self.patch.descriptor();
        if let Ok(id) = plugin.find(key) {
            return self.typed.push(id);
        }
        for id in self.typed.extract_if(.., |id| before[*id] != self.patch.values[*id]) {
            warn(
                plugin.identity.id,
                &[format!("{key}= replaces {}=, which should come after it", plugin.param(id).id)],
            );
        }
    }

    fn note_missing_inputs(&self) {
        let plugin = self.patch.descriptor();
        let files = plugin.file_choices.iter().filter(|_| self.patch.content().is_none());
        let keys = plugin.sidechain_choice.iter().filter(|_| self.sidechain.is_none());
        for ([id, choice], word) in
            files.map(|of| (of, "file")).chain(keys.map(|of| (of, "sidechain")))
        {
            let is_chosen = |id| plugin.param(id).parse(choice) == Ok(self.patch.values[id]);
            if plugin.find(id).is_ok_and(is_chosen) {
                warn(plugin.identity.id, &[format!("{id} is {choice}, but no {word}= is given")]);
            }
        }
    }

    fn read_automation(&mut self, path: &Path) -> Result<()> {
        let plugin = self.patch.descriptor();
        for point in read(path, automation::read)? {
            let change = plugin
                .find(&point.id)
                .and_then(|id| Ok((point.time_s, id, plugin.param(id).parse(&point.value)?)));
            self.automation
                .push(change.with_context(|| format!("{}: line {}", path.display(), point.line))?);
        }
        Ok(())
    }
}

fn channels(list: &str) -> Option<u16> {
    if list.eq_ignore_ascii_case("all") {
        return Some(u16::MAX);
    }
    let number =
        |text: &str| text.trim().parse::<u32>().ok().filter(|number| (1..=16).contains(number));
    list.split(',').try_fold(0, |bits, part| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let (first, last) = (number(first)?, number(last)?);
        (first <= last)
            .then(|| (first..=last).fold(bits, |bits, channel| bits | 1 << (channel - 1)))
    })
}
