#include "effects/media/png_chunks.h"

#include <optional>

#include "base/byte_order.h"
#include "base/text.h"
#include "effects/media/exif.h"
#include "effects/media/formats.h"

namespace dotlight::effects {
namespace {

constexpr std::size_t kSignatureBytes = 8;
/// The bytes around a chunk's data: its length and type before it, and a checksum after it.
constexpr std::size_t kChunkOverheadBytes = 12;

/// Reads an fcTL chunk. Returns nothing if it is not valid for a picture of `size`.
std::optional<PngFrame> ReadFrameControl(std::string_view data, Size size) {
  if (data.size() != 26 || ReadBigEndian(data, 24, 1) > 2) return std::nullopt;
  const Rect area{ReadBigEndian(data, 12, 4),
                  ReadBigEndian(data, 16, 4),
                  {ReadBigEndian(data, 4, 4), ReadBigEndian(data, 8, 4)}};
  if (std::max(area.x, area.size.width) > size.width ||
      std::max(area.y, area.size.height) > size.height || area.size.area() == 0 ||
      !Rect{0, 0, size}.Contains(area))
    return std::nullopt;
  const double per_second = ReadBigEndian(data, 22, 2);
  const double seconds = ReadBigEndian(data, 20, 2) / (per_second == 0 ? 100 : per_second);
  return PngFrame{area, {seconds, static_cast<FrameRule::Disposal>(data[24]), data[25] == 0}, {}};
}

/// Returns the frames of an animation. The still picture is among them only if it has an fcTL
/// chunk.
/// An animation past the limits gives none, because scenes that show its still picture must open.
std::vector<PngFrame> FindFrames(std::string_view file, Size size, Size zone) {
  std::vector<PngFrame> frames;
  std::optional<PngFrame> next;
  for (PngChunk chunk; chunk.type != "IEND";) {
    const std::string_view from_here = file;
    chunk = TakeChunk(file);
    if (chunk.type == "fcTL") next = ReadFrameControl(chunk.data, size);
    // The last frame is not whole if the file ends within its data.
    const bool cut_in_frame = chunk.type.empty() && !next && file.find("fdAT") == 4;
    if (cut_in_frame && frames.size() > 1) frames.pop_back();
    if (chunk.type.empty() || (chunk.type == "fcTL" && !next)) break;
    if (!next || (chunk.type != "IDAT" && chunk.type != "fdAT")) continue;
    next->chunks = from_here;
    frames.push_back(*next);
    next.reset();
    if (frames.size() > MaxFrameCount(size, zone)) return {};
  }
  return frames;
}

}  // namespace

PngChunk TakeChunk(std::string_view& file) {
  if (file.size() < kChunkOverheadBytes) return {};
  const std::size_t size = ReadBigEndian(file, 0, 4);
  if (size > file.size() - kChunkOverheadBytes) return {};
  const PngChunk chunk{file.substr(4, 4), file.substr(8, size)};
  file.remove_prefix(kChunkOverheadBytes + chunk.data.size());
  return chunk;
}

PngFile ReadPngChunks(std::string_view file, Size zone) {
  file.remove_prefix(std::min(kSignatureBytes, file.size()));
  PngChunk chunk = TakeChunk(file);
  const bool apple = chunk.type == "CgBI";
  if (apple) chunk = TakeChunk(file);
  if (chunk.type != "IHDR" || chunk.data.size() != 13)
    Refuse("it is damaged: the PNG has no header");
  PngFile png{CheckPictureSize(ReadBigEndian(chunk.data, 0, 4), ReadBigEndian(chunk.data, 4, 4)),
              apple, 1, chunk.data};

  const std::string_view after_header = file;
  std::string_view pixels;
  bool animated = false;
  while (chunk.type != "IDAT") {
    pixels = file;
    chunk = TakeChunk(file);
    if (chunk.type.empty()) Refuse("it is damaged: the PNG is cut short");
    if (chunk.type == "PLTE") png.palette = chunk.data;
    if (chunk.type == "tRNS") png.transparency = chunk.data;
    if (chunk.type == "eXIf") png.orientation = ExifOrientation(chunk.data);
    animated = animated || chunk.type == "acTL";
  }
  if (animated) png.frames = FindFrames(after_header, png.size, zone);
  if (png.frames.empty()) png.frames.push_back({{0, 0, png.size}, {}, pixels});
  return png;
}

}  // namespace dotlight::effects
