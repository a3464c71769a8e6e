#include <zlib.h>

#include <array>
#include <memory>
#include <stdexcept>

#include "effects/media/picture.h"

namespace dotlight::effects {
namespace {

constexpr std::size_t kSignatureBytes = 8;
/// Its length, its type, and after its data a checksum.
constexpr std::size_t kChunkFrameBytes = 12;

std::size_t ChunkLength(std::string_view chunk) {
  std::size_t length = 0;
  for (const char byte : chunk.substr(0, 4)) length = length << 8 | static_cast<std::uint8_t>(byte);
  return length;
}

/// The pixels as a bare deflate stream.
std::string PackedPixels(std::string_view file) {
  std::string packed;
  std::size_t zlib_header = 2;
  for (file.remove_prefix(kSignatureBytes); file.size() >= 8;) {
    const std::string_view type = file.substr(4, 4);
    const std::size_t length = ChunkLength(file);
    if (type == "IEND") break;
    if (file.size() < kChunkFrameBytes + length)
      throw std::invalid_argument("it is damaged, or cut short");
    if (type == "IDAT") packed += file.substr(8, length);
    if (type == "CgBI") zlib_header = 0;  // Apple's variant.
    file.remove_prefix(kChunkFrameBytes + length);
  }
  return packed.erase(0, zlib_header);
}

}  // namespace

void CheckPngData(std::string_view file, Size size) {
  // Up to 8 bytes to a pixel and one to a row; interlacing makes a few more rows.
  const std::size_t limit = 8 * size.area() + 2 * size.height + 1024;
  std::string packed = PackedPixels(file);
  z_stream stream{};
  if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ending(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());

  int result = Z_OK;
  for (std::array<Bytef, 16'384> discarded{}; result == Z_OK && stream.total_out <= limit;) {
    stream.next_out = discarded.data();
    stream.avail_out = discarded.size();
    result = inflate(&stream, Z_NO_FLUSH);
  }
  if (stream.total_out > limit)
    throw std::invalid_argument("it unpacks to more than its width and height can hold");
  if (result != Z_STREAM_END) throw std::invalid_argument("it is damaged");
}

}  // namespace dotlight::effects
