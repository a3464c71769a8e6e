#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

/// Dotlight's own font: capitals seven pixels high, with two rows above for accents and two below.
namespace dotlight::effects {

inline constexpr std::size_t kFontRows = 11;
inline constexpr std::size_t kCapitalRows = 7;
inline constexpr std::size_t kMaxTextCharacters = 256;

/// A line of text, as columns of pixels. It does not allocate.
class TextLine {
 public:
  /// Lays out the first `kMaxTextCharacters` characters of UTF-8 text. A character that the font
  /// lacks becomes a box.
  explicit TextLine(std::string_view text);

  [[nodiscard]] std::size_t width() const { return width_; }

  /// Returns the fraction of a square that the text covers, from 0 to 1. The square's position and
  /// side are in the font's pixels.
  [[nodiscard]] double Ink(double left, double top, double side) const;

 private:
  /// One bit mask for each column of pixels. Bit 0 is the top row.
  std::array<std::uint16_t, 8 * kMaxTextCharacters> columns_{};
  std::size_t width_ = 0;
};

/// Returns whether a pixel is lit in a small digit, which is three pixels wide and five high.
bool SmallDigitInk(unsigned digit, int column, int row);

}  // namespace dotlight::effects
