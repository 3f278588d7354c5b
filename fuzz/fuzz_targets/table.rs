#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fringeview_fuzz::run(bytes, "test.csv"));
