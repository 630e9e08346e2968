use super::digits::{EIGHT_DIGITS, SIXTEEN_DIGITS, Short, up_to_eight, up_to_sixteen};

/// A byte buffer with initialised room past its end, where fixed-width copies may spill.
#[derive(Default)]
pub(crate) struct Text {
    bytes: Vec<u8>,
    len: usize,
}

impl Text {
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    /// At least `size` bytes past the end. [`Text::advance`] keeps what was written there.
    #[inline(always)]
    pub(super) fn room(&mut self, size: usize) -> &mut [u8] {
        if self.bytes.len() < self.len + size {
            self.grow(size);
        }
        &mut self.bytes[self.len..]
    }

    #[cold]
    fn grow(&mut self, size: usize) {
        self.bytes.resize(self.len + size + 4096, 0);
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, size: usize) {
        self.len += size;
    }

    #[inline]
    pub(super) fn push(&mut self, text: &[u8]) {
        self.room(text.len())[..text.len()].copy_from_slice(text);
        self.len += text.len();
    }

    #[inline(always)]
    pub(super) fn push_short<const WIDTH: usize>(&mut self, text: &Short<WIDTH>) {
        self.room(WIDTH)[..WIDTH].copy_from_slice(&text.bytes);
        self.len += usize::from(text.len);
    }

    #[inline(always)]
    pub(super) fn push_literal(&mut self, literal: &Literal) {
        match literal {
            Literal::Tiny(tiny) => self.push_short(tiny),
            Literal::Short(short) => self.push_short(short),
            Literal::Long(bytes) => self.push(bytes),
        }
    }

    #[inline(always)]
    pub(super) fn push_number(&mut self, number: u64) {
        if number < EIGHT_DIGITS {
            self.push_short(&up_to_eight(number));
        } else {
            self.push_large(number);
        }
    }

    fn push_large(&mut self, number: u64) {
        if number < SIXTEEN_DIGITS {
            self.push_short(&up_to_sixteen(number));
        } else {
            self.push(number.to_string().as_bytes());
        }
    }

    /// The shortest digits that read back as the same number.
    #[inline]
    pub(super) fn push_real(&mut self, number: f64) {
        self.push(zmij::Buffer::new().format(number).as_bytes());
    }

    pub(super) fn push_signed(&mut self, number: i64) {
        if number < 0 {
            self.push(b"-");
        }
        self.push_number(number.unsigned_abs());
    }
}

/// Text that is copied many times.
pub(super) enum Literal {
    Tiny(Short<8>),
    Short(Short<32>),
    Long(Box<[u8]>),
}

impl Literal {
    pub(super) fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let short =
            Short::new(bytes).map(Self::Tiny).or_else(|| Short::new(bytes).map(Self::Short));
        short.unwrap_or_else(|| Self::Long(bytes.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_match_the_standard_library() {
        let powers = (0..20).map(|exponent| 10u64.pow(exponent));
        let around = powers.flat_map(|power| [power - 1, power, power + 1, power / 7, power / 81]);
        let mut text = Text::default();
        for number in around.chain(0..20_000).chain([u64::MAX]) {
            text.clear();
            text.push_number(number);
            assert_eq!(text.as_bytes(), number.to_string().as_bytes());
        }
    }
}
