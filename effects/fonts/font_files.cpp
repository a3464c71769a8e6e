#include "effects/fonts/font_files.h"

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include "base/text.h"
#include "effects/fonts/font_library.h"

namespace dotlight::effects {
namespace {

namespace fs = std::filesystem;

/// A font of Debian's that is sharp at one size.
struct PixelFont {
  const char* file;
  int size;      ///< The size in pixels that the font is made for.
  int ink_rows;  ///< The height of a Chinese character in it.
};

constexpr const char* kFontFolder = "/usr/share/fonts";
constexpr PixelFont kUnifont{"opentype/unifont/unifont.otf", 16, 16};
constexpr PixelFont kUnifontUpper{"opentype/unifont/unifont_upper.otf", 16, 16};

/// The first of these has capitals of the same height as Dotlight's own font.
constexpr auto kNarrowFonts = std::to_array<PixelFont>(
    {{"X11/misc/6x12.pcf.gz", 12, 0}, {"X11/misc/6x13.pcf.gz", 13, 0}, kUnifont, kUnifontUpper});

/// These are sorted from the largest to the smallest.
constexpr auto kWideFonts =
    std::to_array<PixelFont>({{"X11/misc/wenquanyi_12pt.pcf", 16, 16},
                              kUnifont,
                              kUnifontUpper,
                              {"X11/misc/wenquanyi_11pt.pcf", 15, 14},
                              {"X11/misc/wenquanyi_9pt.pcf", 12, 11},
                              {"truetype/misaki/misaki_gothic_2nd.ttf", 8, 7}});

/// A larger glyph is not used.
constexpr unsigned kMaxGlyphSide = 128;

/// Selects a size. A font of bitmaps gets its largest that is no larger, or else its smallest.
bool SetSize(FT_Face face, int size) {
  if (FT_IS_SCALABLE(face)) return FT_Set_Pixel_Sizes(face, 0, static_cast<FT_UInt>(size)) == 0;
  const std::span sizes(face->available_sizes, static_cast<std::size_t>(face->num_fixed_sizes));
  const auto best = std::ranges::min_element(sizes, {}, [&](const FT_Bitmap_Size& each) {
    return each.height <= size ? -each.height : each.height;
  });
  return FT_Select_Size(face, static_cast<FT_Int>(best - sizes.begin())) == 0;
}

/// Returns a glyph without its margins, or nothing if the font has none with any ink.
std::optional<GlyphBitmap> RenderGlyph(FT_Face face, char32_t character) {
  const FT_UInt index = FT_Get_Char_Index(face, character);
  if (index == 0 || FT_Load_Glyph(face, index, FT_LOAD_RENDER | FT_LOAD_NO_HINTING) != 0)
    return std::nullopt;
  const FT_Bitmap& bitmap = face->glyph->bitmap;
  const bool mono = bitmap.pixel_mode == FT_PIXEL_MODE_MONO;
  if ((!mono && bitmap.pixel_mode != FT_PIXEL_MODE_GRAY) || bitmap.pitch <= 0 ||
      std::max(bitmap.width, bitmap.rows) > kMaxGlyphSide)
    return std::nullopt;

  GlyphBitmap glyph{std::clamp<int>(-face->glyph->bitmap_top, -int{kMaxGlyphSide}, kMaxGlyphSide)};
  for (std::size_t y = 0; y < bitmap.rows; ++y) {
    const unsigned char* bytes = bitmap.buffer + y * static_cast<std::size_t>(bitmap.pitch);
    GlyphBitmap::Row& row = glyph.rows.emplace_back(bitmap.width);
    for (std::size_t x = 0; x < row.size(); ++x)
      row[x] = mono ? static_cast<std::uint8_t>(255 * (bytes[x / 8] >> (7 - x % 8) & 1)) : bytes[x];
  }
  glyph.Trim();
  return glyph.rows.empty() ? std::nullopt : std::optional(glyph);
}

/// Returns the row in the middle of a Chinese character, or else of the font's line.
int MiddleRow(FT_Face face) {
  if (const auto square = RenderGlyph(face, U'国')) return square->top + square->height() / 2;
  return static_cast<int>(-(face->size->metrics.ascender + face->size->metrics.descender) / 128);
}

/// Opens each font when it is first needed.
class FontFiles final : public FallbackFonts {
 public:
  FontFiles(const std::vector<fs::path>& own, ReserveMemory reserve)
      : own_(own), own_library_(std::move(reserve)) {}

