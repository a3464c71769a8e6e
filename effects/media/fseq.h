#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <span>
#include <vector>

#include "effects/media/block_reader.h"

namespace dotlight::effects {

/// A show from xLights or FPP, in FSEQ 1 or 2. It is read from disk a frame at a time, and only
/// that frame is kept. Failures throw `std::invalid_argument`, worded for the user.
class Fseq {
 public:
  static constexpr std::size_t kMaxChannels = std::size_t{8} * 1024 * 1024;

  /// Channels from `first`, counted from 0, that lie next to each other in a frame.
  struct Range {
    std::size_t first = 0;
    std::size_t count = 0;
  };

  explicit Fseq(const std::filesystem::path& path);

  [[nodiscard]] std::size_t frame_count() const { return frame_count_; }
  [[nodiscard]] double frame_seconds() const { return frame_seconds_; }
  /// A frame is these, end to end.
  [[nodiscard]] const std::vector<Range>& ranges() const { return ranges_; }

  /// Valid until the next call. It is quickest for frames in rising order.
  std::span<const std::uint8_t> Read(std::size_t frame);

 private:
  struct Block {
    std::size_t first_frame = 0;
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
  };

  /// `header` is all that comes before the frames.
  void ReadTables(std::span<const std::uint8_t> header);

  std::ifstream file_;
  std::size_t frame_count_ = 0;
  double frame_seconds_ = 0;
  BlockReader::Compression compression_ = BlockReader::Compression::kNone;
  std::vector<Block> blocks_;
  std::vector<Range> ranges_;

  std::unique_ptr<BlockReader> reader_;
  const Block* block_ = nullptr;
  std::size_t next_frame_ = 0;
  std::vector<std::uint8_t> frame_;
};

}  // namespace dotlight::effects
