#pragma once

#include <cstdint>
#include <string>
#include <string_view>

/// What the drawing of text needs to know of Unicode.
namespace dotlight::effects {

/// Returns UTF-8 text as `Composed` does, and with a space for each line end and tab.
std::string ToOneLine(std::string_view text);

/// Returns UTF-8 text with its accents composed (NFC). Text that is not UTF-8 stays so.
std::string Composed(std::string_view text);

/// Returns the characters of UTF-8 text. Invalid bytes become U+FFFD.
std::u32string Characters(std::string_view text);

/// Returns a character with its number, such as "'é' (U+00E9)".
std::string DescribeCharacter(char32_t character);

char32_t ToCapital(char32_t character);

enum class CharacterKind : std::uint8_t {
  kInvisible,  ///< Joiners, variation selectors and skin tones take no room.
  kSpace,
  kAccent,  ///< An accent is drawn on the character before it.
  kNarrow,  ///< A letter or a sign stands on the baseline.
  kWide,    ///< Chinese, Japanese and Korean fill the height of the line.
  kEmoji,   ///< An emoji fills the height too, and keeps its proportions.
};

CharacterKind KindOf(char32_t character);

}  // namespace dotlight::effects
