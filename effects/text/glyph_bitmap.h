#pragma once

#include <cstdint>
#include <vector>

namespace dotlight::effects {

/// The picture of one character, with ink from 0 to 255. All rows have the same length.
struct GlyphBitmap {
  using Row = std::vector<std::uint8_t>;

  /// The place of the first row, counted down from the baseline. It is negative for most letters.
  int top = 0;
  std::vector<Row> rows{};

  [[nodiscard]] int width() const { return rows.empty() ? 0 : static_cast<int>(rows[0].size()); }
  [[nodiscard]] int height() const { return static_cast<int>(rows.size()); }
  [[nodiscard]] int bottom() const { return top + height(); }

  /// Removes the empty rows at the top and the bottom.
  void TrimRows();
  /// Removes the empty rows and columns on all sides.
  void Trim();
  void Enlarge(int factor);

  /// Adds the ink of an accent, in the middle of the width and at the accent's own height.
  void Overlay(const GlyphBitmap& accent);

  /// Moves the glyph into the rows from `first` to just before `end`. If it is too tall, the rows
  /// that are most alike are joined, which keeps thin strokes sharp.
  void FitRows(int first, int end);
  /// Joins columns in the same way, until there are at most `count`.
  void FitColumns(int count);
};

}  // namespace dotlight::effects
