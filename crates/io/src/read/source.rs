use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::{Arc, OnceLock};

use encoding_rs::Encoding;

use super::decode::{self, Decoder};
use super::recognize::{MEMBER, UNPACKED};
use crate::limits::LINE;
use crate::names::Compression;
use crate::{Error, Input, Loader, Purpose, Reading, Registry, Result, Table};

const SAMPLE: usize = 256 << 10;

/// The start of a file, already decompressed.
#[non_exhaustive]
pub struct Sample<'a> {
    /// Its bytes.
    pub bytes: &'a [u8],
    /// The same as text; empty if they are not text.
    pub text: &'a str,
    /// Whether this is the whole file.
    pub is_whole: bool,
    /// What the file should hold.
    pub purpose: Purpose,
    /// The user's word on how to read it.
    pub reading: &'a Reading,
}

/// One file to read: decompressed, and for a text format decoded to UTF-8.
pub struct Source<'a> {
    pub(super) registry: &'a Registry,
    reader: Box<dyn BufRead + Send + 'a>,
    file: Option<File>,
    table: Table,
    start: String,
    is_short: bool,
    /// Whether it was compressed, or came out of an archive.
    pub(super) is_unpacked: bool,
}

impl Source<'_> {
    /// The table that is expected here, for a format of tables.
    pub fn table(&self) -> Table {
        self.table
    }

    /// The start of the text, in whole lines where it has any, to look at before reading.
    pub fn start(&self) -> &str {
        let cut = self.start.rfind('\n').filter(|_| !self.is_short);
        &self.start[..cut.unwrap_or(self.start.len())]
    }

    /// Whether [`Source::start`] is all of the text.
    pub fn is_short(&self) -> bool {
        self.is_short
    }

    /// Reads a table that this file holds, given as text, by the rules for any text.
    pub fn read_inner(&self, text: &str, table: Table, loader: &mut Loader) -> Result<()> {
        // The mark settles the encoding, whatever the user said of the outer file.
        let bytes = ["\u{FEFF}", text].concat().into_bytes();
        match self.registry.load_file(Input::Bytes { name: UNPACKED, bytes: &bytes }, table, loader)
        {
            Err(Error::At { error, .. }) => Err(*error),
            other => other.map(drop),
        }
    }

    /// Visits each line without its end, and adds its number to any error.
    pub fn each_line(&mut self, mut visit: impl FnMut(&str) -> Result<()>) -> Result<()> {
        let mut line = String::new();
        for number in 1.. {
            match self
                .next_line(&mut line)
                .and_then(|has_line| has_line.then(|| visit(&line)).transpose())
            {
                Ok(Some(())) => {}
                end => return end.map(drop).map_err(|error| error.at_line(number)),
            }
        }
        Ok(())
    }

    /// The file itself, if it is a regular one and not compressed, for formats that seek.
    pub fn take_file(&mut self) -> Option<File> {
        self.file.take()
    }

    /// All that is left of the bytes.
    pub fn bytes_left(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.reader.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// All of the text.
    pub fn into_text(mut self) -> Result<String> {
        let mut text = String::new();
        self.reader.read_to_string(&mut text)?;
        Ok(text)
    }

    /// Replaces `line` with the next line, without its end. Returns false after the last.
    pub fn next_line(&mut self, line: &mut String) -> Result<bool> {
        line.clear();
        let size = self.reader.by_ref().take(LINE as u64).read_line(line)?;
        if size == LINE {
            return Err(too_long("a line"));
        }
        line.truncate(line.trim_end_matches(['\n', '\r']).len());
        Ok(size > 0)
    }
}

pub(crate) fn too_long(what: &str) -> Error {
    Error::invalid(format!("{what} is longer than the limit of {} MiB", LINE >> 20))
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf()
    }

    fn consume(&mut self, size: usize) {
        self.reader.consume(size);
    }
}

/// A file whose start has been read, but whose format is still open.
pub(super) struct Opened<'a> {
    start: Vec<u8>,
    rest: Box<dyn Read + Send + 'a>,
    file: Option<File>,
    encoding: Option<&'static Encoding>,
    text: String,
    is_unpacked: bool,
}

impl<'a> Opened<'a> {
    pub(super) fn new(input: Input<'a>, reading: &Reading) -> Result<Self> {
        let opened = Self::perhaps_empty(input, reading)?;
        let start = &opened.start;
        if start.len() < SAMPLE
            && start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(start).trim_ascii().is_empty()
        {
            return Err(Error::invalid("it is empty"));
        }
        Ok(opened)
    }

    pub(super) fn perhaps_empty(input: Input<'a>, reading: &Reading) -> Result<Self> {
        let (mut rest, mut file): (Box<dyn Read + Send>, _) = match input {
            Input::Bytes { bytes, .. } => (Box::new(bytes), None),
            Input::Feed(_) => return Err(Error::invalid("it is no file")),
            Input::Path(_) if input.is_standard() => (Box::new(io::stdin()), None),
            Input::Path(path) => {
                let file = File::open(path)?;
                let seekable = file.metadata()?.is_file().then(|| File::open(path)).transpose()?;
                (Box::new(file), seekable)
            }
        };
        let mut start = read_start(&mut rest)?;
        let mut is_unpacked = input.name().starts_with(MEMBER);
        if let Some(compression) = Compression::of(&start) {
            is_unpacked = true;
            (rest, file) = (compression.unpack(Cursor::new(start).chain(rest))?, None);
            start = read_start(&mut rest)?;
        }
        let encoding = decode::stated(&start, reading.encoding.as_deref())?;
        // Cutting at a line end keeps half a character from looking like another encoding.
        let whole_lines =
            memchr::memrchr(b'\n', &start).filter(|_| start.len() == SAMPLE && encoding.is_none());
        let lines = &start[..whole_lines.unwrap_or(start.len())];
        let mut text = String::new();
        if Decoder::new(lines, encoding).read_to_string(&mut text).is_err() {
            // The fault is reported when the file is read; its format can still be recognised.
            let lossy = encoding.map_or_else(
                || String::from_utf8_lossy(lines),
                |encoding| encoding.decode(lines).0,
            );
            text = lossy.split('\0').next().unwrap_or_default().into();
        }
        Ok(Self { start, rest, file, encoding, text, is_unpacked })
    }

    pub(super) fn sample<'b>(&'b self, purpose: Purpose, reading: &'b Reading) -> Sample<'b> {
        Sample {
            bytes: &self.start,
            text: &self.text,
            is_whole: self.start.len() < SAMPLE,
            purpose,
            reading,
        }
    }

    /// The source, and a cell that reading it fills with a note if the encoding is a guess.
    pub(super) fn into_source(
        self,
        registry: &'a Registry,
        is_text: bool,
        table: Table,
    ) -> (Source<'a>, Arc<OnceLock<String>>) {
        let is_short = self.start.len() < SAMPLE;
        let bytes = Cursor::new(self.start).chain(self.rest);
        let (note, reader): (_, Box<dyn BufRead + Send>) = if is_text {
            let decoder = Decoder::new(bytes, self.encoding);
            (decoder.note.clone(), Box::new(decoder))
        } else {
            (Arc::default(), Box::new(BufReader::new(bytes)))
        };
        let Self { file, text: start, is_unpacked, .. } = self;
        (Source { registry, reader, file, table, start, is_short, is_unpacked }, note)
    }
}

fn read_start(reader: &mut dyn Read) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    reader.take(SAMPLE as u64).read_to_end(&mut start)?;
    Ok(start)
}
