#include "effects/media/show.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace dotlight::effects {
namespace {

/// Returns the offset of `channel` within a stored frame, or `SIZE_MAX` if the file lacks it.
std::size_t OffsetInFrame(const Fseq& file, std::size_t channel) {
  std::size_t before = 0;
  for (const auto& [first, count] : file.ranges()) {
    if (channel >= first && channel - first < count) return before + channel - first;
    before += count;
  }
  return SIZE_MAX;
}

}  // namespace

Show::Show(const std::filesystem::path& path, const std::vector<std::size_t>& channels,
           bool partial, ReserveMemory reserve)
    : file_(path, std::move(reserve)) {
  for (const std::size_t first : channels) {
    for (std::size_t i = 0; i < 3; ++i)
      offsets_.push_back(first == SIZE_MAX ? first : OffsetInFrame(file_, first + i));
  }
  if (partial || std::ranges::min(offsets_) != SIZE_MAX) return;
  const auto [lowest, highest] = std::ranges::minmax(file_.ranges(), {}, &Fseq::Range::first);
  throw std::invalid_argument(fmt::format(
      "it has none of the channels asked for; its own run from {} to {}, so check 'first_channel'",
      lowest.first + 1, highest.first + highest.count));
}

void Show::Draw(Canvas& canvas, Moment moment) {
  const auto number =
      static_cast<std::size_t>(std::max(moment.seconds, 0.0) / file_.frame_seconds());
  const auto frame =
      file_.Read(once_ ? std::min(number, file_.frame_count() - 1) : number % file_.frame_count());
  const auto level = [&](std::size_t index) {
    return offsets_[index] == SIZE_MAX ? std::uint8_t{0} : frame[offsets_[index]];
  };
  std::size_t first = 0;
  for (Color& color : canvas.pixels()) {
    color = Color::From8Bit(level(first), level(first + 1), level(first + 2));
    first += 3;
  }
}

}  // namespace dotlight::effects
