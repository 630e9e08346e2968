//! The tokens of a text that is read piece by piece.

use std::io::{BufRead, Read};

use fiberlift_io::limits::LINE;
use fiberlift_io::{Error, Result};

use crate::lexer::{Lexer, Token};

const PIECE: usize = 64 << 10;
/// A token that ends this near to the window's end might go on.
pub(crate) const MARGIN: usize = 4;

pub(crate) struct Tokens<'a> {
    reader: Box<dyn BufRead + 'a>,
    window: String,
    /// The bytes of a character that the window's end has cut.
    unfinished: Vec<u8>,
    is_done: bool,
    /// Where the latest token starts and ends.
    start: usize,
    end: usize,
    /// A place in the window, and its line.
    counted: (usize, u64),
}

impl<'a> Tokens<'a> {
    pub(crate) fn new(reader: impl BufRead + 'a) -> Self {
        let (reader, window, unfinished) = (Box::new(reader), String::new(), Vec::new());
        Self { reader, window, unfinished, is_done: false, start: 0, end: 0, counted: (0, 1) }
    }

    pub(crate) fn next(&mut self) -> Result<Token<'static>> {
        loop {
            let mut lexer = Lexer::new(&self.window[self.end..]);
            let token = lexer.next();
            let is_long = self.window.len() - self.end > LINE;
            if self.is_done || is_long || token.is_ok() && lexer.left() >= MARGIN {
                self.start = self.end + lexer.offset();
                if token.is_ok() && is_long && !self.is_done && lexer.left() < MARGIN {
                    return Err(Error::invalid(format!(
                        "a word or a gap is longer than the limit of {} MiB",
                        LINE >> 20
                    )));
                }
                self.end = self.window.len() - lexer.left();
                return token.map(Token::into_owned);
            }
            self.read_on()?;
        }
    }

    /// Drops what is done, and at least doubles the rest.
    fn read_on(&mut self) -> Result<()> {
        self.start = self.end;
        self.counted = (0, self.line());
        self.window.drain(..std::mem::take(&mut self.end));
        self.start = 0;
        let wanted = PIECE.max(self.window.len());
        let mut bytes = std::mem::take(&mut self.window).into_bytes();
        bytes.append(&mut self.unfinished);
        self.is_done = self.reader.by_ref().take(wanted as u64).read_to_end(&mut bytes)? < wanted;
        self.window = String::from_utf8(bytes).unwrap_or_else(|cut| {
            let (whole, unfinished) = cut.as_bytes().split_at(cut.utf8_error().valid_up_to());
            self.unfinished.extend(unfinished);
            String::from_utf8_lossy(whole).into()
        });
        Ok(())
    }

    /// The line of the latest token.
    pub(crate) fn line(&mut self) -> u64 {
        let passed = &self.window.as_bytes()[self.counted.0..self.start];
        self.counted =
            (self.start, self.counted.1 + memchr::memchr_iter(b'\n', passed).count() as u64);
        self.counted.1
    }

    /// The text from the latest token on, as far as it is read.
    pub(crate) fn waiting(&self) -> &str {
        &self.window[self.start..]
    }

    /// Goes on from so many bytes into that text.
    pub(crate) fn skip(&mut self, bytes: usize) {
        self.start += bytes;
        self.end = self.start;
    }
}
