//! What a `[syntax]` table may have a template for.

use crate::syntax::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    Program,
    Print,
    Int,
    PrintBool,
    True,
    False,
    Function,
    FunctionStatement,
    Return,
    Call,
    Var,
    Group,
    Let,
    LetStatement,
    If,
    IfStatement,
    LetRec,
    Op(Op),
    Negative,
    And,
    Or,
    Not,
    Tuple,
    Item,
    Assign,
    AssignStatement,
    Cell,
    CellGet,
    CellSet,
    Sequence,
    Statement,
    Block,
    While,
    WhileStatement,
    Range,
    ForStatement,
    Break,
    Continue,
    EarlyReturn,
}

/// The key and the holes of each, in the order in which they are tried out. `a|b` is one of two
/// holes, and `a?` may be left out.
const TABLE: [(Construct, &str, &str); 23] = [
    (Construct::Program, "program", "body"),
    (Construct::Print, "print", "value"),
    (Construct::Int, "int", "n"),
    (Construct::PrintBool, "print_bool", "value"),
    (Construct::True, "true", ""),
    (Construct::False, "false", ""),
    (Construct::Function, "function", "x body|result"),
    (Construct::FunctionStatement, "function_statement", "f x body|result"),
    (Construct::Return, "return", "value"),
    (Construct::Call, "call", "function argument"),
    (Construct::Var, "var", "x"),
    (Construct::Group, "group", "value"),
    (Construct::Let, "let", "x value rest"),
    (Construct::LetStatement, "let_statement", "x value rest?"),
    (Construct::If, "if", "test then else"),
    (Construct::IfStatement, "if_statement", "test then else"),
    (Construct::LetRec, "let_rec", "f x body|result rest"),
    (Construct::Negative, "negative", "n"),
    (Construct::And, "&&", "a b"),
    (Construct::Or, "||", "a b"),
    (Construct::Not, "not", "a"),
    (Construct::Tuple, "tuple", "items"),
    (Construct::Item, "item", "tuple index"),
];

/// The same for those with state, which are tried out after the operators.
const STATE_TABLE: [(Construct, &str, &str); 15] = [
    (Construct::Assign, "assign", "x value"),
    (Construct::AssignStatement, "assign_statement", "x value"),
    (Construct::Cell, "cell", "value"),
    (Construct::CellGet, "cell_get", "cell"),
    (Construct::CellSet, "cell_set", "cell value"),
    (Construct::Sequence, "sequence", "first second"),
    (Construct::Statement, "statement", "value"),
    (Construct::Block, "block", "body"),
    (Construct::While, "while", "test body"),
    (Construct::WhileStatement, "while_statement", "test body"),
    (Construct::Range, "range", "x start last body"),
    (Construct::ForStatement, "for_statement", "x start test next body"),
    (Construct::Break, "break", ""),
    (Construct::Continue, "continue", ""),
    (Construct::EarlyReturn, "early_return", "value"),
];

/// These hold a name or a number, and so may be written more than once.
pub const WORD_HOLES: [&str; 5] = ["x", "f", "n", "index", "fresh"];

impl Construct {
    pub fn all() -> impl Iterator<Item = Construct> {
        let pure = TABLE.into_iter().map(|row| row.0).chain(Op::ALL.map(Construct::Op));
        pure.chain(STATE_TABLE.map(|row| row.0))
    }

    pub fn key(self) -> &'static str {
        self.row().0
    }

    pub fn holes(self) -> impl Iterator<Item = &'static str> {
        self.row().1.split_whitespace()
    }

    pub fn is_statement(self) -> bool {
        use Construct::*;
        matches!(
            self,
            Program | Print | PrintBool | Return | Block | Break | Continue | EarlyReturn
        ) || self.key().ends_with("statement")
    }

    fn row(self) -> (&'static str, &'static str) {
        match self {
            Construct::Op(op) => (op.symbol(), "a b"),
            _ => TABLE
                .iter()
                .chain(&STATE_TABLE)
                .find(|row| row.0 == self)
                .map_or(("", ""), |row| (row.1, row.2)),
        }
    }
}
