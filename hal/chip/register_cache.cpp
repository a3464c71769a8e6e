#include "hal/chip/register_cache.h"

#include <algorithm>

namespace dotlight::hal {

void RegisterCache::MarkDirty(Range range) {
  std::ranges::fill(std::span(dirty_).subspan(range.first, range.size), true);
}

Range RegisterCache::DirtyRange(Range range) const {
  std::size_t first = range.first;
  std::size_t end = range.end();
  while (first < end && !dirty_[first]) ++first;
  while (first < end && !dirty_[end - 1]) --end;
  return {first, end - first};
}

void RegisterCache::SetWords(std::size_t first, std::span<const std::uint16_t> values) {
  std::uint8_t* wanted = std::span(wanted_).subspan(first, 2 * values.size()).data();
  bool* dirty = &dirty_[first];
  for (const std::uint16_t value : values) {
    if (wanted[0] + 256 * wanted[1] != value) dirty[0] = dirty[1] = true;
    *wanted++ = static_cast<std::uint8_t>(value);
    *wanted++ = static_cast<std::uint8_t>(value >> 8);
    dirty += 2;
  }
}

std::error_code RegisterCache::Flush(Range range) {
  const auto dirty = std::span(dirty_).subspan(range.first, range.size);
  if (auto error =
          link_->Write(range.first, std::span(wanted_).subspan(range.first, range.size), dirty))
    return error;
  std::ranges::fill(dirty, false);
  return {};
}

bool RegisterCache::FlushBroadcast(std::span<RegisterCache* const> chips, Range range,
                                   Link& broadcast) {
  const auto part = [range](auto& array) {
    return std::span(array).subspan(range.first, range.size);
  };
  const Bytes values = part(chips.front()->wanted_);
  std::array<bool, kRegisterCount> dirty{};
  for (RegisterCache* chip : chips) {
    if (!std::ranges::equal(part(chip->wanted_), values)) return false;
    std::ranges::transform(part(dirty), part(chip->dirty_), part(dirty).begin(), std::logical_or());
  }
  if (std::ranges::count(part(dirty), true) == 0 ||
      broadcast.Write(range.first, values, part(dirty)))
    return false;
  for (RegisterCache* chip : chips) std::ranges::fill(part(chip->dirty_), false);
  return true;
}

std::error_code RegisterCache::Send(std::size_t address, std::uint8_t value) {
  return link_->WriteAll(address, std::span(&value, 1));
}

std::error_code RegisterCache::Read(Range range) {
  std::array<std::uint8_t, kRegisterCount> buffer;
  const auto values = std::span(buffer).first(range.size);
  if (auto error = link_->Read(range.first, values)) return error;
  last_read_changed_ = !std::ranges::equal(values, last_read(range));
  std::ranges::copy(values, &last_read_[range.first]);
  return {};
}

bool RegisterCache::LastReadMatches(std::size_t first, Bytes masks) const {
  for (std::size_t i = 0; i < masks.size(); ++i) {
    if (((last_read_[first + i] ^ wanted_[first + i]) & masks[i]) != 0) return false;
  }
  return true;
}

}  // namespace dotlight::hal
