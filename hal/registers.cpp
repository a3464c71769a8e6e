#include "hal/registers.h"

#include <algorithm>

namespace dotlight::hal {

void Registers::Spoil(Range range) {
  std::ranges::fill(std::span(stale_).subspan(range.first, range.size), true);
}

Range Registers::Stale(Range range) const {
  std::size_t first = range.first;
  std::size_t end = range.end();
  while (first < end && !stale_[first]) ++first;
  while (first < end && !stale_[end - 1]) --end;
  return {first, end - first};
}

std::error_code Registers::Flush(Range range) {
  const auto [first, size] = Stale(range);
  if (size == 0) return {};
  if (auto error = link_->Write(first, std::span(wanted_).subspan(first, size))) return error;
  std::ranges::fill(std::span(stale_).subspan(first, size), false);
  return {};
}

std::error_code Registers::Send(std::size_t address, std::uint8_t value) {
  return link_->Write(address, std::span(&value, 1));
}

std::error_code Registers::Read(Range range) {
  return link_->Read(range.first, std::span(found_).subspan(range.first, range.size));
}

bool Registers::FoundAsWanted(std::size_t first, Bytes masks) const {
  for (std::size_t i = 0; i < masks.size(); ++i) {
    if (((found_[first + i] ^ wanted_[first + i]) & masks[i]) != 0) return false;
  }
  return true;
}

}  // namespace dotlight::hal
