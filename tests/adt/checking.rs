use crate::{RECTANGLES, faulty, prints, refuses, submit};

#[test]
fn the_papers_example_is_well_typed() {
    let reply = submit("check", &[], RECTANGLES);
    assert_eq!((reply.status, &*reply.err), (Some(0), ""));
}

#[test]
fn check_finds_each_fault_where_running_does() {
    faulty().for_each(|(program, cause)| refuses("check", &[], &program, cause));
}

#[test]
fn only_check_looks_at_what_never_runs() {
    let programs = [
        "method f(): Int { return ‸g() } main { observe by const n: Int = 1 }",
        "main { observe if true then nothing else ‸g() fi by const n: Int = 1 }",
    ];
    for program in programs {
        prints(&program.replace('‸', ""), "n = 1\n");
        refuses("check", &[], program, "there is no operation `g()`");
    }
}
