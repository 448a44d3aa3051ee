//! Programs written against the released library compile and run unchanged.

#[allow(dead_code, clippy::all)]
mod items;

/// The released examples, without their opening comments.
mod custom_format {
    include!("custom_format.rs");

    #[test]
    fn runs() {
        main().unwrap();
    }
}

mod solve_graph {
    include!("solve_graph.rs");

    #[test]
    fn runs() {
        main().unwrap();
    }
}
