#include <zlib.h>

#include <array>
#include <memory>
#include <stdexcept>

#include "effects/media/picture.h"

namespace dotlight::effects {
namespace {

constexpr std::size_t kSignatureBytes = 8;
/// The bytes around a chunk's data: its length and type before it, and a checksum after it.
constexpr std::size_t kChunkOverheadBytes = 12;

std::size_t ChunkLength(std::string_view chunk) {
  std::size_t length = 0;
  for (const char byte : chunk.substr(0, 4)) length = length << 8 | static_cast<std::uint8_t>(byte);
  return length;
}

/// Returns the PNG's compressed pixel data as a raw deflate stream, without the zlib header.
std::string CompressedPixels(std::string_view file) {
  std::string compressed;
  std::size_t zlib_header = 2;
  for (file.remove_prefix(kSignatureBytes); file.size() >= 8;) {
    const std::string_view type = file.substr(4, 4);
    const std::size_t length = ChunkLength(file);
    if (type == "IEND") break;
    if (file.size() < kChunkOverheadBytes + length)
      throw std::invalid_argument("it is damaged, or cut short");
    if (type == "IDAT") compressed += file.substr(8, length);
    if (type == "CgBI") zlib_header = 0;  // Apple's variant of PNG has no zlib header.
    file.remove_prefix(kChunkOverheadBytes + length);
  }
  return compressed.erase(0, zlib_header);
}

}  // namespace

void CheckPngData(std::string_view file, Size size) {
  // A pixel takes up to 8 bytes, and each row one more. Interlacing adds some extra rows.
  const std::size_t limit = 8 * size.area() + 2 * size.height + 1024;
  std::string compressed = CompressedPixels(file);
  z_stream stream{};
  if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(compressed.data());
  stream.avail_in = static_cast<uInt>(compressed.size());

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
