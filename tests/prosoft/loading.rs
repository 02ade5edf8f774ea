//! Specifications, files, and what a fault in them leaves behind.

use crate::{folder, run, semantics};

const ONE: &str = "specification One equations it = 1 end\n";

#[test]
fn a_faulty_specification_is_reported_at_its_place() {
    let spec = |body: &str| run(&format!("{ONE}specification S\n  {body}\nend"));
    spec("include One, Two").fails(1, &["no specification `Two`", "p.prosoft:3:16"]);
    spec("include S").fails(1, &["cyclic", "p.prosoft:3:11"]);
    spec("end specification One").fails(1, &["already", "p.prosoft:3:21", "p.prosoft:1:15"]);
    spec("end specification Records").fails(1, &["already", "`Records`", "built in"]);
    spec("end specification Sets end specification Sets").fails(1, &["already", "`Sets`"]);
    spec("include Records").fails(1, &["can only be instantiated"]);
    spec("include instantiation of Sets using A for B").fails(1, &["`B`", "p.prosoft:3:45"]);
    spec("include instantiation of Sets using A for Set using B for Set").fails(1, &["twice"]);
    spec("include instantiation of Records using A for B").fails(1, &["for Record"]);
    spec("include instantiation of Unions using A for B using A for b using U for Union")
        .fails(1, &["`b` twice"]);
    spec("equations x? = 1").fails(2, &["left side", "p.prosoft:3:13"]);
}

#[test]
fn bad_input_leaves_what_was_loaded() {
    let half = "specification Half equations it = 2 end\n/in Half\nspecification X include Y end";
    let files = folder(&[("one.prosoft", ONE), ("half.prosoft", half)]);
    let entries = "/load one.prosoft\n/in One\n/load half.prosoft\n/load none.prosoft\n\
                   specification One end\n/in Nowhere\nit\nICS(Half, it)\n";
    let ran = semantics(files.path(), &["repl", "prosoft"], entries);
    ran.fails(1, &["half.prosoft:3:25", "cannot read none.prosoft", "already", "`Nowhere`"]);
    assert_eq!(ran.out, "1\nICS(Half, it)\n");
}

#[test]
fn files_load_each_other_once_and_from_their_own_folder() {
    let files = folder(&[
        ("main.prosoft", "/load lib/two.prosoft\n/load lib/one.prosoft -- again\nICS(Two, more)"),
        (
            "lib/two.prosoft",
            "/load one.prosoft\nspecification Two include One equations more = succ(it) end",
        ),
        ("lib/one.prosoft", ONE),
        ("a.prosoft", "/load b.prosoft"),
        ("b.prosoft", "\n/load a.prosoft"),
    ]);
    semantics(files.path(), &["run", "main.prosoft"], "").prints("2");
    semantics(files.path(), &["run", "a.prosoft"], "").fails(1, &["loads itself", "b.prosoft:2:7"]);
}

#[test]
fn an_included_equation_keeps_its_variables() {
    run("specification Base equations same(n) = n end
         specification More include Base operations n : -> S end
         ICS(More, same, [7])")
    .prints("7");
}

#[test]
fn built_ins_go_on_calling_one_that_is_hidden() {
    run("/in Lists
         specification Integers equations pred(_) = mine end
         nth(cons(1, cons(2, emptyList)), 1)
         ICS(Integers, pred, [1])")
    .prints("2\nmine");
}

#[test]
fn diamonds_of_includes_stay_small() {
    let level = |n: usize| {
        format!(
            "specification L{n} include T{n} end specification R{n} include T{n} end
             specification T{} include L{n}, R{n} end\n",
            n + 1
        )
    };
    let levels: String = (0..40).map(level).collect();
    run(&format!("specification T0 equations it = 1 end\n{levels}ICS(T40, it)")).prints("1");
}
