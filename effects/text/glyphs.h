#pragma once

#include <span>
#include <string_view>

/// The drawings that the font is made of.
namespace dotlight::effects {

struct Glyph {
  /// All characters that use this glyph. Of Greek and Cyrillic, the font has only capitals.
  std::u32string_view characters;
  /// The rows from the top of a capital downwards, separated by spaces. # marks a lit pixel.
  std::string_view rows;
};

/// Letters that are drawn as a plain letter plus an accent. `letters` and `plain` match by index.
struct Accented {
  std::u32string_view letters;
  std::u32string_view plain;
  std::string_view mark;  ///< The accent, as two rows in the form of `Glyph::rows`.
  bool below = false;
};

std::span<const Glyph> Glyphs();
std::span<const Accented> AccentedLetters();

}  // namespace dotlight::effects
