#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <string>
#include <string_view>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_file.h"
#include "effects/picture.h"

/// Tells the kinds of file in a library apart, by the ends of their names.
namespace dotlight::library {

inline std::string ExtensionOf(const std::string& name) {
  return Lowercase(std::filesystem::path(name).extension().string());
}

inline bool IsScript(const std::string& name) { return ExtensionOf(name) == ".lua"; }
inline bool IsShow(const std::string& name) { return ExtensionOf(name) == ".fseq"; }

inline constexpr auto kMediaExtensions = std::to_array<std::string_view>(
    {".png", ".apng", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".fseq"});

/// Returns whether `name` is that of a picture or a show.
inline bool IsMediaFile(const std::string& name) {
  return std::ranges::count(kMediaExtensions, ExtensionOf(name)) > 0;
}

inline bool IsFont(const std::string& name) {
  constexpr auto kExtensions =
      std::to_array<std::string_view>({".ttf", ".otf", ".ttc", ".otb", ".bdf", ".pcf"});
  return std::ranges::count(kExtensions, ExtensionOf(name)) > 0 ||
         Lowercase(name).ends_with(".pcf.gz");
}

/// Returns how large a script, a picture, a show or a font may be.
inline std::uint64_t MaxBytesOf(const std::string& name) {
  if (IsScript(name)) return kMaxFileBytes;
  if (IsFont(name)) return 128 * kMebibyte;
  return IsShow(name) ? std::uint64_t{2} << 30 : effects::Picture::kMaxFileBytes;
}

}  // namespace dotlight::library
