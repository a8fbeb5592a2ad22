#![no_main]

fuzz::target!(midi);
