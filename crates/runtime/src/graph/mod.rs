//! The graph of a program: every configuration that a relation's steps lead to.

mod space;
mod svg;
mod text;

pub(crate) use space::Fate;
pub use space::{Space, Transitions};

/// The configurations that have been found, numbered from nought in the order of their distance from the first.
pub(crate) struct Graph {
    space: Space,
    /// What became of each configuration.
    fates: Vec<Fate>,
    /// From where, to where, and the number of the label.
    edges: Vec<[u32; 3]>,
    /// The bound on their number, if it was reached.
    pub bound: Option<usize>,
}

impl Graph {
    /// Takes steps until there is no new configuration, or there would be more than `most`.
    pub fn explore(mut space: Space, most: usize) -> Graph {
        let (most, mut fates, mut edges) =
            (most.clamp(1, u32::MAX as usize), Vec::new(), Vec::new());
        let mut found = 1;
        while fates.len() < found {
            let (steps, fate) = space.steps(fates.len());
            if space.len() > most {
                fates.resize(found, Fate::Unexplored);
                return Graph { space, fates, edges, bound: Some(most) };
            }
            edges.extend(
                steps
                    .into_iter()
                    .map(|(label, to)| [fates.len(), to, label].map(|number| number as u32)),
            );
            fates.push(fate);
            found = space.len();
        }
        Graph { space, fates, edges, bound: None }
    }

    fn edges(&self) -> impl Iterator<Item = (usize, usize, &str)> {
        self.edges.iter().map(|[from, to, label]| {
            (*from as usize, *to as usize, self.space.label(*label as usize))
        })
    }
}
