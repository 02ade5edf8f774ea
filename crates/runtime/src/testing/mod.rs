//! Runs properties and shrinks their counterexamples.

/// Tries a property on a fixed seed, and panics unless it behaves as declared.
pub fn assert_holds(property: &crate::Property) {
    let holds = |seed| {
        crate::limits::Limits::default()
            .run(|| ((property.case)(&mut crate::Random::new(seed, 20)).holds)())
    };
    assert_eq!(
        (0..50).any(|seed| holds(seed) == Ok(false)),
        property.refuted,
        "{}",
        property.title
    );
}

/// Fails a test with a message that names the chapter's line, and no place in this crate.
pub(crate) fn fail(message: &str) -> ! {
    eprintln!("{message}");
    std::panic::resume_unwind(Box::new(message.to_owned()))
}
