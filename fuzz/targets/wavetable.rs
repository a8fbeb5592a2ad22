#![no_main]

fuzz::target!(wavetable);
