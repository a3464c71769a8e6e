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

/// A show file from xLights or FPP, in FSEQ version 1 or 2. It is read from disk one frame at a
/// time, and only that frame is kept. Failures throw `std::invalid_argument`, with a message for
/// the user.
class Fseq {
 public:
  static constexpr std::size_t kMaxChannels = std::size_t{8} * 1024 * 1024;

  /// Consecutive channels that are stored together in a frame. `first` is counted from 0.
  struct Range {
    std::size_t first = 0;
    std::size_t count = 0;
  };

  explicit Fseq(const std::filesystem::path& path, ReserveMemory reserve = AllowAnyMemory);

  [[nodiscard]] std::size_t frame_count() const { return frame_count_; }
  [[nodiscard]] double frame_seconds() const { return frame_seconds_; }
  /// Returns the ranges of channels that each frame holds, in the order in which they are stored.
  [[nodiscard]] const std::vector<Range>& ranges() const { return ranges_; }

  /// Returns a frame's channels, which stay valid until the next call. Reading is fastest when the
  /// frames are in rising order.
  std::span<const std::uint8_t> Read(std::size_t frame);

 private:
  struct Block {
    std::size_t first_frame = 0;
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
  };

  /// Reads the block index and the sparse ranges. `header` is everything before the first frame.
  void ReadTables(std::span<const std::uint8_t> header);

  std::ifstream file_;
  ReserveMemory reserve_;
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
