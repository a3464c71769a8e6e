#include "tests/fake_kernel/tear_check.h"

#include <algorithm>

namespace dotlight::test {

TearCheck::TearCheck(const std::vector<Chip>& chips, std::size_t band_dots)
    : chips_(chips), excuses_(chips.size()), band_dots_(band_dots) {}

void TearCheck::OnFault(const std::string& chip, hal::sim::Fault::Kind kind, TimePoint now) {
  using Kind = hal::sim::Fault::Kind;
  const auto faulty = std::ranges::find(chips_, chip, &Chip::name);
  for (std::size_t index = 0; faulty != chips_.end() && index < chips_.size(); ++index) {
    Excuse& excuse = excuses_[index];
    const bool of_bus = kind == Kind::kHangBus || kind == Kind::kFreeBus;
    if (of_bus ? chips_[index].path != faulty->path : chips_[index].name != chip) continue;
    if (kind == Kind::kUnplug || kind == Kind::kBrownOut) excuse.may_be_dark = true;
    if (kind == Kind::kHangBus)
      excuse.may_differ_from =
          std::min(excuse.may_differ_from, now + std::chrono::milliseconds(250));
    if (kind == Kind::kUnplug || kind == Kind::kHangBus) excuse.repaired_at = TimePoint::max();
    if (kind == Kind::kPlugIn || kind == Kind::kBrownOut || kind == Kind::kFreeBus) {
      excuse.repaired_at = now;
      excuse.whole_frames = 0;
    }
  }
}

std::vector<std::string> TearCheck::OnPulse(const hal::sim::Report& report, TimePoint now) {
  const auto levels_of = [&](const Chip& chip) -> const auto& {
    return std::ranges::find(report.chips, chip.name, &hal::sim::ChipReport::name)->levels;
  };
  const auto& reference = levels_of(chips_[0]);
  std::vector<std::string> torn;
  for (std::size_t index = 0; index < chips_.size(); ++index) {
    const Chip& chip = chips_[index];
    const auto& levels = levels_of(chip);
    bool whole = true;
    for (std::size_t dot = 0; dot < chip.dots; ++dot)
      whole = whole && chip.scale * levels.at(dot) == reference.at(dot - dot % band_dots_);
    const bool dark = std::ranges::max(levels) == 0;
    Excuse& excuse = excuses_[index];
    if (!whole && !(dark && excuse.may_be_dark) && now < excuse.may_differ_from)
      torn.push_back(chip.name);
    UpdateExcuse(excuse, whole, now);
  }
  return torn;
}

// A stale level can equal the frame by chance, so an excuse ends only after several whole frames.
void TearCheck::UpdateExcuse(Excuse& excuse, bool whole, TimePoint now) {
  if (now < excuse.repaired_at) return;
  longest_recovery_ = std::max(longest_recovery_, now - excuse.repaired_at);
  excuse.whole_frames = whole ? excuse.whole_frames + 1 : 0;
  if (excuse.whole_frames == 8) excuse = {};
}

}  // namespace dotlight::test
