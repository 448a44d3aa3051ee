//! A ring through all nodes, and exchanges of its edges.

/// The nodes in the order of the ring.
pub struct Ring {
    order: Vec<u32>,
    places: Vec<u32>,
    /// What was overwritten since [`Self::keep`], as places with their nodes.
    undo: Vec<(u32, u32)>,
    /// The places of the edges that an exchange removes, with their numbers in it, in ascending order.
    gaps: Vec<(u32, u32)>,
    /// Each gap has two slots, for its earlier and its later end. These map ends to slots, and back.
    slots: Vec<usize>,
    ends: Vec<usize>,
    /// The number of nodes in each cycle of the exchange.
    cycle: usize,
}

impl Ring {
    /// `order` holds each of at least three nodes once.
    pub fn new(order: Vec<u32>) -> Self {
        let mut places = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, &node)| places[node as usize] = place);
        let (undo, gaps, slots, ends) = Default::default();
        Self { order, places, undo, gaps, slots, ends, cycle: 0 }
    }

    /// The nodes in their order, from the first of an edge along it.
    pub fn along(&self, [first, second]: [u32; 2]) -> Vec<u32> {
        let (mut order, place) = (self.order.clone(), self.place(first) as usize);
        order.rotate_left(place);
        if order[1] != second {
            order[1..].reverse();
        }
        order
    }

    /// The place of a node in the ring.
    pub fn place(&self, node: u32) -> u32 {
        self.places[node as usize]
    }

    /// The nodes before and after one.
    pub fn beside(&self, node: u32) -> [u32; 2] {
        let (place, last) = (self.places[node as usize] as usize, self.order.len() - 1);
        let before = if place == 0 { last } else { place - 1 };
        [self.order[before], self.order[if place == last { 0 } else { place + 1 }]]
    }

    /// Whether one ring is left after an exchange. That removes the ring's edge between each two of
    /// `nodes`, and links the second of those to the next node of the list. Each `cycle` of nodes is
    /// closed by a link from its last to its first.
    pub fn stays_whole(&mut self, nodes: &[u32], cycle: usize) -> bool {
        self.cycle = cycle;
        let is_forward = |ring: &Self, edge: &[u32]| ring.beside(edge[0])[1] == edge[1];
        self.gaps.clear();
        for (number, edge) in (0..).zip(nodes.chunks_exact(2)) {
            let earlier = usize::from(!is_forward(self, edge));
            self.gaps.push((self.places[edge[earlier] as usize], 2 * number + earlier as u32));
        }
        self.gaps.sort_unstable();
        self.slots.resize(nodes.len(), 0);
        self.ends.clear();
        for (rank, &(_, end)) in self.gaps.iter().enumerate() {
            let end = end as usize;
            self.ends.extend([end, end ^ 1]);
            (self.slots[end], self.slots[end ^ 1]) = (2 * rank, 2 * rank + 1);
        }
        self.stretches(1).count() == self.gaps.len()
    }

    /// The slots at which the new ring enters and leaves each stretch between two gaps, from `first`.
    fn stretches(&self, first: usize) -> impl Iterator<Item = (usize, usize)> {
        // Stretches and new edges both join an odd number to the next even one.
        let mate = |at: usize, cycle: usize| match at as u32 % cycle as u32 {
            0 => at + cycle - 1,
            rest if rest as usize == cycle - 1 => at + 1 - cycle,
            _ => ((at - 1) ^ 1) + 1,
        };
        let next = move |&(_, exit): &(usize, usize)| {
            let entry = self.slots[mate(self.ends[exit], self.cycle)];
            (entry != first).then(|| (entry, mate(entry, self.ends.len())))
        };
        std::iter::successors(Some((first, mate(first, self.ends.len()))), next)
    }

    /// Makes the exchange that [`Self::stays_whole`] has just confirmed. The longest stretch stays
    /// where it is. Gives the number of nodes that moved.
    pub fn exchange(&mut self) -> usize {
        let size = self.order.len();
        let place = |slot: usize| self.gaps[slot / 2].0 as usize + slot % 2;
        let length =
            |start: usize| (place((start + 1) % self.ends.len()) + size - place(start)) % size + 1;
        let longest = (1..self.ends.len()).step_by(2).max_by_key(|&it| length(it)).unwrap_or(1);
        let mut moved = Vec::with_capacity(size - length(longest));
        for (entry, exit) in self.stretches(longest).skip(1) {
            let start = if entry % 2 == 1 { entry } else { exit };
            let (first, from, to) = (moved.len(), place(start), place(start) + length(start));
            moved.extend_from_slice(&self.order[from..to.min(size)]);
            moved.extend_from_slice(&self.order[..to.saturating_sub(size)]);
            if start != entry {
                moved[first..].reverse();
            }
        }
        let first = (place(longest) + length(longest)) % size;
        for (place, &node) in (first..size).chain(0..first).zip(&moved) {
            self.undo.push((place as u32, std::mem::replace(&mut self.order[place], node)));
            self.places[node as usize] = place as u32;
        }
        moved.len()
    }

    /// Makes the exchanges so far final.
    pub fn keep(&mut self) {
        self.undo.clear();
    }

    /// Takes back the exchanges since [`Self::keep`].
    pub fn restore(&mut self) {
        while let Some((place, node)) = self.undo.pop() {
            (self.order[place as usize], self.places[node as usize]) = (node, place);
        }
    }
}
