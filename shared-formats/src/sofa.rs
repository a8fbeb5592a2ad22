//! Head-related impulse responses in SOFA (AES69). `sofar` reads the HDF5, and the meaning is checked here.

use std::panic::catch_unwind;

use shared_dsp::engine::panner::{Head, Measurement, Point};
use sofar::hdf::{DataObject, ParsedHdf, parse_with_children};

use crate::error::quoted;
use crate::{Error, signature};

/// The largest file.
pub const LIMIT_BYTES: u64 = 128 << 20;
const MOST_DIRECTIONS: usize = 20_000;
/// What comes later is the room's, and not the head's.
const MOST_S: f32 = 0.05;

/// The measurements at one distance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Responses {
    /// For each measurement: ahead, to the left and up, as the listener has it.
    pub directions: Vec<[f64; 3]>,
    /// For each measurement, the left ear's response and then the right one's.
    pub samples: Vec<f32>,
    /// For each measurement, how much later each response starts.
    pub delays_s: Vec<[f32; 2]>,
    /// The length of one response.
    pub frames: usize,
    /// Their sample rate.
    pub rate_hz: f32,
    /// What was left out.
    pub warnings: Vec<String>,
}

/// Whether it starts as a SOFA file does.
pub fn is_sofa(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x89HDF")
}

fn attribute<'a>(object: &'a DataObject, name: &str) -> &'a str {
    let found = object.parsed_attributes.iter().find(|attribute| attribute.name == name);
    found
        .and_then(|attribute| attribute.value.as_deref())
        .unwrap_or_default()
        .trim_end_matches('\0')
}

fn numbers(object: &DataObject, data: &[u8]) -> impl Iterator<Item = f64> {
    let class = object.dt.class_and_version & 15;
    data.chunks_exact((object.dt.size as usize).max(1)).map_while(move |bytes| {
        Some(match (class, bytes.len()) {
            (1, 8) => f64::from_le_bytes(bytes.try_into().ok()?),
            (1, 4) => f32::from_le_bytes(bytes.try_into().ok()?).into(),
            (0, 8) => i64::from_le_bytes(bytes.try_into().ok()?) as f64,
            (0, 4) => i32::from_le_bytes(bytes.try_into().ok()?).into(),
            _ => return None,
        })
    })
}

/// The library takes every compressed chunk for one whose bytes were shuffled. This undoes what it then
/// does, for a variable in one chunk: it does not tell the chunks' shape.
fn never_shuffled(data: &[u8], size: usize) -> Vec<u8> {
    let count = data.len() / size;
    (0..count * size).map(|byte| data[byte % count * size + byte / count]).collect()
}

/// HDF5 states a chunk's shape as 32-bit sizes, followed by that of a number.
fn has_one_chunk(object: &DataObject, bytes: &[u8]) -> bool {
    let sizes = object.ds.dimension_size.iter().map(|&size| size as u32).chain([object.dt.size]);
    let shape: Vec<_> = sizes.flat_map(u32::to_le_bytes).collect();
    bytes.windows(shape.len()).any(|window| window == shape)
}

struct File<'a> {
    bytes: &'a [u8],
    parsed: ParsedHdf<'a>,
}

fn variable(file: &File, name: &str) -> Result<(DataObject, Vec<f32>), Error> {
    let object =
        file.parsed.get_child(name).ok_or_else(|| Error::new(format!("it has no {name}")))?;
    let unread = || {
        Error::new(format!(
            "its {name} is damaged, or stored in a way that cannot be read; saving it again as netCDF-4 may help"
        ))
    };
    let mut object = object.map_err(|_| unread())?;
    let mut data = std::mem::take(&mut object.data);
    // Bytes in the wrong order make numbers that no measurement has.
    let absurd = |data: &[u8]| {
        numbers(&object, data).filter(|&x| x != 0.0 && !(1e-30..1e9).contains(&x.abs())).count()
    };
    let mut is_jumbled = false;
    if let count @ 1.. = absurd(&data) {
        let other = never_shuffled(&data, (object.dt.size as usize).max(1));
        if absurd(&other) < count {
            (data, is_jumbled) = (other, !has_one_chunk(&object, file.bytes));
        }
    }
    let numbers: Vec<_> = numbers(&object, &data).map(|number| number as f32).collect();
    if is_jumbled || numbers.iter().any(|number| number.is_nan() || number.abs() > 1e9) {
        return Err(Error::new(format!(
            "its {name} has values that are missing, or is compressed in a way that cannot be read"
        )));
    }
    if numbers.is_empty() { Err(unread()) } else { Ok((object, numbers)) }
}

