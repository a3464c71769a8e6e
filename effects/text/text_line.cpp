#include "effects/text/text_line.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "effects/text/unicode.h"

namespace dotlight::effects {
namespace {

/// A taller zone gets a line that is enlarged as it is drawn.
constexpr std::size_t kEnoughWideRows = 32;
/// A warning names at most this many characters.
constexpr std::size_t kMaxNamed = 8;
/// A wide character that is squeezed into few rows keeps this many columns.
constexpr int kLegibleColumns = 12;
/// Any further accents on one character are left out.
constexpr int kMaxAccents = 4;

/// Finds the glyphs of one line.
class GlyphFinder {
 public:
  GlyphFinder(const TextLine& line, FallbackFonts* fonts) : line_(line), fonts_(fonts) {}

  /// Returns the first row of the line, counted from the baseline.
  [[nodiscard]] int first_row() const { return -line_.capital_top() - line_.capital_rows(); }
  [[nodiscard]] int rows() const { return static_cast<int>(line_.rows); }

  GlyphBitmap Find(char32_t character, CharacterKind kind) {
    auto glyph = Small(kind == CharacterKind::kSpace ? U' ' : character);
    if (!glyph) glyph = FromFonts(character, kind);
    // On a host without fonts, capitals stand in for the small letters of Greek and Cyrillic.
    if (!glyph) glyph = Small(ToCapital(character));
    if (glyph) return *std::move(glyph);
    if (missing_.find(character) == std::u32string::npos) missing_ += character;
    return kind == CharacterKind::kAccent ? GlyphBitmap()
                                          : Small(U'\uFFFD').value_or(GlyphBitmap());
  }

  [[nodiscard]] std::string Warning() const {
    std::string warning;
    for (const char32_t character : missing_.substr(0, kMaxNamed))
      warning += (warning.empty() ? "no font has " : ", ") + DescribeCharacter(character);
    if (missing_.size() > kMaxNamed) warning += " and more";
    return warning;
  }

 private:
  [[nodiscard]] std::optional<GlyphBitmap> Small(char32_t character) const {
    auto glyph = SmallGlyph(character);
    if (glyph) glyph->Enlarge(line_.factor);
    return glyph;
  }

  std::optional<GlyphBitmap> FromFonts(char32_t character, CharacterKind kind) {
    if (fonts_ == nullptr) return std::nullopt;
    if (kind < CharacterKind::kWide) return fonts_->Narrow(character, line_.factor);
    auto glyph = fonts_->Wide(character, rows());
    if (!glyph) return glyph;
    glyph->top += first_row() + rows() / 2;
    if (glyph->height() > rows()) {
      const int in_proportion = (glyph->width() * rows() + glyph->height() - 1) / glyph->height();
      glyph->FitColumns(
          std::max(in_proportion, kind == CharacterKind::kEmoji ? 0 : kLegibleColumns));
    }
    // Large characters have gaps of their own, so the gap between two must be wider.
    if (glyph->width() >= kLegibleColumns) {
      for (GlyphBitmap::Row& row : glyph->rows) row.push_back(0);
    }
    return glyph;
  }

  const TextLine& line_;
  FallbackFonts* fonts_;
  std::u32string missing_;
};

/// Puts an accent clear of the letter, on the side where its font has it.
void AddAccent(GlyphBitmap& letter, GlyphBitmap accent) {
  if (accent.rows.empty()) return;
  if (accent.top >= 0) accent.top = std::max(accent.top, letter.bottom());
  if (accent.bottom() < -kCapitalRows / 2)
    accent.top = std::min(accent.top, letter.top - 1 - accent.height());
  letter.Overlay(accent);
}

std::vector<GlyphBitmap> FindGlyphs(const std::u32string& characters, GlyphFinder& finder) {
  std::vector<GlyphBitmap> glyphs;
  std::size_t up_to_last_ink = 0;
  int accents = 0;
  for (const char32_t character : characters) {
    const CharacterKind kind = KindOf(character);
    if (kind == CharacterKind::kInvisible) continue;
    if (kind != CharacterKind::kAccent || glyphs.empty()) {
      glyphs.push_back(finder.Find(character, kind));
      accents = 0;
    } else if (++accents <= kMaxAccents) {
      AddAccent(glyphs.back(), finder.Find(character, kind));
    }
    if (kind != CharacterKind::kSpace) up_to_last_ink = glyphs.size();
  }
  // Spaces at the end are dropped, so that a line end after the text does not move it.
  glyphs.resize(up_to_last_ink);
  return glyphs;
}

/// Returns how much of the pixel that starts at `at` lies between `from` and `to`.
double Overlap(std::size_t at, double from, double to) {
  return std::min(static_cast<double>(at) + 1, to) - std::max(static_cast<double>(at), from);
}

}  // namespace

double TextLine::Ink(double left, double top, double side) const {
  const auto range = [side](double from, std::size_t count) {
    const auto limit = [&](double position) {
      return static_cast<std::size_t>(std::clamp(position, 0.0, static_cast<double>(count)));
    };
    return std::pair(limit(from), limit(std::ceil(from + side)));
  };
  const auto [first_column, end_column] = range(left, width());
  const auto [first_row, end_row] = range(top, rows);
  double sum = 0;
  for (std::size_t column = first_column; column < end_column; ++column) {
    for (std::size_t row = first_row; row < end_row; ++row)
      sum += ink[column * rows + row] * Overlap(column, left, left + side) *
             Overlap(row, top, top + side);
  }
  return sum / (255 * side * side);
}

bool NeedsFallbackFonts(std::string_view text) {
  return std::ranges::any_of(Characters(text), [](char32_t character) {
    return KindOf(character) > CharacterKind::kSpace && !SmallGlyph(character);
  });
}

TextLine LayOutText(std::string_view text, std::size_t zone_rows, FallbackFonts* fonts) {
  const std::u32string characters = Characters(text);
  const bool wide = std::ranges::any_of(
      characters, [](char32_t each) { return KindOf(each) >= CharacterKind::kWide; });
  const std::size_t enlargement =
      std::max<std::size_t>(zone_rows / (wide ? kEnoughWideRows : kFontRows), 1);
  TextLine line{std::max<std::size_t>(zone_rows / enlargement, kCapitalRows)};
  line.factor = std::max(static_cast<int>(line.rows) / kFontRows, 1);

  GlyphFinder finder(line, fonts);
  for (GlyphBitmap& glyph : FindGlyphs(characters, finder)) {
    const int end = finder.first_row() + finder.rows();
    // With no room for its tail, a p must still stay lower than a P.
    const bool short_of_room =
        end == 0 && glyph.top > -kCapitalRows && glyph.height() <= kCapitalRows;
    glyph.FitRows(finder.first_row() + (short_of_room ? 1 : 0), end);
    const std::size_t left =
        line.ink.empty() ? 0 : line.width() + static_cast<std::size_t>(line.factor);
    line.ink.resize((left + static_cast<std::size_t>(glyph.width())) * line.rows);
    auto y = static_cast<std::size_t>(glyph.top - finder.first_row());
    for (const GlyphBitmap::Row& row : glyph.rows) {
      for (std::size_t x = 0; x < row.size(); ++x) line.ink[(left + x) * line.rows + y] = row[x];
      ++y;
    }
  }
  line.warning = finder.Warning();
  return line;
}

}  // namespace dotlight::effects
