#include "server/chips/chip_service.h"

#include <boost/algorithm/string/split.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "config/animation.h"
#include "config/chip_edits.h"
#include "server/chips/describe_chips.h"
#include "server/common/api_error.h"

namespace dotlight::chips {
namespace {

using hal::lp581x::Playback;

/// The limit on the length of a list in a request. No valid request needs this many items.
constexpr int kMaxItems = 256;

std::span<const double> Span(const google::protobuf::RepeatedField<double>& field) {
  return {field.data(), static_cast<std::size_t>(field.size())};
}

/// Returns the budget to use for a request, in which 0 means the configured budget. The configured
/// budget protects the supply and the wires, so the API may not exceed it.
double CheckedBudget(double requested, double configured) {
  if (requested == 0) return configured;
  if (!std::isfinite(requested) || requested < 0)
    Refuse("budget_ma must be 0 or more, but is {}", requested);
  if (requested > configured)
    Refuse("budget_ma is {:g}, but the configuration allows at most {:g}", requested, configured);
  return requested;
}

void CheckLength(const char* name, int size) {
  if (size > kMaxItems) Refuse("{} has {} items; the limit is {}", name, size, kMaxItems);
}

/// Returns the current that a chip's animation draws at full brightness. Budgets are checked
/// against this value, so that a later change of brightness cannot exceed them.
double UndimmedMilliamps(const config::ChipSettings& settings) {
  const auto* dimmed = settings.lp581x();
  if (dimmed == nullptr) return 0;
  hal::lp581x::Settings undimmed = *dimmed;
  undimmed.program_current = 255;
  return undimmed.AnimationMilliamps();
}

void SetCurrents(const config::Chip& chip, std::span<const double> milliamps,
                 config::ChipSettings& settings) {
  const std::vector<std::uint32_t> limits_ua = DotLimits(chip, milliamps);
  for (std::size_t dot = 0; dot < limits_ua.size(); ++dot) {
    if (limits_ua[dot] <= chip.limits_ua[dot]) continue;
    Refuse("current_ma is {:g}, but the configuration's max_current_ma allows at most {:g}",
           limits_ua[dot] / 1e3, chip.limits_ua[dot] / 1e3);
  }
  SetCurrent(settings, limits_ua);
}

void SetGroups(std::span<const double> brightness, hal::lp586x::Settings& settings) {
  if (brightness.size() != settings.group_brightness.size())
    Refuse("group_brightness takes three values, not {}", brightness.size());
  std::ranges::transform(brightness, settings.group_brightness.begin(),
                         [](double value) { return config::ToByte("group_brightness", value); });
}

config::Animation ToAnimation(const v1::PlayAnimationRequest& request) {
  using std::chrono::milliseconds;
  CheckLength("keyframes", request.keyframes_size());
  CheckLength("pixels", request.pixels_size());
  config::Animation animation{.pattern = request.pattern(),
                              .color = request.color(),
                              .period = milliseconds(request.period_ms()),
                              .keyframes = {},
                              .passes = request.passes(),
                              .delay = milliseconds(request.delay_ms()),
                              .hold = milliseconds(request.hold_ms()),
                              .pixels = {request.pixels().begin(), request.pixels().end()}};
  for (const v1::Keyframe& keyframe : request.keyframes()) {
    animation.keyframes.push_back({milliseconds(keyframe.time_ms()), keyframe.color()});
  }
  return animation;
}

}  // namespace

hal::DotSet Select(const google::protobuf::RepeatedPtrField<v1::DotSelector>& selectors,
                   const hal::Settings& settings) {
  CheckLength("dots", selectors.size());
  if (selectors.empty()) return config::SelectDots(settings, {}, {});
  hal::DotSet dots;
  for (const v1::DotSelector& selector : selectors) {
    if (!selector.has_line() && !selector.has_sink()) Refuse("a selector needs a line or a sink");
    dots |= config::SelectDots(
        settings, selector.has_line() ? std::optional(selector.line().value()) : std::nullopt,
        selector.has_sink() ? std::optional(selector.sink().value()) : std::nullopt);
  }
  return dots;
}

ChipService::ChipService(std::shared_ptr<const config::Config> config, frame::FrameLoop& loop,
                         const frame::Monitor& monitor, const Clock& clock)
    : loop_(loop),
      monitor_(monitor),
      clock_(clock),
      board_{std::move(config)},
      curve_(*board_.config) {
  board_.chips = board_.config->chips();
  board_.adjustments = render::InitialAdjustments(*board_.config);
  for (const config::Chip* chip : board_.chips) {
    if (chip->settings.lp581x()) timers_[board_.targets.size()];
    board_.targets.push_back(config::InitialTarget(*chip));
  }
}

void ChipService::Reconfigure(std::shared_ptr<const config::Config> config,
                              const config::KeptChips& kept) {
  const auto before = std::exchange(board_.config, std::move(config));
  ++board_.config_revision;
  // A reload can add, remove and reorder chips, so the tables are built again. A kept chip has not
  // been set up anew, so it keeps its target and its timer. The frame loop already has each target,
  // so only a changed budget must be published.
  board_.chips = board_.config->chips();
  const auto old_chips = before->chips();
  const auto old_targets = std::exchange(board_.targets, {});
  const auto old_timers = std::exchange(timers_, {});
  for (std::size_t index = 0; index < board_.chips.size(); ++index) {
    const config::Chip& chip = *board_.chips[index];
    const std::optional<std::size_t> old = kept[index];
    board_.targets.push_back(old ? old_targets[*old] : config::InitialTarget(chip));
    if (chip.settings.lp581x()) timers_[index] = old ? old_timers.at(*old) : AnimationTimer();
    if (!old && dimming_ != ChipDimming()) Publish(index);
    if (!old || old_chips[*old]->budget_ma == chip.budget_ma) continue;
    board_.targets[index].budget_ma = chip.budget_ma;
    Publish(index);
  }
  // Only a value that was edited in the file replaces what the API has set.
  if (before->budget_ma != board_.config->budget_ma)
    board_.adjustments.budget_ma = board_.config->budget_ma;
  if (before->color.white_balance != board_.config->color.white_balance)
    board_.adjustments.white_balance = board_.config->color.white_balance;

  StopAnimationsOverBudget();
  loop_.SetAdjustments(board_.adjustments);
  curve_ = render::DimmingCurve(*board_.config);
  FollowBrightness();
}

// A chip plays its animation by itself, so the power budget cannot dim it: an animation that no
// longer fits must be stopped. The file's own animations were checked against the file's budgets,
// so the first round stops only those from the API. The second round stops the file's too if they
// still do not fit, which can happen under a lower budget that the API has set.
void ChipService::StopAnimationsOverBudget() {
  for (const bool keep_configured : {true, false}) {
    const bool over_total_budget = AnimationMilliamps(nullptr) > board_.adjustments.budget_ma;
    for (const auto& [index, timer] : timers_) {
      config::ChipTarget& target = board_.targets[index];
      hal::lp581x::Settings& chip = *target.settings.lp581x();
      if (!over_total_budget && UndimmedMilliamps(target.settings) <= target.budget_ma) continue;
      if (keep_configured && chip.programs == board_.chips[index]->settings.lp581x()->programs)
        continue;
      chip.playback = Playback::kStopped;
      Publish(index);
    }
  }
}

v1::GetChipResponse ChipService::GetChip(const v1::GetChipRequest& request) const {
  const std::size_t index = board_.Find(request.chip());
  return DescribeSettings(
      *board_.chips[index], board_.targets[index],
      monitor_.Inspect([&](const frame::Snapshot& now) { return now.health.chips[index]; }));
}

v1::SetChipResponse ChipService::SetChip(const v1::SetChipRequest& request) {
  Edit(request.chip(), [&](const config::Chip& chip, config::ChipTarget& next) {
    for (const auto& [name, text] : request.tuning()) {
      std::vector<std::string> values;
      boost::split(values, text, [](char letter) { return letter == ','; });
      config::SetTuning(*next.settings, name, values);
    }
    if (request.has_brightness()) {
      RequireLp586x(next.settings, "brightness").brightness =
          config::ToByte("brightness", request.brightness().value());
    }
    if (!request.group_brightness().empty()) {
      SetGroups(Span(request.group_brightness()), RequireLp586x(next.settings, "dimming groups"));
    }
    if (!request.current_ma().empty()) SetCurrents(chip, Span(request.current_ma()), next.settings);
    if (request.has_budget_ma()) {
      next.budget_ma = CheckedBudget(request.budget_ma().value(), chip.budget_ma);
    }
  });
  return {};
}

v1::SetDotsResponse ChipService::SetDots(const v1::SetDotsRequest& request) {
  Edit(request.chip(), [&](const config::Chip& chip, config::ChipTarget& next) {
    const std::uint32_t group = request.group().value();
    if (request.has_group() &&
        group > RequireLp586x(next.settings, "dimming groups").group_brightness.size()) {
      Refuse("group must be 1 to 3, or 0 for none, but is {}", group);
    }
    const std::uint8_t current = config::ToByte("current", request.current().value());
    const hal::DotSet selected = Select(request.dots(), *next.settings) & UsedDots(chip);
    for (std::size_t i = 0; i < selected.size(); ++i) {
      if (!selected[i]) continue;
      hal::Dot& dot = next.settings->dots[i];
      if (request.has_on()) dot.on = request.on().value();
      if (request.has_group()) dot.group = static_cast<std::uint8_t>(group);
      if (request.has_current()) dot.current = current;
    }
  });
  return {};
}

v1::SetStandbyResponse ChipService::SetStandby(const v1::SetStandbyRequest& request) {
  for (const std::size_t index : board_.FindOrAll(request.chip())) {
    EditAt(index, [&](const config::Chip& /*chip*/, config::ChipTarget& next) {
      next.settings->standby = request.standby();
    });
  }
  return {};
}

v1::SetPowerBudgetResponse ChipService::SetPowerBudget(const v1::SetPowerBudgetRequest& request) {
  const double budget_ma = CheckedBudget(request.budget_ma(), board_.config->budget_ma);
  config::CheckAnimationsFit(AnimationMilliamps(nullptr), budget_ma);
  board_.adjustments.budget_ma = budget_ma;
  loop_.SetAdjustments(board_.adjustments);
  return {};
}

v1::SetWhiteBalanceResponse ChipService::SetWhiteBalance(
    const v1::SetWhiteBalanceRequest& request) {
  board_.adjustments.white_balance = config::WhiteBalance(Span(request.gains()));
  loop_.SetAdjustments(board_.adjustments);
  return {};
}

v1::PlayAnimationResponse ChipService::PlayAnimation(const v1::PlayAnimationRequest& request) {
  hal::lp581x::Timing timing;
  Edit(request.chip(), [&](const config::Chip& chip, config::ChipTarget& next) {
    config::ColorSettings color = board_.config->color;
    color.white_balance = board_.adjustments.white_balance;
    timing = Animate(ToAnimation(request), chip, color, next.settings);
  });
  return Describe(timing);
}

v1::ControlAnimationResponse ChipService::ControlAnimation(
    const v1::ControlAnimationRequest& request) {
  Edit(request.chip(), [&](const config::Chip& /*configured*/, config::ChipTarget& next) {
    hal::lp581x::Settings& chip = RequireLp581x(next.settings);
    const auto require = [](bool condition, const char* cause) {
      if (!condition) Refuse(ErrorCode::kFailedPrecondition, "{}", cause);
    };
    switch (request.command()) {
      case v1::ANIMATION_COMMAND_START:
        require(chip.programmed.any(), "the chip has no animation; give it one with PlayAnimation");
        chip.playback = Playback::kPlaying;
        chip.finished.reset();
        ++chip.starts;
        break;
      case v1::ANIMATION_COMMAND_STOP:
        chip.playback = Playback::kStopped;
        break;
      case v1::ANIMATION_COMMAND_PAUSE:
      case v1::ANIMATION_COMMAND_CONTINUE:
        require(chip.playback != Playback::kStopped, "no animation is playing on the chip");
        chip.playback = request.command() == v1::ANIMATION_COMMAND_PAUSE ? Playback::kPaused
                                                                         : Playback::kPlaying;
        break;
      default:
        Refuse("command must be ANIMATION_COMMAND_START, _STOP, _PAUSE or _CONTINUE");
    }
  });
  return {};
}

void ChipService::SetLight(double brightness, const render::BrightnessFade& fade,
                           bool switched_off) {
  board_.adjustments.brightness = brightness;
  board_.adjustments.fade = fade;
  board_.switched_off = switched_off;
  loop_.SetAdjustments(board_.adjustments);
  FollowBrightness();
}

void ChipService::EndStandbyOfAll() {
  if (board_.AllInStandby()) SetStandby({});
}

void ChipService::Wake(WakeFor purpose) {
  awake_until_ = clock_.Now() + kAwakeTime;
  if (purpose == WakeFor::kTest) full_current_until_ = awake_until_;
  FollowBrightness();
}

bool ChipService::Settled(const frame::Snapshot& snapshot) const {
  return std::ranges::equal(
      snapshot.health.chips, board_.targets, [](const auto& health, const auto& target) {
        return health.revision == target.revision || health.state == hal::ChipState::kOffline;
      });
}

void ChipService::Follow(const frame::Snapshot& snapshot) {
  if (snapshot.test_number != 0) awake_until_ = full_current_until_ = clock_.Now() + kAwakeTime;
  FollowBrightness();
  TrackAnimations(snapshot);
}

// Currents change between frames, and not with VSYNC. So they are chosen for the brightest moment
// of the second around now, and a short fade is done by the levels alone.
void ChipService::FollowBrightness() {
  using namespace std::chrono_literals;
  const render::OutputAdjustments& adjustments = board_.adjustments;
  const TimePoint now = clock_.Now();
  const double brightest =
      std::max(adjustments.BrightnessAt(now - 500ms), adjustments.BrightnessAt(now + 500ms));
  const ChipDimming next{
      .resting = board_.switched_off && brightest == 0 && now >= awake_until_,
      .gain = brightest == 0 || now < full_current_until_ ? 1 : curve_.Gain(brightest)};
  const ChipDimming before = std::exchange(dimming_, next);
  const auto current = static_cast<std::uint8_t>(
      std::ceil(255 * std::pow(adjustments.BrightnessAt(now), board_.config->color.gamma)));

  for (std::size_t index = 0; index < board_.targets.size(); ++index) {
    config::ChipSettings& settings = board_.targets[index].settings;
    auto* animated = settings.lp581x();
    const bool changed =
        (animated != nullptr && std::exchange(animated->program_current, current) != current) ||
        (before != next && (before.resting != next.resting ||
                            before.CurrentScale(settings) != next.CurrentScale(settings)));
    if (changed) Publish(index);
  }
}

void ChipService::Edit(const std::string& chip, const Editor& edit) {
  EditAt(board_.Find(chip), edit);
}

void ChipService::EditAt(std::size_t index, const Editor& edit) {
  config::ChipTarget next = board_.targets[index];
  edit(*board_.chips[index], next);
  if (const double own = UndimmedMilliamps(next.settings); own > 0) {
    config::CheckAnimationsFit(own, next.budget_ma);
    config::CheckAnimationsFit(own + AnimationMilliamps(&board_.targets[index]),
                               board_.adjustments.budget_ma);
  }
  board_.targets[index] = next;
  Publish(index);
}

double ChipService::AnimationMilliamps(const config::ChipTarget* except) const {
  double total = 0;
  for (const config::ChipTarget& target : board_.targets) {
    if (&target != except) total += UndimmedMilliamps(target.settings);
  }
  return total;
}

void ChipService::TrackAnimations(const frame::Snapshot& snapshot) {
  const TimePoint before = std::exchange(tracked_at_, snapshot.latched_at);
  for (auto& [index, timer] : timers_) {
    hal::lp581x::Settings& chip = *board_.targets[index].settings.lp581x();
    const hal::ChipHealth& health = snapshot.health.chips[index];
    if (timer.starts != chip.starts) {
      // The timer restarts only when the chip has received the new start.
      if (health.revision == board_.targets[index].revision) timer = {chip.starts, {}};
    } else if (chip.playback == Playback::kPlaying && health.state == hal::ChipState::kRunning) {
      timer.time += tracked_at_ - before;
      if (chip.MarkFinishedPrograms(std::chrono::floor<std::chrono::milliseconds>(timer.time)))
        Publish(index);
    }
  }
}

void ChipService::Publish(std::size_t index) {
  ++board_.targets[index].revision;
  loop_.SetChip(index, dimming_.ApplyTo(board_.targets[index]));
}

}  // namespace dotlight::chips
