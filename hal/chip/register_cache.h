#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "hal/chip/link.h"
#include "hal/chip/write_plan.h"

namespace dotlight::hal {

using RegisterSet = std::bitset<kRegisterCount>;

/// What a chip's registers should hold, which of them are stale on the chip, and what was last read
/// from it. Starting a chip, changing it, sending a frame and healing are all one thing here: make
/// registers stale, then flush them.
class RegisterCache {
 public:
  explicit RegisterCache(std::unique_ptr<Link> link) : link_(std::move(link)) {}

  void Set(std::size_t address, unsigned value) {
    dirty_[address] = dirty_[address] || wanted_[address] != value;
    wanted_[address] = static_cast<std::uint8_t>(value);
  }

  void Set(std::size_t first, Bytes values) {
    for (const std::uint8_t value : values) Set(first++, value);
  }

  /// Low byte first. Both go stale together: TI does not say that one may be written alone.
  void SetWords(std::size_t first, std::span<const std::uint16_t> values);

  void MarkDirty(Range range);

  void SwapLinks(RegisterCache& other) { link_.swap(other.link_); }

  /// From the first stale register in `range` to the last; empty if none is.
  [[nodiscard]] Range DirtyRange(Range range) const;

  /// Writes those in `range` that are stale.
  [[nodiscard]] std::error_code Flush(Range range);

  /// If all of `chips` should hold the same in `range`, writes it once, through a link that they
  /// all hear. If not, or if that fails, they stay stale. Returns whether it wrote any.
  static bool FlushBroadcast(std::span<RegisterCache* const> chips, Range range, Link& broadcast);

  /// Writes a command, which is no part of what the chip should hold.
  [[nodiscard]] std::error_code Send(std::size_t address, std::uint8_t value);

  [[nodiscard]] std::error_code Read(Range range);

  [[nodiscard]] std::uint8_t wanted(std::size_t address) const { return wanted_[address]; }
  [[nodiscard]] Bytes found(Range range) const {
    return std::span(found_).subspan(range.first, range.size);
  }

  /// A bit of what was read, counting on through the registers that follow `first`.
  [[nodiscard]] bool FoundBit(std::size_t first, std::size_t bit) const {
    return ((found_[first + bit / 8] >> bit % 8) & 1) != 0;
  }

  /// Whether the registers from `first` were read as wanted, in the bits of one mask each.
  [[nodiscard]] bool FoundAsWanted(std::size_t first, Bytes masks) const;

 private:
  std::unique_ptr<Link> link_;
  std::array<std::uint8_t, kRegisterCount> wanted_{};
  std::array<std::uint8_t, kRegisterCount> found_{};
  std::array<bool, kRegisterCount> dirty_{};
};

/// Sets `code` at a bit position that counts on through `bytes`. A field stays within one byte.
inline void PutBits(MutableBytes bytes, std::size_t bit, unsigned code) {
  bytes[bit / 8] |= static_cast<std::uint8_t>(code << bit % 8);
}

}  // namespace dotlight::hal
