#![no_main]

fuzz::target!(preset);
