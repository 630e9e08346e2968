//! DejaVu Sans, which is built in. SVG asks for it by name, and is measured with it.

use fiberlift_io::{Error, Result};
use ttf_parser::{Face, GlyphId};

/// The height of a digit's middle above the baseline, in font sizes.
pub(crate) const MIDLINE: f64 = 0.36;
const LONGEST_NAME: usize = 28;

pub(crate) struct Font(pub(crate) Face<'static>);

impl Font {
    pub(crate) fn new() -> Result<Self> {
        Face::parse(dejavu::sans::regular(), 0).map(Self).map_err(Error::invalid)
    }

    /// Each glyph with its advance in font sizes. Glyph 0 stands for one that the font lacks.
    pub(crate) fn glyphs<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (GlyphId, f64)> + 'a {
        text.chars().map(|character| {
            let glyph = self.0.glyph_index(character);
            let advance = glyph.and_then(|glyph| self.0.glyph_hor_advance(glyph));
            (
                glyph.unwrap_or_default(),
                advance
                    .map_or(1.0, |advance| f64::from(advance) / f64::from(self.0.units_per_em())),
            )
        })
    }

    pub(crate) fn has_all(&self, text: &str) -> bool {
        self.glyphs(text).all(|(glyph, _)| glyph.0 != 0)
    }

    pub(crate) fn width(&self, text: &str, size: f64) -> f64 {
        size * self.glyphs(text).map(|(_, advance)| advance).sum::<f64>()
    }
}

/// A user's name as one short line.
pub(crate) fn shown(name: &str) -> String {
    let is_long = name.chars().nth(LONGEST_NAME).is_some();
    let kept = name.chars().take(LONGEST_NAME - usize::from(is_long));
    kept.map(|found| if found.is_control() { ' ' } else { found })
        .chain(is_long.then_some('…'))
        .collect()
}
