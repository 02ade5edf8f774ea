use crate::{BASES, CELLS, RECTANGLES, faulty, prints, refuses, submit};

#[test]
fn the_papers_example_has_its_answers_over_every_algebra() {
    let answers = "shouldBe1 = 1\nshouldBe5 = 5\nshouldBe4 = 4\n";
    prints(RECTANGLES, answers);
    for algebra in ["algebra=D", "algebra=E"] {
        assert_eq!(submit("run", &["--set", algebra], RECTANGLES).out, answers);
    }
    assert_ne!(submit("run", &["--set", "algebra=K"], RECTANGLES).out, answers);
}

#[test]
fn its_state_is_the_one_in_the_paper() {
    let state = [
        "w ↦ ℓ_3^Rect",
        "x ↦ ℓ_4^Rect",
        "y ↦ ℓ_4^Rect",
        "z ↦ ℓ_0^Point",
        "ℓ_0^Point ↦ [2, 5]",
        "ℓ_1^Point ↦ [1, 1]",
        "ℓ_2^Point ↦ [3, 4]",
        "ℓ_3^Rect ↦ [ℓ_1^Point, ℓ_2^Point]",
        "ℓ_4^Rect ↦ [ℓ_1^Point, ℓ_0^Point]",
    ];
    let reply = submit("run", &["--set", "show=state"], RECTANGLES);
    assert_eq!(reply.out.lines().collect::<Vec<_>>(), state);
}

#[test]
fn a_program_with_no_meaning_is_told_its_cause_and_place() {
    for (program, cause) in faulty() {
        BASES.iter().for_each(|base| refuses("run", &["--by", base], &program, cause));
    }
}

#[test]
fn an_integer_read_from_a_field_does_not_change_with_it() {
    let main = "main { observe const c: Cell = cell(1); const old: Int = read(c); write(c, 2) \
        by const a: Int = old; const b: Int = read(c) }";
    prints(&format!("{CELLS}{main}"), "a = 1\nb = 2\n");
}

#[test]
fn the_last_declarations_have_effects_in_order() {
    let program = "method next(c: Cell): Int { write(c, add(read(c), 1)); return read(c) } \
        main { observe const c: Cell = cell(0) by const z: Int = next(c); const a: Int = next(c) }";
    prints(&format!("{CELLS}{program}"), "z = 1\na = 2\n");
}

#[test]
fn fields_of_one_name_belong_to_their_own_types() {
    let program = "type A fields (x: Int, y: Int); type B fields (y: Bool, x: A); type C fields (); \
        method f(): Int { const b: B = new B(true, new A(1, 2)); const a: A = b.x; new C(); return a.y } \
        main { observe by const n: Int = f() }";
    prints(program, "n = 2\n");
}

#[test]
fn the_first_of_two_equal_formals_wins() {
    let program =
        "method f(a: Int, a: Bool): Int { return a } main { observe by const n: Int = f(1, true) }";
    prints(program, "n = 1\n");
}

#[test]
fn semicolons_may_trail_or_be_left_out_before_a_keyword() {
    let program = "method f(): Int { ; return (1) }; method g(): Int { const a: Int = 1 f() return a }; \
        main { observe const iffy: Int = 1; ; by f() if true then g(); else f() nothing fi; \
        const größe': Int = (add((iffy), g())); } -- the end";
    prints(program, "größe' = 2\n");
    for wrong in
        ["main { observe f() g() by }", "main { observe }", "main { observe a.b.c by }", ""]
    {
        assert_eq!(submit("run", &[], wrong).status, Some(2), "{wrong}");
    }
}

#[test]
fn unsuitable_inputs_are_usage_errors() {
    for input in ["algebra=D", "algebra=Q", "show=all", "x=1"] {
        assert_eq!(
            submit("run", &["--set", input], "main { observe by }").status,
            Some(2),
            "{input}"
        );
    }
}
