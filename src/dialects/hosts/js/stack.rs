//! Weighs a program's frames, as Node's stack is a number of bytes. Each count errs on the high side.

use crate::dialects::hosts::code::{Extent, Token};

/// Of Node's 125,000. The rest is for the fixed part of each frame.
const STACK_SLOTS: u32 = 80_000;

#[derive(Default)]
struct Frame {
    variables: u32,
    /// For each open bracket, how many values wait in it.
    pending: Vec<u32>,
    most_pending: u32,
    /// The heaviest function in this one, which may run on top of it.
    inner: u32,
}

/// How many calls may be in progress.
pub fn calls_that_fit(program: &[Token]) -> u32 {
    let (mut frames, mut extents, mut heaviest) = (Vec::<Frame>::new(), Vec::new(), 0);
    for token in program {
        if let Token::Enter(_, extent) = token {
            extents.push(*extent);
            frames.extend((*extent == Extent::Function).then(Frame::default));
        }
        let Some(frame) = frames.last_mut() else { continue };
        match token {
            Token::Enter(variables, _) => frame.variables += variables.len() as u32,
            Token::Text(text) => text.chars().for_each(|character| frame.read(character)),
            Token::Leave if extents.pop() == Some(Extent::Function) => {
                let weight = frame.variables + frame.most_pending + frame.inner;
                frames.pop();
                // The script itself is on the stack only once.
                if let Some(outer) = frames.last_mut() {
                    (outer.inner, heaviest) = (outer.inner.max(weight), heaviest.max(weight));
                }
            }
            _ => {}
        }
    }
    STACK_SLOTS / heaviest.max(1)
}

impl Frame {
    fn read(&mut self, character: char) {
        match (character, self.pending.last_mut()) {
            ('(' | '[', _) => self.pending.push(2),
            (')' | ']', _) => drop(self.pending.pop()),
            (',', Some(values)) => *values += 1,
            _ => return,
        }
        self.most_pending = self.most_pending.max(self.pending.iter().sum());
    }
}
