#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "effects/text/font.h"

namespace dotlight::effects {

/// The fonts for characters that Dotlight's own font lacks. Each method returns nothing if none of
/// the fonts has the character.
class FallbackFonts {
 public:
  virtual ~FallbackFonts() = default;

  /// Returns a glyph that goes with Dotlight's own font, when that is enlarged by `factor`.
  virtual std::optional<GlyphBitmap> Narrow(char32_t character, int factor) = 0;
  /// Returns a glyph for a line of `rows`. Its `top` counts from the middle of the line.
  virtual std::optional<GlyphBitmap> Wide(char32_t character, int rows) = 0;
};

/// A line of text, as pixels.
struct TextLine {
  std::size_t rows = 0;
  int factor = 1;                   ///< Dotlight's own font is enlarged by this much.
  std::vector<std::uint8_t> ink{};  ///< The ink from 0 to 255, column by column.
  std::string warning{};            ///< The warning names the characters that are drawn as boxes.

  [[nodiscard]] std::size_t width() const { return ink.size() / rows; }
  [[nodiscard]] int capital_rows() const { return factor * kCapitalRows; }
  [[nodiscard]] int capital_top() const { return (static_cast<int>(rows) - capital_rows()) / 2; }

  /// Returns the fraction of a square that the text covers, from 0 to 1. The square's position and
  /// side are in the line's pixels. This does not allocate.
  [[nodiscard]] double Ink(double left, double top, double side) const;
};

/// Returns whether Dotlight's own font lacks any character of a text.
bool NeedsFallbackFonts(std::string_view text);

/// Lays out UTF-8 text for a zone. The line has the zone's rows, or a whole fraction of them, but
/// at least seven. `fonts` may be null.
TextLine LayOutText(std::string_view text, std::size_t zone_rows, FallbackFonts* fonts = nullptr);

}  // namespace dotlight::effects
