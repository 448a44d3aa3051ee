#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    kecss_batch_fuzz::check_import("node-link", bytes);
});
