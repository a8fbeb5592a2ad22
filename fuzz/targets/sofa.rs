#![no_main]

fuzz::target!(sofa);