/// `otherwise` says whether they are spherical where the file does not.
fn points(file: &File, name: &str, otherwise: bool) -> Result<Vec<[f64; 3]>, Error> {
    let (object, numbers) = variable(file, name)?;
    let kind = attribute(&object, "Type").to_lowercase();
    let is_spherical = kind.starts_with("spherical") || kind.is_empty() && otherwise;
    let point = |numbers: &[f32; 3]| {
        let [first, second, third] = numbers.map(f64::from);
        let ((y, x), (z, level)) = (first.to_radians().sin_cos(), second.to_radians().sin_cos());
        if is_spherical {
            [x * level, y * level, z].map(|part| part * third.max(1e-3))
        } else {
            [first, second, third]
        }
    };
    Ok(numbers.as_chunks().0.iter().map(point).collect())
}

fn check_kind(root: &DataObject) -> Result<(), Error> {
    let (kind, data) = (attribute(root, "SOFAConventions"), attribute(root, "DataType"));
    if attribute(root, "Conventions") != "SOFA" {
        return Err(Error::new("this is an HDF5 file, but not a SOFA file"));
    }
    if ["BRIR", "SRIR", "DRIR", "Headphone"].iter().any(|word| kind.contains(word)) {
        return Err(Error::new(format!(
            "it is of the kind {}, which holds rooms or headphones; a head's is SimpleFreeFieldHRIR",
            quoted(kind)
        )));
    }
    if data != "FIR" {
        return Err(Error::new(format!(
            "its data are of the type {}, and only impulse responses (FIR) can be read",
            quoted(data)
        )));
    }
    Ok(())
}

/// Of several distances, the one with the most directions is taken.
pub fn read(bytes: &[u8]) -> Result<Responses, Error> {
    if !is_sofa(bytes) {
        return Err(signature::wrong_kind(bytes, "a SOFA file"));
    }
    // The library asserts on some damaged files.
    let unread = || {
        Error::new(
            "its HDF5 structure is cut short, damaged, or of a form that cannot be read; saving it again as netCDF-4 may help",
        )
    };
    catch_unwind(|| {
        read_parsed(&File { bytes, parsed: parse_with_children(bytes).map_err(|_| unread())? })
    })
    .map_err(|_| unread())?
}

