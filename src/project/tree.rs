//! A flat tree of boxes, eight to a node, in single precision.
//!
//! Items are sorted along a Morton curve and split where their codes differ, so the tree follows a
//! graded mesh as well as a uniform one. A node keeps each bound of its eight children side by side,
//! so that they are all tested at once.

use rayon::prelude::*;
use wide::f32x8;

use crate::element::Vector;

const WIDTH: usize = 8;
/// Marks a child that is an item, not a node.
const ITEM: u32 = 1 << 31;

/// The low corner, then the high one, measured from the tree's origin.
pub(super) type Bounds = [[f32; 3]; 2];

const EMPTY: Bounds = [[f32::INFINITY; 3], [f32::NEG_INFINITY; 3]];

#[derive(Clone)]
struct Node {
    low: [[f32; WIDTH]; 3],
    high: [[f32; WIDTH]; 3],
    children: [u32; WIDTH],
}

pub(super) struct Tree {
    origin: Vector,
    /// Children come before their parent, so the root is last.
    nodes: Vec<Node>,
}

fn union(a: Bounds, b: Bounds) -> Bounds {
    let low = |k: usize| if a[0][k] < b[0][k] { a[0][k] } else { b[0][k] };
    let high = |k: usize| if a[1][k] > b[1][k] { a[1][k] } else { b[1][k] };
    [std::array::from_fn(low), std::array::from_fn(high)]
}

/// Spreads 21 bits out to every third place.
fn spread(bits: u64) -> u64 {
    let masks = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    masks.into_iter().fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask)
}

impl Tree {
    /// `items` pairs each item, below 2^31, with the box that [`Tree::bounds`] gave for it.
    pub fn new(origin: Vector, items: &[(u32, Bounds)]) -> Self {
        let [low, high] = items.par_iter().map(|(_, bounds)| *bounds).reduce(|| EMPTY, union);
        let scale =
            f64::from((1 << 21) - 1) / f64::from((0..3).map(|k| high[k] - low[k]).fold(f32::MIN_POSITIVE, f32::max));
        let code = |[a, b]: &Bounds| {
            let step = |k: usize| ((f64::from(a[k]) + f64::from(b[k])) / 2.0 - f64::from(low[k])) * scale;
            (0..3).fold(0, |code, k| code | spread(u64::from(step(k) as u32)) << k)
        };
        let mut sorted: Vec<(u64, u32)> =
            items.par_iter().enumerate().map(|(rank, (_, bounds))| (code(bounds), rank as u32)).collect();
        sorted.par_sort_unstable();
        let mut nodes = Vec::with_capacity(items.len() / 4);
        build(&sorted, items, &mut nodes);
        Self { origin, nodes }
    }

    /// A box rounded outwards by more than a query's own rounding.
    #[inline]
    pub fn bounds(origin: Vector, [low, high]: [Vector; 2]) -> Bounds {
        let widen = |x: f64, sign: f32| x as f32 + sign * ((x as f32).abs() * 2.0 * f32::EPSILON + f32::MIN_POSITIVE);
        [(low - origin).map(|x| widen(x, -1.0)).into(), (high - origin).map(|x| widen(x, 1.0)).into()]
    }

    /// Calls `visit` with each item whose box holds `point`, until it returns true.
    #[inline]
    pub fn stab(&self, point: Vector, stack: &mut Vec<(f32, u32)>, mut visit: impl FnMut(u32) -> bool) {
        let point = <[f64; 3]>::from(point - self.origin).map(|x| f32x8::splat(x as f32));
        stack.clear();
        stack.push((0.0, self.nodes.len() as u32 - 1));
        while let Some((_, node)) = stack.pop() {
            let node = &self.nodes[node as usize];
            let spans =
                |k: usize| f32x8::from(node.low[k]).simd_le(point[k]) & point[k].simd_le(f32x8::from(node.high[k]));
            let mut lanes = (spans(0) & spans(1) & spans(2)).to_bitmask();
            while lanes != 0 {
                let child = node.children[lanes.trailing_zeros() as usize % WIDTH];
                lanes &= lanes - 1;
                if child & ITEM == 0 {
                    stack.push((0.0, child));
                } else if visit(child & !ITEM) {
                    return;
                }
            }
        }
    }