  std::optional<GlyphBitmap> Narrow(char32_t character, int factor) override {
    // Capitals take about seven tenths of a font's size.
    for (const fs::path& file : own_) {
      if (auto glyph = Find(file, 10 * factor, character, false)) return glyph;
    }
    for (const PixelFont& font : kNarrowFonts) {
      auto glyph = Find(fs::path(kFontFolder) / font.file, font.size, character, false);
      if (!glyph) continue;
      glyph->Enlarge(std::max(factor * 13 / font.size, 1));
      return glyph;
    }
    return std::nullopt;
  }

  // The largest font that fits comes first. If none that fits has the character, the smallest does.
  std::optional<GlyphBitmap> Wide(char32_t character, int rows) override {
    for (const fs::path& file : own_) {
      if (auto glyph = Find(file, rows, character, true)) return glyph;
    }
    auto fonts = kWideFonts;
    const auto too_large =
        std::ranges::count_if(fonts, [&](const PixelFont& font) { return font.ink_rows > rows; });
    std::reverse(fonts.begin(), fonts.begin() + too_large);
    std::ranges::rotate(fonts, fonts.begin() + too_large);
    for (const PixelFont& font : fonts) {
      auto glyph = Find(fs::path(kFontFolder) / font.file, font.size, character, true);
      if (!glyph) continue;
      glyph->Enlarge(std::max(rows / font.ink_rows, 1));
      return glyph;
    }
    return std::nullopt;
  }

  /// Returns advice for a user whose text has a character that no font has.
  [[nodiscard]] std::string Advice() const {
    for (const auto& [file, face] : faces_) {
      if (!face && std::ranges::count(own_, file) > 0)
        return Quote(file.filename().string()) + " is no font that can be read, or is too large";
    }
    return std::ranges::all_of(faces_, [](const auto& entry) { return entry.second != nullptr; })
               ? "put a font for that in the library's folder fonts/"
               : "install fonts-misaki, fonts-unifont, xfonts-base and xfonts-wqy";
  }

 private:
  std::optional<GlyphBitmap> Find(const fs::path& file, int size, char32_t character,
                                  bool from_middle) {
    const auto [entry, added] = faces_.try_emplace(file, nullptr, FT_Done_Face);
    if (added)
      entry->second = (std::ranges::count(own_, file) > 0 ? own_library_ : library_).Open(file);
    FT_Face face = entry->second.get();
    if (face == nullptr || !SetSize(face, size)) return std::nullopt;
    auto glyph = RenderGlyph(face, character);
    if (glyph && from_middle) glyph->top -= MiddleRow(face);
    return glyph;
  }

  const std::vector<fs::path>& own_;
  /// The user's fonts have a library of their own, so that they cannot crowd out Debian's.
  FontLibrary own_library_;
  FontLibrary library_{AllowAnyMemory};
  std::map<fs::path, FontLibrary::Face> faces_;
};

}  // namespace

TextLine LayOutWithFonts(std::string_view text, std::size_t zone_rows,
                         const std::vector<fs::path>& own, ReserveMemory reserve) {
  FontFiles fonts(own, std::move(reserve));
  TextLine line = LayOutText(text, zone_rows, &fonts);
  if (!line.warning.empty()) line.warning += "; " + fonts.Advice();
  return line;
}

void CheckFont(const fs::path& file, ReserveMemory reserve) {
  if (!FontLibrary(std::move(reserve)).Open(file))
    Refuse("it is no font that can be read, or is too large");
}

}  // namespace dotlight::effects
