#include "server/chips/describe_chips.h"

#include "config/chip_edits.h"
#include "server/common/narrow.h"

namespace dotlight::chips {
namespace {

/// Sets the position of a `v1::Dot` or a `v1::Fault`: its line, sink, LED name and pixel.
template <typename Message>
void Locate(const config::Chip& chip, std::size_t dot, Message& message) {
  message.set_line(Narrow(dot / chip.settings->sinks));
  message.set_sink(Narrow(dot % chip.settings->sinks));
  if (const auto* lp581x = chip.settings.lp581x()) {
    message.set_led(std::string(hal::lp581x::kLedNames[lp581x->leds[dot]]));
  }
  if (const config::Pixel* pixel = chip.PixelOf(dot)) {
    message.mutable_pixel()->set_x(Narrow(pixel->x));
    message.mutable_pixel()->set_y(Narrow(pixel->y));
    message.mutable_pixel()->set_color(std::string(Name(pixel->ChannelOf(dot))));
  }
}

v1::DotState StateOf(std::size_t dot, const hal::Settings& settings,
                     const hal::DotResults& results) {
  if (!settings.dots[dot].on) return v1::DOT_STATE_OFF;
  if (results.open[dot]) return v1::DOT_STATE_OPEN;
  if (results.shorted[dot]) return v1::DOT_STATE_SHORT;
  return results.healthy[dot] ? v1::DOT_STATE_HEALTHY : v1::DOT_STATE_UNKNOWN;
}

v1::ChipState StateOf(const hal::ChipHealth& health) {
  switch (health.state) {
    case hal::ChipState::kStarting:
      return v1::CHIP_STATE_STARTING;
    case hal::ChipState::kRunning:
      return health.overheated ? v1::CHIP_STATE_OVERHEATED : v1::CHIP_STATE_OK;
    case hal::ChipState::kStandby:
      return v1::CHIP_STATE_STANDBY;
    case hal::ChipState::kOffline:
      return v1::CHIP_STATE_OFFLINE;
  }
  return v1::CHIP_STATE_UNSPECIFIED;
}

v1::Playback Describe(hal::lp581x::Playback playback) {
  if (playback == hal::lp581x::Playback::kStopped) return v1::PLAYBACK_STOPPED;
  return playback == hal::lp581x::Playback::kPaused ? v1::PLAYBACK_PAUSED : v1::PLAYBACK_PLAYING;
}

std::uint32_t ToMilliseconds(std::chrono::milliseconds time) {
  return static_cast<std::uint32_t>(time.count());
}

}  // namespace

v1::ChipStatus DescribeChip(const config::Chip& chip, const config::ChipTarget& target,
                            const hal::ChipHealth& health, const render::ChipPower& power) {
  const hal::Settings& settings = *target.settings;
  v1::ChipStatus message;
  message.set_name(chip.name);
  message.set_state(StateOf(health));
  message.set_part(std::string(settings.part_name));
  message.set_depth(settings.depth);
  for (const double peak : config::PeakMilliamps(target.settings))
    message.add_peak_current_ma(peak);
  message.set_failures(health.failures);
  message.set_recoveries(health.recoveries);
  if (health.state == hal::ChipState::kOffline) message.set_error(health.error.message());
  message.mutable_power()->set_current_ma(power.drawn);
  message.mutable_power()->set_wanted_ma(power.wanted);
  message.mutable_power()->set_reserved_ma(power.reserved);
  message.mutable_power()->set_budget_ma(DescribeBudget(target.budget_ma));

  for (std::size_t dot = 0; dot < settings.dot_count(); ++dot) {
    const v1::DotState state = StateOf(dot, settings, health.dots);
    if (state == v1::DOT_STATE_HEALTHY) message.set_healthy_dots(message.healthy_dots() + 1);
    if (state == v1::DOT_STATE_UNKNOWN) message.set_unknown_dots(message.unknown_dots() + 1);
    if (state != v1::DOT_STATE_OPEN && state != v1::DOT_STATE_SHORT) continue;
    v1::Fault& fault = *message.add_faults();
    fault.set_kind(state == v1::DOT_STATE_OPEN ? v1::FAULT_KIND_OPEN : v1::FAULT_KIND_SHORT);
    Locate(chip, dot, fault);
  }
  return message;
}

v1::GetChipResponse DescribeSettings(const config::Chip& chip, const config::ChipTarget& target,
                                     const hal::ChipHealth& health) {
  const hal::Settings& settings = *target.settings;
  v1::GetChipResponse message;
  for (const hal::TuningField& field : settings.tuning.fields()) {
    v1::TuningField& entry = *message.add_tuning();
    entry.set_name(std::string(field.name));
    for (std::size_t index = 0; index < settings.ValueCount(field); ++index) {
      entry.add_values(std::string(settings.tuning.Value(field.name, index)));
    }
    for (const std::string_view choice : field.choices) {
      if (!choice.empty()) entry.add_choices(std::string(choice));
    }
  }
  if (const auto* lp586x = target.settings.lp586x()) {
    message.set_brightness(lp586x->brightness / 255.0);
    for (const double group : lp586x->group_brightness) message.add_group_brightness(group / 255);
  }
  if (const auto* lp581x = target.settings.lp581x())
    message.set_playback(Describe(lp581x->playback));
  message.set_budget_ma(DescribeBudget(target.budget_ma));
  message.set_standby(settings.standby);
  *message.mutable_dots() = DescribeDots(chip, settings, health.dots);
  return message;
}

google::protobuf::RepeatedPtrField<v1::Dot> DescribeDots(const config::Chip& chip,
                                                         const hal::Settings& settings,
                                                         const hal::DotResults& results) {
  google::protobuf::RepeatedPtrField<v1::Dot> dots;
  for (std::size_t dot = 0; dot < settings.dot_count(); ++dot) {
    v1::Dot& entry = *dots.Add();
    Locate(chip, dot, entry);
    entry.set_state(StateOf(dot, settings, results));
    entry.set_group(settings.dots[dot].group);
    entry.set_current(settings.dots[dot].current / 255.0);
    entry.set_peak_current_ma(settings.PeakMilliamps(dot));
  }
  return dots;
}

v1::PlayAnimationResponse Describe(const hal::lp581x::Timing& timing) {
  v1::PlayAnimationResponse message;
  message.set_period_ms(ToMilliseconds(timing.keyframes.back()));
  for (const auto time : timing.keyframes) message.add_keyframe_times_ms(ToMilliseconds(time));
  message.set_delay_ms(ToMilliseconds(timing.delay));
  message.set_hold_ms(ToMilliseconds(timing.hold));
  message.set_ramps(timing.ramps);
  return message;
}

double DescribeBudget(double budget_ma) { return budget_ma == config::kNoBudget ? 0 : budget_ma; }

}  // namespace dotlight::chips