fn read_parsed(file: &File) -> Result<Responses, Error> {
    check_kind(&file.parsed.root)?;
    let (shape, all) = variable(file, "Data.IR")?;
    let sizes: Vec<_> = shape
        .ds
        .dimension_size
        .iter()
        .take(shape.ds.dimensionality.into())
        .map(|&size| size as usize)
        .collect();
    let [count, 2, length @ (1..)] = sizes[..] else {
        return Err(Error::new(format!(
            "its responses have the shape {sizes:?}, and not directions by two ears by frames"
        )));
    };
    let (rate_hz, sources) =
        (variable(file, "Data.SamplingRate")?.1[0], points(file, "SourcePosition", true)?);
    if !(8000.0..=768_000.0).contains(&rate_hz) {
        return Err(Error::new(format!(
            "its sample rate of {rate_hz} Hz is not between 8 and 768 kHz"
        )));
    }
    if sources.len() != count || Some(all.len()) != count.checked_mul(2 * length) {
        return Err(Error::new(format!(
            "it has {count} measurements, but not a source position and a whole response for each"
        )));
    }
    let delays = variable(file, "Data.Delay").map_or(vec![0.0; 2], |(_, delays)| delays);
    let optional = |name| points(file, name, false).unwrap_or_default();
    let (listeners, views) = (optional("ListenerPosition"), optional("ListenerView"));
    let relative = |index: usize| {
        let of = |points: &[[f64; 3]], otherwise| {
            points.get(index).or(points.first()).copied().unwrap_or(otherwise)
        };
        let ([x, y, z], listener, view) =
            (sources[index], of(&listeners, [0.0; 3]), of(&views, [1.0, 0.0, 0.0]));
        let ([x, y, z], (sin, cos)) =
            ([x - listener[0], y - listener[1], z - listener[2]], view[1].atan2(view[0]).sin_cos());
        [x * cos + y * sin, y * cos - x * sin, z]
    };
    let mut shells = std::collections::BTreeMap::<_, Vec<_>>::new();
    for index in 0..count {
        let distance_m = relative(index).iter().map(|part| part * part).sum::<f64>().sqrt();
        shells.entry((10.0 * distance_m.max(0.01).ln()).round() as i32).or_default().push(index);
    }
    // Distances that wander by a few per cent are one shell.
    let near = |shell: i32| {
        shells
            .range(shell - 1..=shell + 1)
            .flat_map(|(_, members)| members)
            .copied()
            .collect::<Vec<_>>()
    };
    let chosen = shells.keys().map(|&shell| near(shell)).max_by_key(Vec::len).unwrap_or_default();
    if chosen.len() > MOST_DIRECTIONS {
        return Err(Error::new(format!(
            "it has {} directions, and the limit is {MOST_DIRECTIONS}",
            chosen.len()
        )));
    }
    let (frames, mut warnings) = (length.min((MOST_S * rate_hz) as usize), Vec::new());
    if chosen.len() < count {
        warnings.push(format!(
            "of its {count} measurements, the {} at one distance are used",
            chosen.len()
        ));
    }
    if frames < length {
        warnings.push("only the first 50 ms of its responses are used".into());
    }
    let response = |index: usize, ear: usize| &all[(2 * index + ear) * length..][..frames];
    // Many files name the ears' places the wrong way round, so the louder ear shows the side.
    let energy = |index: usize, ear: usize| {
        response(index, ear).iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>()
    };
    let left = usize::from(
        chosen
            .iter()
            .map(|&index| relative(index)[1] * (energy(index, 0) - energy(index, 1)))
            .sum::<f64>()
            < -1e-6 * energy(chosen[0], 0),
    );
    if left == 1 {
        warnings
            .push("its first ear is louder on the right, so it is taken for the right ear".into());
    }
    let samples: Vec<_> = chosen
        .iter()
        .flat_map(|&index| [left, 1 - left].map(|ear| response(index, ear)))
        .flatten()
        .copied()
        .collect();
    if samples.iter().all(|&sample| sample == 0.0) {
        return Err(Error::new("its responses are silent"));
    }
    let delay_s = |index: usize, ear: usize| {
        delays.get(2 * index + ear).or(delays.get(ear)).map_or(0.0, |frames| frames / rate_hz)
    };
    Ok(Responses {
        directions: chosen.iter().map(|&index| relative(index)).collect(),
        delays_s: chosen
            .iter()
            .map(|&index| [left, 1 - left].map(|ear| delay_s(index, ear)))
            .collect(),
        samples,
        frames,
        rate_hz,
        warnings,
    })
}

impl Responses {
    /// As the panner takes them.
    pub fn head(&self) -> Head {
        let pairs = self
            .samples
            .chunks_exact(2 * self.frames)
            .map(|both| both.split_at(self.frames).into());
        let measurements = self.directions.iter().zip(pairs).zip(&self.delays_s);
        Head::new(
            measurements.map(|((&[x, y, z], responses), &delays_s)| Measurement {
                direction: Point { x, y, z },
                responses,
                delays_s,
            }),
            self.rate_hz,
        )
    }
}
