#![no_main]

fuzz::target!(dx7);
