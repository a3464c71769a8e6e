#include "server/render/power_budget.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace dotlight::render {
namespace {

/// Returns the factor that brings the current `draw` within `available`. It leaves a small margin,
/// because the levels have only single precision.
double ScaleToFit(double draw, double available) {
  return draw <= std::max(available, 0.0) ? 1 : std::max(available, 0.0) / draw * (1 - 1e-6);
}

template <typename Levels>
double TotalCurrent(const std::vector<double>& per_level, const Levels& levels) {
  return std::transform_reduce(per_level.begin(), per_level.end(), levels.begin(), 0.0);
}

}  // namespace

PowerBudget::PowerBudget(const config::Config& config) {
  for (const config::Chip* chip : config.chips()) {
    Load& load = loads_.emplace_back();
    load.per_level.resize(chip->settings->dot_count());
    UpdateDotCurrents(load, *chip->settings);
  }
  estimates_.resize(loads_.size());
}

void PowerBudget::Reconfigure(const config::Config& config, const config::KeptChips& kept) {
  const PowerBudget before = std::exchange(*this, PowerBudget(config));
  for (std::size_t chip = 0; chip < kept.size(); ++chip) {
    if (const auto old = kept[chip]) {
      loads_[chip] = before.loads_[*old];
      estimates_[chip] = before.estimates_[*old];
    }
  }
}

// The budget must hold at every moment, but the daemon does not always know what a chip is showing.
// In each such case the estimate assumes the highest current that is possible.
bool PowerBudget::UpdateChip(std::size_t chip, const config::ChipTarget& target,
                             const hal::ChipHealth& health) {
  Load& load = loads_[chip];
  // New settings reach a chip over several maintenance steps, so a dot may have its old or its new
  // current. It counts at the higher one until the chip reports the new revision. The currents are
  // therefore updated twice: when the target changes, and when it has been applied.
  const bool applied = health.revision == target.revision;
  const bool currents_changed = load.revision != target.revision || (applied && !load.applied);
  const auto before = std::tuple(load.budget, load.takes_frames, estimates_[chip].reserved);
  if (currents_changed) {
    load.revision = target.revision;
    load.applied = applied;
    UpdateDotCurrents(load, *target.settings);
    load.current_scale = std::max(target.current_scale, applied ? 0 : load.current_scale);
  }
  load.budget = target.budget_ma;
  load.takes_frames = health.state == hal::ChipState::kRunning;
  // A lost chip may be noticed only at its next check, and it may keep showing any frame that was
  // sent since the last one. An offline chip therefore counts at the brightest of those frames. A
  // chip in standby is dark.
  if (std::exchange(load.checks, health.checks) != health.checks) load.unconfirmed = 0;
  load.unconfirmed = std::max(load.unconfirmed, load.frame);
  if (health.state == hal::ChipState::kOffline) load.frame = load.unconfirmed;
  if (health.state == hal::ChipState::kStandby) load.frame = load.unconfirmed = 0;
  // Scaling a frame cannot dim an animation or a chip that takes no frames, so their current is
  // reserved before the rest of the budget is shared out.
  estimates_[chip].reserved = load.animation + (load.takes_frames ? 0 : load.frame);
  return currents_changed ||
         before != std::tuple(load.budget, load.takes_frames, estimates_[chip].reserved);
}

void PowerBudget::Limit(std::span<ChipFrame> frames, double budget_ma) {
  double total = 0;
  for (std::size_t chip = 0; chip < loads_.size(); ++chip) {
    Load& load = loads_[chip];
    ChipPower& estimate = estimates_[chip];
    const double draw = load.takes_frames ? TotalCurrent(load.per_level, frames[chip].exact) : 0;
    estimate.wanted = estimate.reserved + draw;
    load.scale = ScaleToFit(draw, load.budget - estimate.reserved);
    total += draw * load.scale;
    budget_ma -= estimate.reserved;
  }
  const double overall = ScaleToFit(total, budget_ma);
  for (std::size_t chip = 0; chip < loads_.size(); ++chip) {
    const auto scale = static_cast<float>(overall * loads_[chip].scale);
    if (scale == 1) continue;
    for (float& level : frames[chip].exact) level *= scale;
  }
}

bool PowerBudget::Measure(std::span<const ChipFrame> frames, double budget_ma) {
  bool within = true;
  for (std::size_t chip = 0; chip < loads_.size(); ++chip) {
    Load& load = loads_[chip];
    if (load.takes_frames) load.frame = TotalCurrent(load.per_level, frames[chip].padded_levels);
    const double drawn = estimates_[chip].drawn = load.animation + load.frame;
    within = within && drawn <= load.budget;
    budget_ma -= drawn;
  }
  return within && budget_ma >= 0;
}

void PowerBudget::UpdateDotCurrents(Load& load, const hal::Settings& settings) {
  const auto update = [&](double& value, double next) {
    value = load.applied ? next : std::max(value, next);
  };
  for (std::size_t dot = 0; dot < load.per_level.size(); ++dot) {
    update(load.per_level[dot], settings.FullMilliamps(dot) / settings.max_level());
  }
  update(load.animation, settings.standby ? 0 : settings.AnimationMilliamps());
}

}  // namespace dotlight::render
