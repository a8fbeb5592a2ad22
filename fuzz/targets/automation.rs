#![no_main]

fuzz::target!(automation);
