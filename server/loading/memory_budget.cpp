#include "server/loading/memory_budget.h"

#include <algorithm>

#include "base/memory.h"

namespace dotlight::loading {
namespace {

/// The daemon keeps this much of a cap for itself: its code, its chips, and its calls.
constexpr std::size_t kDaemonBytes = 96 * kMebibyte;
constexpr std::size_t kSmallestBudget = 16 * kMebibyte;

}  // namespace

MemoryShortage::MemoryShortage(std::size_t needed, std::size_t free, std::size_t limit)
    : ApiError(
          ErrorCode::kResourceExhausted,
          fmt::format("it needs {} MiB of memory, but only {} MiB are free of the {} that "
                      "pictures, shows and scripts may use together on this host",
                      (needed + kMebibyte - 1) / kMebibyte, free / kMebibyte, limit / kMebibyte)),
      needed_(needed) {}

std::size_t MemoryBudget::LimitFor(std::size_t physical, std::size_t cap) {
  return std::max(std::min(physical / 8 * 3, cap - std::min(cap, kDaemonBytes)), kSmallestBudget);
}

bool MemoryBudget::TryTake(std::size_t bytes) {
  for (std::size_t used = used_; bytes <= limit_ - used;) {
    if (used_.compare_exchange_weak(used, used + bytes)) return true;
  }
  return false;
}

void Reservation::Resize(std::size_t bytes) {
  if (bytes <= bytes_) {
    budget_.used_ -= bytes_ - bytes;
  } else if (!budget_.TryTake(bytes - bytes_)) {
    budget_.make_room_();
    if (!budget_.TryTake(bytes - bytes_))
      throw MemoryShortage(bytes, budget_.free() + bytes_, budget_.limit_);
  }
  bytes_ = bytes;
}

}  // namespace dotlight::loading
