//! Making a command file parse as Python 3, without moving a line.
//!
//! Python 2's `print`, `exec` and `raise` lose their operands. Any other top-level statement that does not parse
//! becomes a call of [`UNREADABLE`], so that only what depends on it fails.

use std::ops::Range;
use std::rc::Rc;

use ruff_python_ast::Stmt;

use crate::base::error::{Result, ensure, error};
use crate::base::text;
use crate::comm::call::is_wanted;
use crate::comm::unknown;

/// Its arguments are the reason, then every word of the statement that could change.
pub(super) const UNREADABLE: &str = "__unreadable__";
/// Characters of code between two commas, brackets included: a bound on the depth of the syntax tree.
const LONGEST_EXPRESSION: usize = 20_000;

const LARGEST_FILE: usize = 16 << 20;

pub(in crate::comm) struct CommandFile {
    /// For messages. `None` for the file that the user named.
    pub name: Option<String>,
    pub text: String,
}

/// A command file that has been parsed.
pub(super) struct Program {
    name: Option<Rc<str>>,
    pub text: String,
    pub statements: Vec<Stmt>,
    line_starts: Vec<usize>,
    /// Only Python 2 could have run it.
    pub is_python2: bool,
    /// It is Python 2, and does not import the newer division.
    pub floors_division: bool,
}

impl Program {
    pub fn empty() -> Self {
        Self {
            name: None,
            text: String::new(),
            statements: Vec::new(),
            line_starts: Vec::new(),
            is_python2: false,
            floors_division: false,
        }
    }

    pub fn parse(file: &CommandFile) -> Result<Self> {
        let size = file.text.len();
        ensure!(size <= LARGEST_FILE, "found {size} bytes, expected a command file of at most {LARGEST_FILE}");
        let mut program = prepare(&file.text);
        program.name = file.name.as_deref().map(Rc::from);
        program.line_starts = program.text.match_indices('\n').map(|(end, _)| end + 1).collect();
        let tree = ruff_python_parser::parse_module(&program.text)
            .map_err(|problem| error!("{}: {}", program.line_at(problem.location.start().into()), problem.error))?;
        program.statements = tree.into_syntax().body.into_iter().collect();
        program.floors_division = program.is_python2 && !program.statements.iter().any(imports_division);
        Ok(program)
    }

    pub fn line_at(&self, offset: usize) -> unknown::Line {
        let number = self.line_starts.partition_point(|&start| start <= offset) + 1;
        unknown::Line { file: self.name.clone(), number }
    }
}

fn imports_division(statement: &Stmt) -> bool {
    let Stmt::ImportFrom(import) = statement else { return false };
    import.module.as_deref() == Some("__future__") && import.names.iter().any(|alias| &alias.name == "division")
}

/// One logical line, which brackets and backslashes may spread over several.
struct Line {
    range: Range<usize>,
    /// Where statements may start: at the first word, and after `:` or `;` outside brackets.
    starts: Vec<usize>,
    /// The text of a statement before each `=` or `.` outside brackets, which names what may change.
    targets: Vec<Range<usize>>,
    is_too_deep: bool,
}

fn string_length(rest: &[u8]) -> usize {
    let quote = if rest.starts_with(&[rest[0]; 3]) { &rest[..3] } else { &rest[..1] };
    let mut at = quote.len();
    while at < rest.len() && !rest[at..].starts_with(quote) {
        if rest[at] == b'\n' && quote.len() == 1 {
            return at;
        }
        at += if rest[at] == b'\\' { 2 } else { 1 };
    }
    rest.len().min(at + quote.len())
}

/// How much code there is within one pair of brackets.
#[derive(Default)]
struct Bracket {
    since_comma: usize,
    /// The most that this has been.
    longest: usize,
}

fn logical_line(bytes: &[u8], start: usize) -> Line {
    let mut line = Line { range: start..start, starts: vec![start], targets: Vec::new(), is_too_deep: false };
    let mut at = start;
    let mut open = vec![Bracket::default()];
    while at < bytes.len() && (bytes[at] != b'\n' || open.len() > 1) {
        let is_outside = open.len() == 1;
        let mut length = 1;
        match bytes[at] {
            b'#' => length = bytes[at..].iter().take_while(|byte| **byte != b'\n').count(),
            b'"' | b'\'' => length = string_length(&bytes[at..]),
            b'\\' => length = 2,
            b'(' | b'[' | b'{' => open.push(Bracket::default()),
            b')' | b']' | b'}' if !is_outside => {
                let inner = open.pop().unwrap_or_default();
                if let Some(outer) = open.last_mut() {
                    outer.since_comma += inner.longest;
                }
            }
            b',' => {
                if let Some(level) = open.last_mut() {
                    level.since_comma = 0;
                }
            }
            b':' | b';' if is_outside => line.starts.push(at + 1),
            b'=' | b'.' if is_outside => line.targets.push(line.starts[line.starts.len() - 1]..at),
            _ => {}
        }
        let depth = open.len();
        if let Some(level) = open.last_mut().filter(|_| !bytes[at].is_ascii_whitespace() && bytes[at] != b'#') {
            level.since_comma += 1;
            level.longest = level.longest.max(level.since_comma);
            line.is_too_deep |= level.since_comma > LONGEST_EXPRESSION || depth > 200;
        }
        at += length;
    }
    line.range.end = bytes.len().min(at + 1);
    line
}

fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default()
}

/// The line in Python 3's syntax, and whether that took a change.
fn modernise(source: &str, line: &Line) -> (String, bool) {
    let whole = &source[line.range.clone()];
    let code = whole.trim_start_matches([' ', '\t', '\u{c}']);
    let indent = whole[..whole.len() - code.len()]
        .chars()
        .fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 });
    let is_old = |start: &&usize| {
        let statement = source[**start..line.range.end].trim_start_matches([' ', '\t']);
        let (word, rest) = statement.split_at(first_word(statement).len());
        let rest = rest.trim_start_matches([' ', '\t']);
        match word {
            "print" | "exec" => rest.starts_with(|c: char| !"(=.,)\n;#".contains(c)),
            "raise" => rest[first_word(rest).len()..].trim_start_matches(' ').starts_with(','),
            _ => false,
        }
    };
    let old = line.starts.iter().find(is_old).map(|&start| {
        let end = line
            .starts
            .iter()
            .find(|&&next| next > start && source.as_bytes()[next - 1] == b';')
            .map_or(line.range.end, |next| next - 1);
        let word = match first_word(source[start..end].trim_start()) {
            "exec" => "exec()",
            "raise" => "raise",
            _ => "pass",
        };
        let newlines = source[start..end].matches('\n').count();
        let joints = if end == line.range.end { "\n".repeat(newlines) } else { "\\\n".repeat(newlines) };
        format!("{}{word}{joints}{}", source[line.range.start..start].trim_start(), &source[end..line.range.end])
    });
    let old = old.or_else(|| {
        code.starts_with("except ")
            .then(|| code.split_once(',').filter(|(before, _)| !before.contains(['(', ':'])))?
            .map(|(a, b)| format!("{a} as {b}"))
    });
    (" ".repeat(indent) + old.as_deref().unwrap_or(code), old.is_some())
}

fn prepare(source: &str) -> Program {
    let mut statements: Vec<Vec<Line>> = Vec::new();
    let mut start = 0;
    let mut is_decorated = false;
    while start < source.len() {
        let line = logical_line(source.as_bytes(), start);
        let text = &source[line.range.clone()];
        let continues = is_decorated
            || text.starts_with([' ', '\t', '\n', '#'])
            || ["else", "elif", "except", "finally"].contains(&first_word(text));
        start = line.range.end;
        is_decorated = text.starts_with('@');
        match statements.last_mut().filter(|_| continues) {
            Some(statement) => statement.push(line),
            None => statements.push(vec![line]),
        }
    }
    let mut prepared = Program::empty();
    for lines in statements {
        let (texts, changes): (Vec<String>, Vec<bool>) = lines.iter().map(|line| modernise(source, line)).unzip();
        prepared.is_python2 |= changes.contains(&true);
        prepared.text += &mend(texts.concat(), &lines, source);
    }
    prepared
}

/// The statement in the first spelling that parses.
fn mend(statement: String, lines: &[Line], source: &str) -> String {
    let problem = |text: &str| ruff_python_parser::parse_module(text).err().map(|problem| problem.error.to_string());
    let reason = if lines.iter().any(|line| line.is_too_deep) {
        "it nests too deeply".to_owned()
    } else {
        let Some(reason) = problem(&statement) else { return statement };
        let plain = text::plain_numbers(&statement).replace("<>", "!=");
        if problem(&plain).is_none() {
            return plain;
        }
        reason
    };
    let words = |text: &'_ str| {
        text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').map(str::to_owned).collect::<Vec<_>>()
    };
    let mut changed = std::collections::BTreeSet::new();
    for line in lines {
        // The last target of a statement holds the others.
        let widest = line.targets.chunk_by(|a, b| a.start == b.start).filter_map(<[_]>::last);
        changed.extend(widest.flat_map(|range| words(&source[range.clone()])));
    }
    changed.extend(words(&statement).into_iter().filter(|word| is_wanted(word)));
    let arguments: Vec<String> = [reason].iter().chain(&changed).map(|word| text::quoted(word)).collect();
    format!("{UNREADABLE}({}){}", arguments.join(","), "\n".repeat(statement.matches('\n').count()))
}
