#include "hal/registers.h"

#include <algorithm>
#include <functional>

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

void Registers::SetWords(std::size_t first, std::span<const std::uint16_t> values) {
  std::uint8_t* wanted = std::span(wanted_).subspan(first, 2 * values.size()).data();
  bool* stale = &stale_[first];
  for (const std::uint16_t value : values) {
    if (wanted[0] + 256 * wanted[1] != value) stale[0] = stale[1] = true;
    *wanted++ = static_cast<std::uint8_t>(value);
    *wanted++ = static_cast<std::uint8_t>(value >> 8);
    stale += 2;
  }
}

std::error_code Registers::Flush(Range range) {
  const auto stale = std::span(stale_).subspan(range.first, range.size);
  if (auto error =
          link_->Write(range.first, std::span(wanted_).subspan(range.first, range.size), stale))
    return error;
  std::ranges::fill(stale, false);
  return {};
}

bool Registers::FlushTogether(std::span<Registers* const> chips, Range range, Link& broadcast) {
  const auto part = [range](auto& array) {
    return std::span(array).subspan(range.first, range.size);
  };
  const Bytes values = part(chips.front()->wanted_);
  std::array<bool, kRegisterCount> stale{};
  for (Registers* chip : chips) {
    if (!std::ranges::equal(part(chip->wanted_), values)) return false;
    std::ranges::transform(part(stale), part(chip->stale_), part(stale).begin(), std::logical_or());
  }
  if (std::ranges::count(part(stale), true) == 0 ||
      broadcast.Write(range.first, values, part(stale)))
    return false;
  for (Registers* chip : chips) std::ranges::fill(part(chip->stale_), false);
  return true;
}

std::error_code Registers::Send(std::size_t address, std::uint8_t value) {
  return link_->Write(address, std::span(&value, 1), std::array{true});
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
