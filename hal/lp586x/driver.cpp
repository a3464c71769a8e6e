#include "hal/lp586x/driver.h"

#include <algorithm>
#include <utility>

namespace dotlight::hal::lp586x {
namespace {

constexpr std::array<std::uint8_t, 1> kResetCommand{0xFF};
constexpr std::uint8_t kFullDotCurrent = 0xFF;

/// Dev_config3 as it resets, less the current: weak down de-ghosting, up de-ghosting on.
constexpr unsigned kDefaultDeghost = 0x41;

/// The bits of Dev_initial to Dev_config3 that read back as written. The one-line parts have a
/// read-only line count, and no documented bits for scanning.
constexpr std::array<std::uint8_t, 4> kScanningBits{0x7F, 0x0F, 0xFF, 0xFF};
constexpr std::array<std::uint8_t, 4> kOneLineBits{0x07, 0x06, 0x00, 0x0E};

}  // namespace

Driver::Driver(const Settings& settings, std::unique_ptr<Link> link, Clock& clock)
    : settings_(settings), link_(std::move(link)), clock_(clock) {}

std::error_code Driver::Start() {
  for (auto step : {&Driver::Reset, &Driver::Configure, &Driver::Verify, &Driver::PrepareDots}) {
    if (auto error = (this->*step)()) return error;
  }
  return {};
}

std::error_code Driver::Reset() {
  if (auto error = SetEnabled(true)) return error;
  if (auto error = link_->Write(kReset, kResetCommand)) return error;
  clock_.SleepFor(kResetTime);
  return SetEnabled(true);
}

// In modes 2 and 3 a new maximum current must be written while the chip is enabled and dark, and
// takes effect only once Chip_EN has gone to 0 and back (LP5866T datasheet, 7.3.2.1).
std::error_code Driver::Configure() {
  if (auto error = link_->Write(kDevInitial, Configuration())) return error;
  if (auto error = SetEnabled(false)) return error;
  if (auto error = SetEnabled(true)) return error;
  return link_->Write(kColorCurrent, settings_.current.trim);
}

// Covers every register that the current limit rests on.
std::error_code Driver::Verify() {
  std::array<std::uint8_t, kColorCurrent + 3> found{};
  if (auto error = link_->Read(kChipEnable, found)) return error;

  // SPI has no acknowledge: without a chip, MISO rests at one level.
  if (std::ranges::min(found) == std::ranges::max(found)) return MakeError(ChipError::kNoAnswer);

  const auto wanted = Configuration();
  const auto& bits = settings_.part->lines == 1 ? kOneLineBits : kScanningBits;
  bool same = (found[kChipEnable] & 1) != 0 &&
              std::ranges::equal(std::span(found).subspan(kColorCurrent), settings_.current.trim);
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    same = same && ((found[kDevInitial + i] ^ wanted[i]) & bits[i]) == 0;
  }
  return same ? std::error_code() : MakeError(ChipError::kWrongReadBack);
}

std::error_code Driver::PrepareDots() {
  std::array<std::uint8_t, kColumns * kMaxLines> currents{};
  for (std::size_t line = 0; line < settings_.lines; ++line) {
    for (const auto column : settings_.part->columns) {
      currents[line * kColumns + column] = kFullDotCurrent;
    }
  }
  const auto used = std::span(currents).first(settings_.lines * kColumns);
  if (auto error = link_->Write(kDotCurrent, used)) return error;

  // Written out rather than trusted to the reset, which nothing confirms.
  sent_.fill(0);
  return link_->Write(kPwm, std::span(sent_).first(settings_.frame_bytes()));
}

std::error_code Driver::Write(std::span<const std::uint16_t> levels) {
  const std::size_t width = settings_.depth() / 8;
  Frame next{};
  auto level = levels.begin();
  for (std::size_t line = 0; line < settings_.lines; ++line) {
    for (const auto column : settings_.part->columns) {
      const std::size_t at = (line * kColumns + column) * width;
      next[at] = static_cast<std::uint8_t>(*level);
      if (width == 2) next[at + 1] = static_cast<std::uint8_t>(*level >> 8);
      ++level;
    }
  }

  std::size_t begin = 0;
  std::size_t end = settings_.frame_bytes();
  while (begin < end && next[begin] == sent_[begin]) ++begin;
  while (begin < end && next[end - 1] == sent_[end - 1]) --end;
  if (begin == end) return {};

  // Whole dots only: TI does not say that half of a 16-bit level may be written alone.
  begin -= begin % width;
  end += end % width;
  sent_ = next;
  return link_->Write(static_cast<std::uint16_t>(kPwm + begin),
                      std::span(sent_).subspan(begin, end - begin));
}

std::error_code Driver::Stop() { return SetEnabled(false); }

std::error_code Driver::SetEnabled(bool enabled) {
  const std::array value{static_cast<std::uint8_t>(enabled)};
  if (auto error = link_->Write(kChipEnable, value)) return error;
  clock_.SleepFor(kEnableTime);
  return {};
}

std::array<std::uint8_t, 4> Driver::Configuration() const {
  const auto mode = static_cast<unsigned>(settings_.mode);
  const unsigned step = settings_.current.step;
  return {static_cast<std::uint8_t>(settings_.lines << 3 | mode << 1), 0, 0,
          static_cast<std::uint8_t>(kDefaultDeghost | step << 1)};
}

}  // namespace dotlight::hal::lp586x
