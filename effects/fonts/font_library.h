#pragma once

#include <ft2build.h>
#include FT_FREETYPE_H

#include <cstddef>
#include <filesystem>
#include <memory>

#include "effects/reserve_memory.h"

namespace dotlight::effects {

/// An instance of FreeType with a limit on its memory. A small font file can claim glyphs of any
/// size, and FreeType would make room for all of them.
class FontLibrary {
 public:
  static constexpr std::size_t kMaxBytes = std::size_t{32} << 20;

  using Face = std::unique_ptr<FT_FaceRec, FT_Error (*)(FT_Face)>;

  explicit FontLibrary(ReserveMemory reserve);
  FontLibrary(const FontLibrary&) = delete;
  FontLibrary& operator=(const FontLibrary&) = delete;

  /// Returns null for a file that is no font, or that needs more memory than is left. The library
  /// must outlive the face.
  Face Open(const std::filesystem::path& file);

 private:
  /// Acts as `realloc`, but fails past the limit.
  void* Resize(void* block, std::size_t bytes);

  ReserveMemory reserve_;
  std::size_t used_ = 0;
  FT_MemoryRec_ memory_;
  std::unique_ptr<FT_LibraryRec_, FT_Error (*)(FT_Library)> library_;
};

}  // namespace dotlight::effects
