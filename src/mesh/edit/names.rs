//! The names of new nodes and cells. Old ones keep theirs, and no name is given twice.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::mesh::{Labels, Names};

/// `wished` has the name of each entity, or none for a new one. That is named after its rank if the name is free.
fn distinct(wished: &[Option<&str>], letter: char) -> Names {
    let mut taken: FxHashSet<String> = wished.iter().flatten().map(|name| (*name).to_owned()).collect();
    let mut given = FxHashSet::default();
    let mut spare = wished.len() + 1..;
    let mut names = Names::default();
    for (rank, wish) in (1..).zip(wished) {
        match wish.filter(|name| given.insert(*name)) {
            Some(name) => names.push(name),
            None => {
                let mut made = std::iter::once(rank).chain(&mut spare).map(|number| format!("{letter}{number}"));
                names.push(&made.find(|name| taken.insert(name.clone())).unwrap_or_default());
            }
        }
    }
    names
}

impl Labels {
    /// Labels the `added` entities, which come from a mesh with the labels `theirs`, or are new.
    pub(super) fn extend(&mut self, added: Range<usize>, letter: char, theirs: Option<&Self>) {
        if self.names.is_some() && !added.is_empty() {
            let old = (0..added.start as u32).map(|index| self.stored_name(index));
            let new = (0..added.len() as u32).map(|index| theirs?.stored_name(index));
            self.names = Some(distinct(&old.chain(new).collect::<Vec<_>>(), letter));
        }
        for numbers in [&mut self.numbers, &mut self.older_numbers].into_iter().flatten() {
            let highest = numbers.iter().copied().max().unwrap_or(0);
            numbers.extend((1..=added.len() as u32).map(|rank| highest.saturating_add(rank)));
        }
        self.mesher_numbers = None;
    }

    /// The labels of entities that each come from one of these. The first that comes from one keeps its name.
    pub(super) fn inherited(&self, parents: &[u32], letter: char) -> Self {
        let wished: Vec<Option<&str>> = parents.iter().map(|&parent| self.stored_name(parent)).collect();
        Self { names: self.names.is_some().then(|| distinct(&wished, letter)), ..Self::default() }
    }
}