    /// Calls `visit` with items, roughly nearest first. It returns the distance beyond which none matters.
    pub fn approach(&self, point: Vector, reach: f64, stack: &mut Vec<(f32, u32)>, mut visit: impl FnMut(u32) -> f64) {
        let point: [f32; 3] = (point - self.origin).map(|x| x as f32).into();
        let slack = point.iter().fold(0.0_f32, |most, x| most.max(x.abs())) * 2.0 * f32::EPSILON;
        let limit = |reach: f64| (reach as f32 * (1.0 + 4.0 * f32::EPSILON) + slack).powi(2);
        let mut reach = limit(reach);
        stack.clear();
        stack.push((0.0, self.nodes.len() as u32 - 1));
        while let Some((gap, child)) = stack.pop() {
            if gap > reach {
                continue;
            }
            if child & ITEM != 0 {
                reach = limit(visit(child & !ITEM));
                continue;
            }
            let node = &self.nodes[child as usize];
            let positive = |x: f32| if x > 0.0 { x } else { 0.0 };
            let along = |k: usize, lane: usize| {
                positive(node.low[k][lane] - point[k]) + positive(point[k] - node.high[k][lane])
            };
            let gaps: [f32; WIDTH] = std::array::from_fn(|lane| (0..3).map(|k| along(k, lane).powi(2)).sum());
            let start = stack.len();
            stack.extend(gaps.into_iter().zip(node.children).filter(|&(gap, child)| gap <= reach && child != u32::MAX));
            stack[start..].sort_unstable_by_key(|(gap, _)| std::cmp::Reverse(gap.to_bits()));
        }
    }
}

/// Appends the node over `sorted`, after its descendants, and returns its box.
fn build(sorted: &[(u64, u32)], items: &[(u32, Bounds)], nodes: &mut Vec<Node>) -> Bounds {
    let mut groups = [&sorted[..0]; WIDTH];
    let mut count = 0;
    if sorted.len() <= WIDTH {
        for (item, group) in sorted.chunks(1).zip(&mut groups) {
            *group = item;
            count += 1;
        }
    } else {
        groups[0] = sorted;
        count = 1;
        while let Some(largest) =
            (0..count).max_by_key(|&k| groups[k].len()).filter(|&k| count < WIDTH && groups[k].len() > WIDTH)
        {
            (groups[largest], groups[count]) = split(groups[largest]);
            count += 1;
        }
    }
    let mut node =
        Node { low: [[f32::INFINITY; WIDTH]; 3], high: [[f32::NEG_INFINITY; WIDTH]; 3], children: [u32::MAX; WIDTH] };
    let mut whole = EMPTY;
    for (lane, group) in groups[..count].iter().enumerate() {
        let (child, bounds) = match group {
            [(_, rank)] => (items[*rank as usize].0 | ITEM, items[*rank as usize].1),
            _ => {
                let bounds = build(group, items, nodes);
                (nodes.len() as u32 - 1, bounds)
            }
        };
        node.children[lane] = child;
        let [low, high] = bounds;
        for k in 0..3 {
            node.low[k][lane] = low[k];
            node.high[k][lane] = high[k];
        }
        whole = union(whole, bounds);
    }
    nodes.push(node);
    whole
}

type Sorted<'a> = &'a [(u64, u32)];

/// At the highest bit where the codes differ, or in half when they are all the same.
fn split(sorted: Sorted<'_>) -> (Sorted<'_>, Sorted<'_>) {
    let differing = (sorted[0].0 ^ sorted[sorted.len() - 1].0).checked_ilog2();
    sorted.split_at(differing.map_or(sorted.len() / 2, |bit| sorted.partition_point(|(code, _)| code >> bit & 1 == 0)))
}
