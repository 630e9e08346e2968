use std::io::{self, BufRead, Read};

use fiberlift_io::limits::LINE;
use fiberlift_io::{Error, Source};

/// Counts lines, and stops a token that grows past the limit.
pub(crate) struct Metered<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) line: u64,
    pub(crate) token_size: usize,
}

impl BufRead for Metered<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.token_size > LINE {
            return Err(io::Error::other(Error::invalid(format!(
                "a tag or text is longer than the limit of {} MiB",
                LINE >> 20
            ))));
        }
        self.source.fill_buf()
    }

    fn consume(&mut self, size: usize) {
        if size > 0
            && let Ok(waiting) = self.source.fill_buf()
        {
            self.line +=
                memchr::memchr_iter(b'\n', &waiting[..size.min(waiting.len())]).count() as u64;
        }
        self.token_size += size;
        self.source.consume(size);
    }
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.fill_buf()?.read(buffer)?;
        self.consume(size);
        Ok(size)
    }
}
