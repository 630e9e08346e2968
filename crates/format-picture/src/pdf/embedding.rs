//! The glyphs that a page uses, embedded as a font whose text can be searched and copied.

use std::collections::BTreeMap;

use fiberlift_io::{Error, Result};
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::deflated;
use crate::font::Font;

const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// PDF measures glyphs in thousandths of the font's size.
const PER_SIZE: f64 = 1000.0;
/// The width of upright stems, which PDF asks for and viewers use only to fake a missing font.
const STEM: f32 = 95.0;

pub(super) struct Embedding<'a> {
    pub(super) font: &'a Font,
    numbers: GlyphRemapper,
    /// The character and the advance of each glyph, by its number in the embedded font.
    used: BTreeMap<u16, (char, f64)>,
}

impl<'a> Embedding<'a> {
    pub(super) fn new(font: &'a Font) -> Self {
        Self { font, numbers: GlyphRemapper::new(), used: BTreeMap::new() }
    }

    /// Two bytes for each character.
    pub(super) fn encode(&mut self, text: &str) -> Vec<u8> {
        let mut codes = Vec::new();
        for (character, (glyph, advance)) in text.chars().zip(self.font.glyphs(text)) {
            let number = self.numbers.remap(glyph.0);
            let character = if glyph.0 == 0 { char::REPLACEMENT_CHARACTER } else { character };
            self.used.entry(number).or_insert((character, advance));
            codes.extend(number.to_be_bytes());
        }
        codes
    }

    /// Writes the font's objects, and returns the one that a page refers to.
    pub(super) fn write(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref> {
        let [font, glyphs, descriptor, file, to_unicode] = [(); 5].map(|()| next.bump());
        let name = format!("{}+DejaVuSans", self.tag());
        let name = Name(name.as_bytes());
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(to_unicode);

        let mut described = pdf.cid_font(glyphs);
        described.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY);
        described.font_descriptor(descriptor).cid_to_gid_map_predefined(Name(b"Identity"));
        let mut widths = described.widths();
        let mut characters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for (&number, &(character, advance)) in &self.used {
            widths.consecutive(number, [(advance * PER_SIZE) as f32]);
            characters.pair(number, character);
        }
        widths.finish();
        described.finish();
        pdf.cmap(to_unicode, &characters.finish());

        let face = &self.font.0;
        let scaled =
            |units: i16| (f64::from(units) * PER_SIZE / f64::from(face.units_per_em())) as f32;
        let frame = face.global_bounding_box();
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(
                scaled(frame.x_min),
                scaled(frame.y_min),
                scaled(frame.x_max),
                scaled(frame.y_max),
            ))
            .italic_angle(0.0)
            .ascent(scaled(face.ascender()))
            .descent(scaled(face.descender()))
            .cap_height(scaled(face.capital_height().unwrap_or(face.ascender())))
            .stem_v(STEM)
            .font_file2(file);
        let subset =
            subsetter::subset(face.raw_face().data, 0, &self.numbers).map_err(Error::invalid)?;
        let length = subset.len() as i32;
        pdf.stream(file, &deflated(&subset)?)
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), length);
        Ok(font)
    }

    /// Six capitals that tell this subset from those of other figures in the same document.
    fn tag(&self) -> String {
        const TAGS: u64 = 26u64.pow(6);
        let characters = self.used.values().map(|&(character, _)| u64::from(character));
        let number = characters.fold(0, |number, code| (number * 1_000_003 + code) % TAGS);
        (0..6).map(|place| char::from(b'A' + (number / 26u64.pow(place) % 26) as u8)).collect()
    }
}
