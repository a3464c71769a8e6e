#include "effects/text/glyph_bitmap.h"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <span>

namespace dotlight::effects {
namespace {

using Rows = std::vector<GlyphBitmap::Row>;

Rows Transposed(const Rows& rows) {
  Rows columns(rows.empty() ? 0 : rows[0].size());
  for (const GlyphBitmap::Row& row : rows) {
    for (std::size_t x = 0; x < row.size(); ++x) columns[x].push_back(row[x]);
  }
  return columns;
}

/// Removes the empty rows at both ends, and returns how many of them were at the start.
int TrimEnds(Rows& rows) {
  const auto has_ink = [](const GlyphBitmap::Row& row) {
    return std::ranges::any_of(row, std::identity());
  };
  while (!rows.empty() && !has_ink(rows.back())) rows.pop_back();
  const auto count = std::ranges::find_if(rows, has_ink) - rows.begin();
  rows.erase(rows.begin(), rows.begin() + count);
  return static_cast<int>(count);
}

// A row that already stands for several costs more to join again, so that the shape shrinks evenly.
void JoinRows(Rows& rows, int count) {
  std::vector<int> joined(rows.size(), 1);
  const auto cost = [&](std::size_t row) {
    const int difference =
        std::transform_reduce(rows[row].begin(), rows[row].end(), rows[row + 1].begin(), 0,
                              std::plus(), [](int a, int b) { return std::abs(a - b); });
    return (difference + 255) * (joined[row] + joined[row + 1]);
  };
  while (std::ssize(rows) > count) {
    std::size_t best = 0;
    for (std::size_t row = 1; row + 1 < rows.size(); ++row) {
      if (cost(row) <= cost(best)) best = row;
    }
    std::ranges::transform(rows[best], rows[best + 1], rows[best].begin(), std::ranges::max);
    joined[best] += joined[best + 1];
    rows.erase(rows.begin() + static_cast<std::ptrdiff_t>(best) + 1);
    joined.erase(joined.begin() + static_cast<std::ptrdiff_t>(best) + 1);
  }
}

}  // namespace

void GlyphBitmap::TrimRows() { top += TrimEnds(rows); }

void GlyphBitmap::Trim() {
  TrimRows();
  Rows columns = Transposed(rows);
  TrimEnds(columns);
  rows = Transposed(columns);
}

void GlyphBitmap::Enlarge(int factor) {
  top *= factor;
  for (int axis = 0; axis < 2; ++axis) {
    Rows repeated;
    for (const Row& row : rows)
      repeated.insert(repeated.end(), static_cast<std::size_t>(factor), row);
    rows = Transposed(repeated);
  }
}

void GlyphBitmap::Overlay(const GlyphBitmap& accent) {
  const int columns = std::max(width(), accent.width());
  rows.insert(rows.begin(), static_cast<std::size_t>(std::max(top - accent.top, 0)), {});
  top = std::min(top, accent.top);
  rows.resize(static_cast<std::size_t>(std::max(bottom(), accent.bottom()) - top));
  for (Row& row : rows) row.resize(static_cast<std::size_t>(columns));
  auto target = rows.begin() + (accent.top - top);
  for (const Row& row : accent.rows) {
    const auto start = target++->begin() + (columns - accent.width() + 1) / 2;
    std::ranges::transform(row, std::span(start, row.size()), start, std::ranges::max);
  }
}

void GlyphBitmap::FitRows(int first, int end) {
  JoinRows(rows, end - first);
  top = std::clamp(top, first, end - height());
}

void GlyphBitmap::FitColumns(int count) {
  Rows columns = Transposed(rows);
  JoinRows(columns, count);
  rows = Transposed(columns);
}

}  // namespace dotlight::effects
