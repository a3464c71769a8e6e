#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "effects/text/text_line.h"

namespace dotlight::effects {

/// Lays out text with Dotlight's own font, then the font files in `own`, and then those of Debian's
/// packages. A damaged font can cost any time and memory, so the daemon does this in a worker
/// process.
TextLine LayOutWithFonts(std::string_view text, std::size_t zone_rows,
                         const std::vector<std::filesystem::path>& own);

}  // namespace dotlight::effects
