//! Mutated declarations are accepted or refused, and never panic. `FUZZ_SECONDS` makes this a fuzzer.

use std::time::{Duration, Instant};
use strachey_notation::Rules;

const SAMPLES: [&str; 4] = [
    r##"#[syntax ( var = "e" , comment = "#" , block_comment ( "(*" , "*)" ) )] enum E { #[form ( variable )] V ( Name ) ,
        #[form ( "λ {0} . {1@2} " , " fn {0} [? : {1} ?] " , binds ( 0 in 1 ) )] L ( Name , Option < Term < E > > ) ,
        #[form ( " {a} ( {b:,?*} ) {{ }} " , left = 3 , weight = 2 , shown = " {a} {b} " )] A { a : Term < E > , b : Vec < Term < E > > } }"##,
    r#"rules ! { pub ev ( Term < E > , [ A ] ) -> ( Int , S ) as " {env} ⊢ {0} _ {1} ⇓ ^ {2} {3} {st'} " , partial , reads env : R , updates st : S , writes out : Int ;
        ev ( a , [ ] ) [ env = r , st = s => t ] => ( n @ N ( 0 , .. ) , P { x , y : [ h , rest @ .. ] } ) , if n > 0 , let q = f ( x ) ? , o :: p ( h ) =>* { q }
        --- r ev ( F ( a ) , _ ) [ env = r , st = s , out = n ] => ( set ! [ z for z in rest if z ] , t ) ; }"#,
    r#"#[denotation ( " 𝒜 _ds ⟦ {a} ⟧ ^ {1} " , left = 2 , omits ( s ) , cached )] fn f ( a : & A , s : S ) -> T { match ( a , s ) { ( N , _ ) if g => 1 } }"#,
    r#"#[domain ( " D {T} " )] enum D < T > { #[form ( " ⟨ {0} ⟩ " )] P ( T ) } #[property ( "p" , refuted , steps = 9 )] fn p ( #[from ( g )] a : & A ) -> bool { true }"#,
];

#[test]
fn mutated_declarations_never_panic() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (end, words) = (Instant::now() + Duration::from_secs(seconds), SAMPLES.join(" "));
    let words: Vec<&str> = words.split(' ').collect();
    let (mut accepted, mut refused) = (0, 0);
    for seed in (0..).take_while(|seed| *seed < 3000 || Instant::now() < end) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text: Vec<&str> = random.choice(SAMPLES).unwrap().split(' ').collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            let inserted = random.bool().then(|| *random.choice(&words).unwrap());
            text.splice(at..(at + random.usize(..3)).min(text.len()), inserted);
        }
        let text = text.join(" ");
        let read = || {
            let body = text
                .strip_prefix("rules ! {")
                .and_then(|rest| rest.strip_suffix('}')?.parse().ok());
            body.map(Rules::declarations);
            crate::definitions(&text)
                .map(|definitions| strachey_notation::uncovered(&[(Vec::new(), definitions)]))
                .is_ok()
        };
        *if std::panic::catch_unwind(read).unwrap_or_else(|_| panic!("seed {seed}: {text}")) {
            &mut accepted
        } else {
            &mut refused
        } += 1;
        proc_macro2::extra::invalidate_current_thread_spans();
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}
