//! Compiles the C++ side of the Clp binding.

fn main() {
    println!("cargo::rerun-if-changed=src/lp/clp/shim.cpp");
    #[cfg(feature = "clp")]
    {
        let includes = std::env::var_os("DEP_CLP_INCLUDE").unwrap_or_default();
        let mut build = cc::Build::new();
        build.cpp(true).std("c++14").warnings(false).flag_if_supported("-EHsc");
        for name in ["NDEBUG", "HAVE_CMATH", "HAVE_CFLOAT"] {
            build.define(name, None);
        }
        build.includes(std::env::split_paths(&includes));
        build.file("src/lp/clp/shim.cpp").compile("kecss_clp_shim");
    }
}
