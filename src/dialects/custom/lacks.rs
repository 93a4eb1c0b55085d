//! Why templates cannot write a case.

use crate::dialects::Unwritable;

impl Unwritable {
    /// The judge may send a program that sums up such a result instead.
    pub const NO_PRINT: Unwritable = Unwritable(
        "whose result `print` cannot show, and that no further code turns into an integer",
    );
    pub(super) const NO_TEMPLATE: Unwritable =
        Unwritable("with a construct that has no template; `features` names too much");
    pub(super) const NEEDS_BODY: Unwritable = Unwritable(
        "with statements in a function that must be an expression; give `function` or `let_rec` a \
         template with {body}",
    );
    pub(super) const NEEDS_LET_REC: Unwritable = Unwritable(
        "with a recursive function where no statement can stand; add a template for `let_rec`",
    );
    pub(super) const NEEDS_FUNCTION: Unwritable =
        Unwritable("with a function where no statement can stand; add a template for `function`");
}
