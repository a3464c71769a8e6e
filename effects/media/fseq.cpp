#include "effects/media/fseq.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "base/byte_order.h"

namespace dotlight::effects {
namespace {

using Bytes = std::span<const std::uint8_t>;
using Compression = BlockReader::Compression;

constexpr std::size_t kVersion1HeaderBytes = 28;
constexpr std::size_t kVersion2HeaderBytes = 32;

void Check(bool condition, std::string_view cause) {
  if (!condition) throw std::invalid_argument(std::string(cause));
}

std::size_t ReadField(Bytes bytes, std::size_t offset, std::size_t size) {
  Check(offset + size <= bytes.size(), "its header is too short for the tables that it announces");
  return ReadLittleEndian(bytes, offset, size);
}

}  // namespace

Fseq::Fseq(const std::filesystem::path& path, ReserveMemory reserve)
    : file_(path, std::ios::binary), reserve_(std::move(reserve)) {
  std::error_code error;
  const std::uint64_t file_size = std::filesystem::file_size(path, error);
  Check(!error && file_.is_open(), "it cannot be read" + (error ? ": " + error.message() : ""));
  // The offset of the first frame has 16 bits, so the header and its tables fit in 0xFFFF bytes.
  std::vector<std::uint8_t> header(
      static_cast<std::size_t>(std::min<std::uint64_t>(file_size, 0xFFFF)));
  file_.read(reinterpret_cast<char*>(header.data()), std::ssize(header));
  const std::string_view text(reinterpret_cast<const char*>(header.data()), header.size());
  Check(header.size() >= kVersion1HeaderBytes &&
            (text.starts_with("PSEQ") || text.starts_with("FSEQ")),
        "it is not an FSEQ show");
  Check(header[7] == 1 || header[7] == 2,
        fmt::format("it is of FSEQ version {}, and only 1 and 2 are read", header[7]));

  // Both versions have these fields: the offset of the first frame (bytes 4 and 5), the major
  // version (7), the channels in a frame (10 to 13), the number of frames (14 to 17) and the frame
  // time in milliseconds (18).
  const std::size_t start = ReadField(header, 4, 2);
  const std::size_t channels = ReadField(header, 10, 4);
  frame_count_ = ReadField(header, 14, 4);
  frame_seconds_ = header[18] / 1e3;
  Check(start >= kVersion1HeaderBytes && start <= header.size(),
        "it is cut short before its first frame");
  Check(channels > 0 && frame_count_ > 0 && header[18] > 0,
        "it has no channels, no frames or no frame time");
  Check(channels <= kMaxChannels,
        fmt::format("it has {} channels; the limit is {}", channels, kMaxChannels));

  if (header[7] == 2) ReadTables(std::span(header).first(start));
  // Uncompressed frames are treated as one block, and a file without sparse ranges as one range, so
  // that the rest of the code has no special cases.
  if (compression_ == Compression::kNone)
    blocks_ = {{0, start, std::uint64_t{channels} * frame_count_}};
  if (ranges_.empty()) ranges_ = {{0, channels}};
  std::size_t total = 0;
  for (const Range& range : ranges_) total += range.count;
  Check(total == channels, "its sparse ranges do not add up to its channels");
  Check(!blocks_.empty() && blocks_.front().first_frame == 0,
        "its index has no block for the first frame");
  Check(blocks_.back().offset + blocks_.back().size <= file_size, "it is cut short");
  reserve_(channels);
  frame_.resize(channels);
}

// Two tables follow the fixed header of version 2. The low half of byte 20 is the compression type.
//
// The first table is the block index. Its length has 12 bits: the high half of byte 20, then byte
// 21. Each entry has 8 bytes: the block's first frame and its size. Offsets are not stored, because
// the blocks follow one another directly after the header. `Read` does a binary search of the
// index, so the first frames must rise.
//
// The second table lists the sparse ranges, which are the channels that the file stores. Byte 22 is
// its length. Each entry has 6 bytes: the first channel and the number of channels.
void Fseq::ReadTables(Bytes header) {
  Check((header[20] & 0x0F) <= 2, "it is compressed in a way other than zstd or zlib");
  compression_ = static_cast<Compression>(header[20] & 0x0F);
  std::size_t at = kVersion2HeaderBytes;
  std::uint64_t offset = header.size();
  for (std::size_t count = (header[20] >> 4U) * 256U + header[21]; count > 0; --count, at += 8) {
    const Block block{ReadField(header, at, 4), offset, ReadField(header, at + 4, 4)};
    if (block.size == 0) continue;  // Writers pad the index with empty blocks.
    Check(blocks_.empty() || block.first_frame > blocks_.back().first_frame,
          "its index is out of order");
    blocks_.push_back(block);
    offset += block.size;
  }
  for (std::size_t count = header[22]; count > 0; --count, at += 6) {
    ranges_.push_back({ReadField(header, at, 3), ReadField(header, at + 3, 3)});
  }
}

Bytes Fseq::Read(std::size_t frame) {
  if (block_ != nullptr && frame + 1 == next_frame_) return frame_;
  const Block& block = *(std::ranges::upper_bound(blocks_, frame, {}, &Block::first_frame) - 1);
  // Uncompressed data can be read from any frame, but a compressed block only from its start. The
  // open reader is reused if it is between that point and the wanted frame.
  const std::size_t start_frame = compression_ == Compression::kNone ? frame : block.first_frame;
  if (&block != block_ || next_frame_ > frame || next_frame_ < start_frame) {
    const std::uint64_t skipped = std::uint64_t{start_frame - block.first_frame} * frame_.size();
    file_.clear();
    file_.seekg(static_cast<std::streamoff>(block.offset + skipped));
    reader_ = BlockReader::Open(compression_, file_, block.size - skipped,
                                [this](std::size_t bytes) { reserve_(frame_.size() + bytes); });
    block_ = &block;
    next_frame_ = start_frame;
  }
  for (; next_frame_ <= frame; ++next_frame_) reader_->Read(frame_);
  return frame_;
}

}  // namespace dotlight::effects
