//! Correct specifications get no error.

use crate::{Report, finds, semantics, spec};
use std::path::{Path, PathBuf};
use strachey_semantics::prosoft::findings::{Effort, in_specifications};
use strachey_semantics::prosoft::session::Loaded;

#[test]
fn the_built_ins_check_clean() {
    let loaded = Loaded::built_in();
    let specs: Vec<_> = loaded.specs.values().cloned().collect();
    assert!(specs.iter().any(|spec| spec.name == "Maps"));
    let problems = in_specifications(&loaded, &specs, Effort::Thorough);
    let lines: Vec<_> = problems.iter().map(|p| format!("{}: {}", p.place, p.message)).collect();
    assert_eq!(lines, [""; 0]);
}

/// The files with an extension in a folder of `../shared`, or none if that is absent.
fn shared(folder: &str, extension: &str) -> Vec<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(folder);
    let Ok(entries) = std::fs::read_dir(&path) else {
        eprintln!("skipped: {} is absent", path.display());
        return Vec::new();
    };
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|own| own == extension));
    assert!(!files.is_empty());
    files
}

#[test]
fn the_benchmarks_give_no_error() {
    for expected in shared("rec", "expected") {
        let file = expected.with_extension("rec");
        let report = Report::of(&semantics(&["check", "--json", file.to_str().unwrap()], ""));
        assert_eq!(report.status, 0, "{}: {:?}", file.display(), report.problems);
    }
}

#[test]
fn the_academic_example_checks_clean() {
    finds(
        "specification Students
           include instantiation of Records using String for Name using Student for Record
         end
         specification Courses
           include instantiation of Sets using Student for Component using Attendants for Set
           include instantiation of Lists using String for Component using Names for List
           include instantiation of Records
             using Integer for Slots using Attendants for Attendants using Course for Record
           operations
             enrol : Course -> Course
             roll : Course -> Names
           equations
             enrol(make_course(slots, all)) =
               if Equals size(all) slots then error else make_course(slots, insert(all, s?))
             roll(make_course(_, all)) = names(all)
             names(emptySet) = emptyList
             names(insert(others, one)) = cons(ICS(Students, get_name, [one]), names(others))
         end
         /in Courses
         roll(make_course(2, insert(emptySet, make_student(\"Ada\"))))
         ICS(Lists, length, [roll(make_course(0, emptySet))])",
        &[],
    );
}

#[test]
fn an_open_parameter_takes_any_sort() {
    finds(
        "\nICS(Sets, size, [insert(insert(emptySet, 1), 2)])\n/in Lists\ns(head(cons(z, emptyList)))",
        &[],
    );
    finds("specification U include Lists equations two = cons(1, cons(2, emptyList)) end", &[]);
}

#[test]
fn numerals_belong_to_a_sort_made_of_zero_and_succ() {
    let operations = "zero : -> N  succ : N -> N  f : N -> N";
    finds(&(spec(operations, "f(0) = 7\nf(succ(n)) = succ(succ(n))") + "ICS(T, f, [12])"), &[]);
}

#[test]
fn a_specification_may_have_truth_values_of_its_own() {
    let operations = "true : -> Bool  false : -> Bool  f : Nat -> Bool";
    finds(&spec(operations, "f(z) = Equals z z\nf(s(n)) = if f(n) then false else true"), &[]);
}

#[test]
fn the_variables_of_an_included_specification_bind_nobody_else() {
    finds(
        "specification A variables x : Boolean end
         specification B include A, Nats operations f : Nat -> Nat equations f(x) = x end",
        &[],
    );
}

#[test]
fn an_ato_may_be_called_before_it_is_written() {
    finds(&(spec("", "f = ICS(Later, g)") + "1\nspecification Later equations g = 1 end"), &[]);
}

#[test]
fn an_operation_without_equations_does_not_shut_out_the_constructors_of_its_sort() {
    finds("specification U operations size : Boolean -> Nat equations two = s(s(z)) end", &[]);
}
