#pragma once

#include <optional>

#include "effects/text/glyph_bitmap.h"

/// Dotlight's own font: capitals seven pixels high, with two rows above for accents and two below.
namespace dotlight::effects {

inline constexpr int kFontRows = 11;
inline constexpr int kCapitalRows = 7;

/// Returns a character's glyph, or nothing if the font lacks it. U+FFFD is a box.
std::optional<GlyphBitmap> SmallGlyph(char32_t character);

/// Returns whether a pixel is lit in a small digit, which is three pixels wide and five high.
bool SmallDigitInk(unsigned digit, int column, int row);

}  // namespace dotlight::effects
