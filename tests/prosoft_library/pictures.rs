use crate::semantics;

/// The texts of an SVG, in the order in which they are drawn.
fn texts(svg: &str) -> Vec<&str> {
    svg.lines().filter_map(|line| line.strip_suffix("</text>")?.rsplit('>').next()).collect()
}

fn width(svg: &str) -> usize {
    svg.split("width=\"").nth(1).and_then(|rest| rest.split('"').next()).unwrap().parse().unwrap()
}

fn draw(includes: &str) -> String {
    semantics("draw", &format!("specification S {includes} end"))
}

#[test]
fn each_composite_has_its_mark() {
    let set =
        draw("include instantiation of Sets using Employee for Component using Staff for Set");
    assert_eq!(texts(&set), ["Staff", "Employee", "s"]);
    let list = draw("include instantiation of Lists using Char for Component");
    assert_eq!(texts(&list), ["List", "Component", "Char", "*"]);
    let map = draw("include instantiation of Maps using Code for Domain using Codes for DomainSet");
    assert_eq!((texts(&map), map.matches("<path").count()), (vec!["Map", "Code", "Range"], 1));
    let members = "using Integer for A using B for B using U for";
    let union = draw(&format!("include instantiation of Unions {members} Union"));
    let record = draw(&format!("include instantiation of Records {members} Record"));
    assert_eq!(texts(&union), ["U", "A", "Integer", "B"]);
    assert_eq!(texts(&record), texts(&union));
    assert_eq!((union.matches("<circle").count(), record.matches("<circle").count()), (2, 0));
}

#[test]
fn a_sort_is_opened_once_however_often_it_is_used() {
    let pair = |n: usize| {
        let part = (n + 1) % 40;
        format!(
            "include instantiation of Records using P{part} for L using P{part} for R using P{n} for Record\n"
        )
    };
    let svg = draw(&(0..40).map(pair).collect::<String>());
    assert_eq!((svg.matches("<svg").count(), svg.matches("<rect").count()), (1, 81));
}

#[test]
fn a_wide_record_fits_a_page() {
    let fields: String = (0..60).map(|n| format!("using String for Field{n} ")).collect();
    let svg = draw(&format!("include instantiation of Records {fields} using Wide for Record"));
    assert_eq!(svg.matches("<rect").count(), 61);
    assert!(width(&svg) < 620);
}

#[test]
fn calls_follow_renamings_and_leave_out_those_of_the_built_ins() {
    let svg = semantics(
        "draw",
        "specification A formal sort T equations f(x) = g(ICS(T, _<_, [x, x])) end
         specification B include Sets include instantiation of A using Integers for T end",
    );
    let graph = svg.rsplit("<svg").next().unwrap();
    assert_eq!(texts(graph), ["A", "B", "Integers", "_&lt;_", "T", "_&lt;_"]);
    assert_eq!(graph.matches("stroke-dasharray").count(), 1);
}
