#pragma once

#include <string_view>
#include <vector>

#include "effects/media/frame_writer.h"

/// The structure of PNG and animated PNG files. The views point into the file.
namespace dotlight::effects {

struct PngChunk {
  std::string_view type;
  std::string_view data;
};

/// Removes the next chunk from `file`, and returns it. Its type is empty if the file has no whole
/// chunk left.
PngChunk TakeChunk(std::string_view& file);

struct PngFrame {
  Rect area;
  FrameRule rule;
  std::string_view
      chunks;  ///< The chunks from the frame's start on. Those with pixels come in a row.
};

struct PngFile {
  Size size;
  bool apple =
      false;  ///< Whether it is Apple's variant, which has no zlib header and puts blue first.
  unsigned orientation = 1;
  std::string_view header{};
  std::string_view palette{};
  std::string_view transparency{};
  std::vector<PngFrame> frames{};
};

/// Finds the parts of a file that make up its pixels. An animation ends before its first frame that
/// is out of bounds or cut short. `zone` is for the limit on the number of frames.
PngFile ReadPngChunks(std::string_view file, Size zone);

}  // namespace dotlight::effects
