#include "effects/text/font.h"

#include <boost/nowide/utf/utf.hpp>

#include <algorithm>
#include <cmath>
#include <span>

#include "effects/text/glyphs.h"

namespace dotlight::effects {
namespace {

/// The top rows of capitals and of short lower-case letters, counted from the top of the font.
constexpr std::size_t kCapitalTop = 2;
constexpr std::size_t kLowercaseTop = 4;

std::size_t Width(std::string_view rows) { return std::min(rows.find(' '), rows.size()); }

void DrawRows(std::string_view rows, std::size_t top, std::span<std::uint16_t> columns) {
  const std::size_t stride = Width(rows) + 1;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i] == '#') columns[i % stride] |= static_cast<std::uint16_t>(1U << (top + i / stride));
  }
}

std::string_view GlyphRows(char32_t character) {
  const auto found = std::ranges::find_if(Glyphs(), [&](const Glyph& glyph) {
    return glyph.characters.find(character) != std::u32string_view::npos;
  });
  return found == Glyphs().end() ? Glyphs().back().rows : found->rows;
}

/// Draws a character at the start of `columns`, and returns its width.
std::size_t Draw(char32_t character, std::span<std::uint16_t> columns) {
  for (const Accented& accented : AccentedLetters()) {
    const std::size_t index = accented.letters.find(character);
    if (index == std::u32string_view::npos) continue;
    const std::size_t width = std::max(Draw(accented.plain[index], columns), Width(accented.mark));
    const bool tall = std::ranges::any_of(
        columns.first(width), [](unsigned column) { return column % (1U << kLowercaseTop) != 0; });
    const std::size_t above = tall ? 0 : 1;
    DrawRows(accented.mark, accented.below ? kCapitalTop + kCapitalRows : above,
             columns.subspan((width - Width(accented.mark) + 1) / 2));
    return width;
  }
  DrawRows(GlyphRows(character), kCapitalTop, columns);
  return Width(GlyphRows(character));
}

/// Returns how much of the pixel that starts at `at` lies between `from` and `to`.
double Overlap(std::size_t at, double from, double to) {
  return std::min(static_cast<double>(at) + 1, to) - std::max(static_cast<double>(at), from);
}

}  // namespace

TextLine::TextLine(std::string_view text) {
  const char* next = text.data();
  const char* end = next + text.size();
  for (std::size_t count = 0; next != end && count < kMaxTextCharacters; ++count) {
    const char32_t character = boost::nowide::utf::utf_traits<char>::decode(next, end);
    // Combining marks and the selector that follows an emoji take no room.
    if ((character >= 0x300 && character < 0x370) || character == 0xFE0F) continue;
    if (width_ > 0) ++width_;
    width_ += Draw(character, std::span(columns_).subspan(width_));
  }
}

double TextLine::Ink(double left, double top, double side) const {
  const auto range = [side](double from, std::size_t count) {
    const auto limit = [&](double position) {
      return static_cast<std::size_t>(std::clamp(position, 0.0, static_cast<double>(count)));
    };
    return std::pair(limit(from), limit(std::ceil(from + side)));
  };
  const auto [first_column, end_column] = range(left, width_);
  const auto [first_row, end_row] = range(top, kFontRows);
  double ink = 0;
  for (std::size_t column = first_column; column < end_column; ++column) {
    for (std::size_t row = first_row; row < end_row; ++row) {
      if ((columns_[column] >> row & 1) != 0)
        ink += Overlap(column, left, left + side) * Overlap(row, top, top + side);
    }
  }
  return ink / (side * side);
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
