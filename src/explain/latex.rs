//! A derivation tree as a LaTeX document. It needs no package, and sizes its own page.

use super::derivation::{Derivation, Judgement};

/// TeX measures up to 16,383 points, and a character takes a little over five.
const WIDEST: usize = 2600;
/// TeX nests up to 255 groups, and a level takes several.
const DEEPEST: usize = 24;

pub fn document(derivation: &Derivation) -> String {
    let (judgements, count) = (&derivation.judgements.start, derivation.judgements.count);
    let shallow = judgements.iter().take_while(|it| it.depth <= DEEPEST).count();
    let lengths: Vec<_> = (1..=shallow).collect();
    let drawn = lengths.partition_point(|&n| Tree::row(&judgements[..n], true).width <= WIDEST);
    let tree = Tree::row(&judgements[..drawn], drawn < count).source;
    let cut = match count - drawn {
        0 => String::new(),
        left_out => format!(" The last {left_out} of {count} judgements are left out."),
    };
    let answer: String = derivation.answer.chars().take(WIDEST / 2).collect();
    let answer = escape(&answer);
    format!(
        r"\documentclass{{article}}
\newcommand{{\by}}[3]{{\begin{{array}}[b]{{@{{}}c@{{}}}}#2\\\hline\rule{{0pt}}{{2.5ex}}\texttt{{#3}}\end{{array}}\,\raisebox{{2ex}}{{\scriptsize #1}}}}
\newsavebox{{\tree}}
\begin{{document}}
\frenchspacing
\sbox{{\tree}}{{\begin{{tabular}}{{l}}$
{tree}$\\[2ex]
Result: \texttt{{{answer}}}.{cut}
\end{{tabular}}}}
\pdfpagewidth=\dimexpr\wd\tree+1in\relax
\pdfpageheight=\dimexpr\ht\tree+\dp\tree+1in\relax
\hoffset=-0.5in \voffset=-0.5in
\shipout\hbox{{\usebox{{\tree}}}}
\end{{document}}
"
    )
}

struct Tree {
    source: String,
    /// In characters.
    width: usize,
}

impl Tree {
    /// The trees of `judgements` side by side. If `is_cut`, the last one ends in dots.
    fn row(mut judgements: &[Judgement], is_cut: bool) -> Tree {
        const GAP: usize = 10;
        let (mut trees, mut width) = (Vec::new(), 0);
        if is_cut && judgements.is_empty() {
            trees.push("\\vdots\n".into());
        }
        while let Some((Judgement { depth, rule, text }, rest)) = judgements.split_first() {
            let (above, after) =
                rest.split_at(rest.iter().take_while(|it| it.depth > *depth).count());
            let premises = Tree::row(above, is_cut && after.is_empty());
            trees.push(format!("\\by{{{rule}}}{{%\n{}}}{{{}}}\n", premises.source, escape(text)));
            width += premises.width.max(text.chars().count()) + GAP;
            judgements = after;
        }
        Tree { source: trees.join("\\quad\n"), width }
    }
}

/// For `\texttt`. A letter that plain fonts lack is written as its code point.
fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '⊢' => r"$\vdash$".into(),
        '⇓' => r"$\Downarrow$".into(),
        '⟨' => r"$\langle$".into(),
        '⟩' => r"$\rangle$".into(),
        '…' => r"$\ldots$".into(),
        '\\' => r"$\lambda$".into(),
        '#' | '$' | '%' | '&' | '^' | '_' | '{' | '}' | '~' => format!(r"\symbol{{{}}}", c as u32),
        ' '..='~' => c.to_string(),
        _ => format!("[U+{:04X}]", c as u32),
    };
    text.chars().map(escape).collect()
}
