#![no_main]

fuzz::target!(scala);
