//! The lines of an input file and of those it includes, as keywords with their data.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::keywords;
use crate::error::{IoError, Result};
use crate::{Place, disk, text};

/// More would be a file that includes itself.
const DEEPEST_INCLUDE: usize = 8;
const MOST_FILES: usize = 10_000;

#[derive(Default)]
pub(super) struct Deck {
    files: Vec<Source>,
    lines: Vec<Span>,
    keywords: Vec<Keyword>,
}

struct Source {
    path: PathBuf,
    text: String,
}

#[derive(Clone)]
struct Span {
    file: usize,
    bytes: Range<usize>,
}

struct Keyword {
    /// In full, in lower case and without blanks, as are the names of the parameters.
    name: String,
    parameters: Vec<(String, String)>,
    span: Span,
    data: Range<usize>,
}

/// A keyword line, and the data lines up to the next.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    deck: &'a Deck,
    keyword: &'a Keyword,
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    deck: &'a Deck,
    span: &'a Span,
}

impl Deck {
    pub fn new(bytes: &[u8], path: &Path) -> Result<Self> {
        let mut deck = Self::default();
        deck.add_file(bytes, path, 0)?;
        Ok(deck)
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        self.keywords.iter().map(|keyword| Block { deck: self, keyword })
    }

    /// Whether the last line is data with no line end, so that its last number may be incomplete.
    pub fn ends_in_a_number(&self) -> bool {
        self.files[0].text.ends_with(|letter: char| letter.is_ascii_digit())
    }

    fn add_file(&mut self, bytes: &[u8], path: &Path, depth: usize) -> Result<()> {
        let file = self.files.len();
        let text = text::decode(bytes).trim_end_matches('\x1a').to_owned();
        let mut spans = lines_of(&text).into_iter().map(|bytes| Span { file, bytes }).peekable();
        self.files.push(Source { path: path.to_owned(), text });
        while let Some(span) = spans.next() {
            if !self.text_of(&span).starts_with('*') {
                self.lines.push(span);
                self.keywords.last_mut().into_iter().for_each(|keyword| keyword.data.end += 1);
                continue;
            }
            let mut line = self.text_of(&span).to_owned();
            // Some programs end a keyword line with a comma though data follows.
            let continues = |next: &Span| {
                let next = self.text_of(next);
                let is_flag = ["generate", "gen", "internal", "unsorted"]
                    .iter()
                    .any(|f| next.eq_ignore_ascii_case(f));
                !next.starts_with('*') && (next.contains('=') || is_flag)
            };
            while let Some(next) = spans.next_if(|next| line.ends_with(',') && continues(next)) {
                line += self.text_of(&next);
            }
            self.add_keyword(Keyword::new(&line, span, self.lines.len()), depth)?;
        }
        Ok(())
    }

    fn add_keyword(&mut self, keyword: Keyword, depth: usize) -> Result<()> {
        let block = Block { deck: self, keyword: &keyword };
        let is_needed = matches!(block.name(), "include" | "node" | "element" | "distribution");
        let Some(name) = block.get("input").filter(|_| is_needed) else {
            self.keywords.push(keyword);
            return Ok(());
        };
        if depth >= DEEPEST_INCLUDE || self.files.len() >= MOST_FILES {
            return Err(block.line().malformed(format!("{name:?} is included without end")));
        }
        let path = self.files[0].path.with_file_name("").join(name);
        if keyword.name != "include" {
            self.keywords.push(keyword);
        }
        self.add_file(&disk::read_text(&path)?, &path, depth + 1)
    }

    fn text_of(&self, span: &Span) -> &str {
        &self.files[span.file].text[span.bytes.clone()]
    }
}

/// Where the lines are, trimmed, that are neither empty nor comments.
fn lines_of(text: &str) -> Vec<Range<usize>> {
    let mut end = 0;
    let place = |line: &str| {
        end += line.len();
        let (start, line) = (end - line.trim_start().len(), line.trim());
        (!line.is_empty() && !line.starts_with("**")).then_some(start..start + line.len())
    };
    text.split_inclusive(['\n', '\r']).filter_map(place).collect()
}

