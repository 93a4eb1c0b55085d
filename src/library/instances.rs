//! The generator, as `arbitrary` and `quickcheck` know it.

use crate::generate::{Dice, Settings, random_case};
use crate::shrink;
use crate::syntax::{Arena, Program};

fn program(dice: &mut Dice<'_>) -> Program {
    Program::new(random_case(&Settings::default(), u64::MAX, dice, &Arena::new()).term)
}

/// Any bytes give a program; none is rejected.
impl<'b> arbitrary::Arbitrary<'b> for Program {
    fn arbitrary(bytes: &mut arbitrary::Unstructured<'b>) -> arbitrary::Result<Self> {
        let available = bytes.len();
        let mut dice = Dice::from_bytes(bytes.peek_bytes(available).unwrap_or_default());
        let program = program(&mut dice);
        bytes.bytes(available - dice.bytes_left())?;
        Ok(program)
    }
}

/// Every candidate of `shrink` is closed, and simpler than the program.
impl quickcheck::Arbitrary for Program {
    fn arbitrary(source: &mut quickcheck::Gen) -> Self {
        program(&mut Dice::seeded(quickcheck::Arbitrary::arbitrary(source), 0))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(shrink::candidates(self.clone()))
    }
}
