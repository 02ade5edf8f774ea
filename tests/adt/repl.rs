use crate::{CELLS, RECTANGLES, semantics};

#[test]
fn a_program_is_built_a_piece_at_a_time() {
    let entries = "const c: Cell = cell(20)\nwrite(c, 21); c.val\nmethod twice(n: Int): Int {\n\
        return add(n, n) }\ntwice(read(c))\n/by objects\nless(read(c), 21)\n";
    let reply = semantics(&["repl", "adt"], &format!("{CELLS}{entries}"));
    assert!(reply.err.contains("hidden from `main`"), "{reply:?}");
    let lines: Vec<&str> = reply.out.lines().collect();
    assert_eq!(lines[..2], ["c = ℓ_0^Cell", "40"], "a failed entry changes nothing");
    assert_eq!(lines.last(), Some(&"true"));
}

#[test]
fn a_whole_program_leaves_the_state_of_its_first_half() {
    let reply = semantics(&["repl", "adt"], &format!("{RECTANGLES}abscissa(topRight(w))\n"));
    assert_eq!(reply.out, "shouldBe1 = 1\nshouldBe5 = 5\nshouldBe4 = 4\n3\n", "{}", reply.err);
}
