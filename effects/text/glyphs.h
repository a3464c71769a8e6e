#pragma once

#include <span>
#include <string_view>

/// The drawings that the font is made of.
namespace dotlight::effects {

struct Glyph {
  /// All that look like this. Greek and Cyrillic have only capitals.
  std::u32string_view characters;
  /// From the top of a capital down, with spaces between. # is ink.
  std::string_view rows;
};

/// Letters that are a plain one with a mark.
struct Accented {
  std::u32string_view letters;
  std::u32string_view plain;
  std::string_view mark;  ///< Two rows.
  bool below = false;
};

std::span<const Glyph> Glyphs();
std::span<const Accented> AccentedLetters();

}  // namespace dotlight::effects
