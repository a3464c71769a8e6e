#pragma once

#include <cstdint>
#include <istream>
#include <memory>
#include <span>

#include "effects/reserve_memory.h"

namespace dotlight::effects {

/// Reads one block of a file from its start, decompressing as it goes, in memory that does not grow
/// with the block. Failures throw `std::invalid_argument`.
class BlockReader {
 public:
  /// The values are the compression types in an FSEQ header.
  enum class Compression : std::uint8_t { kNone, kZstd, kZlib };

  /// Opens the block that is the next `size` bytes of `file`. The file must outlive the reader.
  static std::unique_ptr<BlockReader> Open(Compression compression, std::istream& file,
                                           std::uint64_t size, ReserveMemory reserve);

  virtual ~BlockReader() = default;

  /// Fills all of `out`.
  virtual void Read(std::span<std::uint8_t> out) = 0;
};

}  // namespace dotlight::effects
