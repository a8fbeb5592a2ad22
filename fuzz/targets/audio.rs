#![no_main]

fuzz::target!(audio);
