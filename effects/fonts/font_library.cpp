#include "effects/fonts/font_library.h"

#include FT_MODULE_H
#include <malloc.h>

#include <cstdlib>
#include <new>
#include <utility>

namespace dotlight::effects {

FontLibrary::FontLibrary(ReserveMemory reserve)
    : reserve_(std::move(reserve)),
      memory_{
          this,
          [](FT_Memory memory, long bytes) { return memory->realloc(memory, 0, bytes, nullptr); },
          [](FT_Memory memory, void* block) {
            static_cast<FontLibrary*>(memory->user)->used_ -= malloc_usable_size(block);
            std::free(block);
          },
          [](FT_Memory memory, long /*old_bytes*/, long bytes, void* block) {
            return static_cast<FontLibrary*>(memory->user)
                ->Resize(block, static_cast<std::size_t>(bytes));
          }},
      library_(nullptr, FT_Done_Library) {
  FT_Library library = nullptr;
  if (FT_New_Library(&memory_, &library) != 0) throw std::bad_alloc();
  library_.reset(library);
  FT_Add_Default_Modules(library);
}

FontLibrary::Face FontLibrary::Open(const std::filesystem::path& file) {
  FT_Face face = nullptr;
  return {FT_New_Face(library_.get(), file.c_str(), 0, &face) == 0 ? face : nullptr, FT_Done_Face};
}

void* FontLibrary::Resize(void* block, std::size_t bytes) {
  const std::size_t others = used_ - malloc_usable_size(block);
  if (bytes > kMaxBytes || others + bytes > kMaxBytes) return nullptr;
  reserve_(others + bytes);
  void* resized = std::realloc(block, bytes);
  if (resized != nullptr) used_ = others + malloc_usable_size(resized);
  return resized;
}

}  // namespace dotlight::effects
