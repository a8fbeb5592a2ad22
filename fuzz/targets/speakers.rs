#![no_main]

fuzz::target!(speakers);
