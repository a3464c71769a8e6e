#pragma once

#include <filesystem>
#include <string>

#include "base/text.h"

/// Tells the kinds of file in a library apart, by the ends of their names.
namespace dotlight::library {

inline std::string ExtensionOf(const std::string& name) {
  return Lowercase(std::filesystem::path(name).extension().string());
}

inline bool IsScript(const std::string& name) { return ExtensionOf(name) == ".lua"; }
inline bool IsShow(const std::string& name) { return ExtensionOf(name) == ".fseq"; }

/// Returns whether `name` is that of a picture or a show.
inline bool IsMediaFile(const std::string& name) {
  const std::string extension = ExtensionOf(name);
  return extension == ".png" || extension == ".jpg" || extension == ".jpeg" ||
         extension == ".gif" || IsShow(name);
}

}  // namespace dotlight::library
