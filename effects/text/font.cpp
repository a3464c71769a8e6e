#include "effects/text/font.h"

#include <array>
#include <string_view>

#include "effects/text/glyphs.h"

namespace dotlight::effects {
namespace {

constexpr int kLowercaseRows = 5;

GlyphBitmap ReadDrawing(std::string_view drawing, int top) {
  GlyphBitmap bitmap{top, {{}}};
  for (const char cell : drawing) {
    if (cell == ' ') {
      bitmap.rows.emplace_back();
    } else {
      bitmap.rows.back().push_back(cell == '#' ? 255 : 0);
    }
  }
  if (drawing.find('#') != std::string_view::npos) bitmap.TrimRows();
  return bitmap;
}

}  // namespace

std::optional<GlyphBitmap> SmallGlyph(char32_t character) {
  for (const Accented& accented : AccentedLetters()) {
    const std::size_t index = accented.letters.find(character);
    if (index == std::u32string_view::npos) continue;
    GlyphBitmap letter = SmallGlyph(accented.plain[index]).value_or(GlyphBitmap());
    const int above = letter.top < -kLowercaseRows ? -kCapitalRows - 2 : -kCapitalRows - 1;
    letter.Overlay(ReadDrawing(accented.mark, accented.below ? 0 : above));
    return letter;
  }
  for (const Glyph& glyph : Glyphs()) {
    if (glyph.characters.find(character) != std::u32string_view::npos)
      return ReadDrawing(glyph.rows, -kCapitalRows);
  }
  return std::nullopt;
}

bool SmallDigitInk(unsigned digit, int column, int row) {
  constexpr auto kDigits = std::to_array<std::string_view>(
      {"### #.# #.# #.# ###", ".#. ##. .#. .#. ###", "### ..# ### #.. ###", "### ..# .## ..# ###",
       "#.# #.# ### ..# ..#", "### #.. ### ..# ###", "### #.. ### #.# ###", "### ..# ..# .#. .#.",
       "### #.# ### #.# ###", "### #.# ### ..# ###"});
  const bool inside = column >= 0 && column < 3 && row >= 0 && row < 5;
  return inside &&
         kDigits[digit][4 * static_cast<std::size_t>(row) + static_cast<std::size_t>(column)] ==
             '#';
}

}  // namespace dotlight::effects
