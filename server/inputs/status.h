#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/clock.h"

namespace dotlight::inputs {

/// Each datagram adds to `packets`, and to one other count if it was dropped.
struct Counts {
  std::uint64_t packets = 0;
  std::uint64_t malformed = 0;
  std::uint64_t ignored = 0;  ///< Sound, but nothing for a receiver to act on.
  std::uint64_t out_of_order = 0;
  std::uint64_t unpatched = 0;
  std::uint64_t refused = 0;     ///< From an address that is not allowed.
  std::uint64_t over_limit = 0;  ///< From one sender too many.
};

/// The last few universes or offsets to be newly seen.
class RecentList {
 public:
  static constexpr std::size_t kMaxListed = 16;

  void Add(std::uint32_t value) {
    for (const std::uint32_t listed : values_) {
      if (listed == value) return;
    }
    if (values_.size() == kMaxListed) values_.erase(values_.begin());
    values_.push_back(value);
  }

  [[nodiscard]] const std::vector<std::uint32_t>& values() const { return values_; }

 private:
  std::vector<std::uint32_t> values_;
};

struct SenderStatus {
  std::uint64_t id = 0;  ///< No other sender of its input has had it.
  std::string name;      ///< One line of UTF-8; empty if it gives none.
  std::string address;
  std::vector<unsigned> universes;  ///< The patched ones that it is sending, rising.
  RecentList unpatched;
  Counts counts;
  double rate = 0;  ///< Frames a second.
  unsigned priority = 0;
  bool per_address_priority = false;
  bool synchronized = false;
  Duration silence{};
  std::string_view note;  ///< What looks wrong in what it sends.
};

struct InputStatus {
  std::string name;
  std::vector<unsigned> universes;  ///< The patched ones, rising; none for DDP.
  Counts counts;
  RecentList unpatched;  ///< Universes, or for DDP offsets.
  std::vector<SenderStatus> senders;
  std::string problem;  ///< Why it may not be hearing all that it should.
};

}  // namespace dotlight::inputs
