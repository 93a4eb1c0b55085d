//! The start and the end of a series of any length.

use std::collections::VecDeque;

pub struct Excerpt<T> {
    pub start: Vec<T>,
    end: VecDeque<T>,
    /// How many items were pushed.
    pub count: usize,
    capacity: usize,
}

impl<T> Excerpt<T> {
    pub fn new(capacity: usize) -> Self {
        Excerpt { start: Vec::new(), end: VecDeque::new(), count: 0, capacity }
    }

    pub fn push(&mut self, item: T) {
        self.count += 1;
        if self.start.len() < self.capacity.div_ceil(2) {
            return self.start.push(item);
        }
        self.end.push_back(item);
        if self.count > self.capacity {
            self.end.pop_front();
        }
    }

    /// The kept ones among the items from number `first` on, the last first.
    pub fn since(&mut self, first: usize) -> impl Iterator<Item = &mut T> {
        let start = self.start.get_mut(first..).unwrap_or_default();
        self.end.iter_mut().rev().take(self.count - first).chain(start.iter_mut().rev())
    }

    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Excerpt<U> {
        let Excerpt { start, end, count, capacity } = self;
        let start = start.into_iter().map(&mut convert).collect();
        Excerpt { start, end: end.into_iter().map(convert).collect(), count, capacity }
    }

    /// A line for each item, which `line` gets with its number from 1, and one for the cut.
    pub fn text(&self, items: &str, mut line: impl FnMut(usize, &T) -> String) -> String {
        let left_out = self.count - self.start.len() - self.end.len();
        let mut lines: Vec<_> = (1..).zip(&self.start).map(|(n, item)| line(n, item)).collect();
        if left_out > 0 {
            lines.push(format!("… {left_out} of {} {items} left out here …", self.count));
        }
        let numbers = self.count - self.end.len() + 1..;
        lines.extend(numbers.zip(&self.end).map(|(n, item)| line(n, item)));
        lines.into_iter().map(|line| line + "\n").collect()
    }
}