/// The parts between commas, trimmed and without their quotation marks.
fn fields_of(line: &str) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let separates = move |letter| {
        is_quoted ^= letter == '"';
        letter == ',' && !is_quoted
    };
    line.trim_end_matches([',', ' ', '\t'])
        .split(separates)
        .map(|field| field.trim().trim_matches('"'))
}

fn plain(word: &str) -> String {
    word.replace(char::is_whitespace, "").to_ascii_lowercase()
}

impl Keyword {
    fn new(line: &str, span: Span, first_line: usize) -> Self {
        let mut fields = fields_of(&line[1..]);
        let name = plain(fields.next().unwrap_or_default());
        let name = keywords::keyword(&name).map_or(name, str::to_owned);
        let parameter = |field: &str| {
            let (word, value) = field.split_once('=').unwrap_or((field, ""));
            let word = plain(word);
            let word = keywords::parameter(&name, &word).map_or(word, str::to_owned);
            (word, text::unquoted(value.as_bytes()))
        };
        Self {
            parameters: fields.filter(|field| !field.is_empty()).map(parameter).collect(),
            name,
            span,
            data: first_line..first_line,
        }
    }
}

impl<'a> Block<'a> {
    pub fn name(self) -> &'a str {
        &self.keyword.name
    }

    /// The keyword as the file has it, in capitals.
    pub fn spelling(self) -> String {
        let keyword = self.line().fields().next().unwrap_or_default();
        keyword.to_uppercase().chars().take(80).flat_map(char::escape_debug).collect()
    }

    pub fn parameters(self) -> impl Iterator<Item = &'a str> {
        self.keyword.parameters.iter().map(|(name, _)| name.as_str())
    }

    /// Which of `choices` the value of a parameter is, or is short for. The first is the default.
    pub fn choice(self, parameter: &str, choices: &[&'static str]) -> Option<&'static str> {
        let spelt_out = |value| keywords::spelt_out(&plain(value), choices.iter().copied());
        self.get(parameter).map_or(choices.first().copied(), spelt_out)
    }

    pub fn get(self, parameter: &str) -> Option<&'a str> {
        let mut parameters = self.keyword.parameters.iter();
        parameters.find(|(name, _)| name == parameter).map(|(_, value)| value.as_str())
    }

    pub fn required(self, parameter: &str) -> Result<&'a str> {
        let missing = || format!("the keyword has no {}=", parameter.to_ascii_uppercase());
        self.get(parameter).ok_or_else(|| self.line().malformed(missing()))
    }

    /// The keyword's own line.
    pub fn line(self) -> Line<'a> {
        Line { deck: self.deck, span: &self.keyword.span }
    }

    pub fn data(self) -> impl ExactSizeIterator<Item = Line<'a>> {
        let deck = self.deck;
        deck.lines[self.keyword.data.clone()].iter().map(move |span| Line { deck, span })
    }
}

impl<'a> Line<'a> {
    pub fn fields(self) -> impl Iterator<Item = &'a str> {
        fields_of(self.deck.text_of(self.span))
    }

    /// Whether it ends with a comma, so that the next line may go on with it.
    pub fn is_open(self) -> bool {
        self.deck.text_of(self.span).ends_with(',')
    }

    pub fn integer(self, field: &str) -> Result<i64> {
        text::parse_integer(field.as_bytes())
            .ok_or_else(|| self.unexpected("a whole number", field))
    }

    /// The fields after the first `skipped`, as numbers. An empty one is zero.
    pub fn floats(self, skipped: usize) -> Result<Vec<f64>> {
        let parse = |field: &str| {
            let number =
                if field.is_empty() { Some(0.0) } else { text::parse_float(field.as_bytes()) };
            number
                .filter(|x| x.is_finite())
                .ok_or_else(|| self.unexpected("a finite number", field))
        };
        self.fields().skip(skipped).map(parse).collect()
    }

    pub fn unexpected(self, what: &str, field: &str) -> IoError {
        self.malformed(format!("expected {what}, but found {}", text::excerpt(field.as_bytes())))
    }

    pub fn malformed(self, cause: impl Into<String>) -> IoError {
        self.locate(IoError::malformed(cause))
    }

    pub fn locate(self, error: IoError) -> IoError {
        let Source { path, text } = &self.deck.files[self.span.file];
        error
            .at(Place::Line(text::line_after(&text.as_bytes()[..self.span.bytes.start])))
            .in_file(path)
    }
}
