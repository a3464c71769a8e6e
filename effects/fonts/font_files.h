#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "effects/reserve_memory.h"
#include "effects/text/text_line.h"

namespace dotlight::effects {

/// Lays out text with Dotlight's own font, then the font files in `own`, and then those of Debian's
/// packages. A damaged font can cost any time and memory, so the daemon does this in a worker
/// process. `reserve` is told of the memory for the fonts in `own`.
TextLine LayOutWithFonts(std::string_view text, std::size_t zone_rows,
                         const std::vector<std::filesystem::path>& own,
                         ReserveMemory reserve = AllowAnyMemory);

/// Throws `std::invalid_argument` unless a file is a font that can be opened.
void CheckFont(const std::filesystem::path& file, ReserveMemory reserve);

}  // namespace dotlight::effects
