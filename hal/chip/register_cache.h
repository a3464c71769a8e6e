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

/// Holds the wanted value of each register of a chip, whether the register is dirty (must be
/// written), and the value that was last read from it. Starting a chip, changing its settings,
/// sending a frame and restoring lost values all work the same way: mark registers dirty, then
/// flush them.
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

  /// Sets 16-bit values, low byte first. Both bytes of a changed value become dirty, because TI
  /// does not say that one byte may be written alone.
  void SetWords(std::size_t first, std::span<const std::uint16_t> values);

  void MarkDirty(Range range);

  void SwapLinks(RegisterCache& other) { link_.swap(other.link_); }

  /// Returns the part of `range` from its first dirty register to its last. The result is empty if
  /// no register is dirty.
  [[nodiscard]] Range DirtyRange(Range range) const;

  /// Writes the dirty registers in `range`. After a failure, they stay dirty.
  [[nodiscard]] std::error_code Flush(Range range);

  /// Writes the dirty registers in `range` once, through a link that reaches all of `chips`. If the
  /// chips want different values, or if the write fails, the registers stay dirty. Returns whether
  /// it wrote anything.
  static bool FlushBroadcast(std::span<RegisterCache* const> chips, Range range, Link& broadcast);

  /// Writes a command directly to the chip. The value is not cached.
  [[nodiscard]] std::error_code Send(std::size_t address, std::uint8_t value);

  [[nodiscard]] std::error_code Read(Range range);

  /// Returns whether the last `Read` found any register different from the time before.
  [[nodiscard]] bool last_read_changed() const { return last_read_changed_; }

  [[nodiscard]] std::uint8_t wanted(std::size_t address) const { return wanted_[address]; }
  [[nodiscard]] Bytes last_read(Range range) const {
    return std::span(last_read_).subspan(range.first, range.size);
  }

  /// Returns one bit of the values last read. `bit` counts from bit 0 of register `first`, and may
  /// reach into the registers after it.
  [[nodiscard]] bool LastReadBit(std::size_t first, std::size_t bit) const {
    return ((last_read_[first + bit / 8] >> bit % 8) & 1) != 0;
  }

  /// Returns whether the registers from `first` on were last read with their wanted values. `masks`
  /// has one mask for each register, which selects the bits to compare.
  [[nodiscard]] bool LastReadMatches(std::size_t first, Bytes masks) const;

 private:
  std::unique_ptr<Link> link_;
  std::array<std::uint8_t, kRegisterCount> wanted_{};
  std::array<std::uint8_t, kRegisterCount> last_read_{};
  bool last_read_changed_ = false;
  std::array<bool, kRegisterCount> dirty_{};
};

/// ORs `code` into `bytes` at position `bit`, which counts from bit 0 of the first byte. The field
/// must not cross a byte boundary.
inline void PutBits(MutableBytes bytes, std::size_t bit, unsigned code) {
  bytes[bit / 8] |= static_cast<std::uint8_t>(code << bit % 8);
}

}  // namespace dotlight::hal
