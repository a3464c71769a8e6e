#include "hal/lp586x/driver.h"

#include <algorithm>
#include <utility>

namespace dotlight::hal::lp586x {
namespace {

constexpr Range kConfiguration{kDevInitial, 4};
constexpr Range kLevels{kGlobalBrightness, 7};

/// The registers that every check reads back: Chip_EN, the configuration and the levels. The
/// `max_current_ma` limit depends only on these.
constexpr Range kReadBack{0, kLevels.end()};

/// Masks of the bits that read back as written, for the registers after Chip_EN. The one-line parts
/// have a read-only line count, and no documented bits for scanning.
constexpr auto kScanningBits =
    std::to_array<std::uint8_t>({0x7F, 0x0F, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0x7F, 0x7F});
constexpr auto kOneLineBits =
    std::to_array<std::uint8_t>({0x07, 0x06, 0x00, 0x0E, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0x7F, 0x7F});

/// The values of all registers below the fault flags.
using ControlRegisters = std::array<std::uint8_t, kFaultState>;

ControlRegisters EncodeControlRegisters(const Settings& settings) {
  ControlRegisters control{};
  PutBits(control, 8 * kDevInitial + 3, static_cast<unsigned>(settings.lines));
  PutBits(control, 8 * kDevInitial + 1, static_cast<unsigned>(settings.mode));
  PutBits(control, 8 * kDevConfig3 + 1, settings.current.step);
  for (const TuningField& field : settings.tuning.fields()) {
    for (std::size_t index = 0; index < settings.ValueCount(field); ++index) {
      PutBits(control, field.Position(index), settings.tuning[field][index]);
    }
  }
  control[kGlobalBrightness] = settings.brightness;
  std::ranges::copy(settings.group_brightness, &control[kGroupBrightness]);
  std::ranges::copy(settings.current.trim, &control[kColorCurrent]);

  for (std::size_t dot = 0; dot < settings.dot_count(); ++dot) {
    const std::size_t line = dot / settings.sinks;
    const std::size_t column = settings.part->columns[dot % settings.sinks];
    PutBits(control, 8 * (kDotGroup + kGroupStride * line) + 2 * column, settings.dots[dot].group);
    PutBits(control, 8 * (kDotOn + kFlagStride * line) + column, settings.dots[dot].on ? 1 : 0);
  }
  return control;
}

}  // namespace

Driver::Driver(const Settings& settings, std::unique_ptr<Link> link, const Clock& clock)
    : ChipDriver(std::move(link), clock, {kPwm, settings.FrameBytes()}),
      settings_(settings),
      pending_(settings) {}

void Driver::StorePending(const hal::Settings& settings) {
  pending_ = dynamic_cast<const Settings&>(settings);
}

bool Driver::ApplyPending() {
  settings_ = pending_;
  const ControlRegisters control = EncodeControlRegisters(settings_);
  // A change to Dev_config3 takes effect only through a restart. `PlanStart` explains why.
  const bool needs_restart = control[kDevConfig3] != registers().wanted(kDevConfig3);
  registers().Set(0, control);
  for (std::size_t dot = 0; dot < settings_.dot_count(); ++dot) {
    const std::size_t column = settings_.part->columns[dot % settings_.sinks];
    registers().Set(kDotCurrent + dot / settings_.sinks * kColumns + column,
                    settings_.dots[dot].current);
  }
  return needs_restart;
}

void Driver::EncodeFrame() {
  // Only the LP5867 has columns with no sink.
  Levels spread{};
  const bool sparse = settings_.sinks != kColumns;
  for (std::size_t dot = 0; sparse && dot < settings_.dot_count(); ++dot)
    spread[dot / settings_.sinks * kColumns + settings_.part->columns[dot % settings_.sinks]] =
        shown()[dot];
  const auto levels = std::span(sparse ? spread : shown()).first(settings_.lines * kColumns);
  if (settings_.depth == 16) {
    registers().SetWords(kPwm, levels);
  } else {
    for (std::size_t index = 0; index < levels.size(); ++index)
      registers().Set(kPwm + index, levels[index]);
  }
}

void Driver::PlanReset() {
  sequence().TrySend(kReset, kResetCommand);
  sequence().Wait(kResetTime);
}

// In modes 2 and 3 the maximum current and the de-ghosting must be written while the chip is
// enabled and dark, and take effect only once Chip_EN has gone to 0 and back (LP5866T
// datasheet, 7.3.2.1). The reset is what makes it dark.
void Driver::PlanStart() {
  sequence().Wait(kPowerOnTime);
  PlanEnable(true);
  sequence().Send(kReset, kResetCommand);
  sequence().Wait(kResetTime);
  PlanEnable(true);
  sequence().Flush(kConfiguration);
  PlanEnable(false);
  PlanEnable(true);
  sequence().Flush(kLevels);
  PlanReadBack();
  PlanChange();
}

void Driver::PlanChange() {
  sequence().Flush(kConfiguration);
  sequence().Flush(kLevels);
  sequence().Flush({kDotGroup, kGroupStride * settings_.lines});
  sequence().Flush({kDotOn, kFlagStride * settings_.lines});
  sequence().Flush({kDotCurrent, kColumns * settings_.lines});
}

void Driver::PlanCheck() {
  PlanReadBack();
  PlanRewrite();
  sequence().Then([this] {
    // The peaks are taken before the flags are read. A frame that is shown after the read must not
    // count as a test.
    tested_ = peaks();
    ForgetPeaks();
    return std::error_code();
  });
  sequence().Read({kFaultState, 1});
  sequence().Then([this] {
    if ((registers().last_read({kFaultState, 1})[0] & 0b11) == 0) {
      RecordFaults(false);
    } else {
      PlanFaultRead();
    }
    return std::error_code();
  });
}

void Driver::PlanEnable(bool enabled) {
  sequence().Send(kChipEnable, enabled ? 1 : 0);
  sequence().Wait(kEnableTime);
}

void Driver::PlanReadBack() {
  sequence().Read(kReadBack);
  sequence().Then([this] {
    // SPI has no acknowledge. Without a chip, MISO stays at one level and all bytes read the same.
    const Bytes found = registers().last_read(kReadBack);
    if (std::ranges::min(found) == std::ranges::max(found)) return MakeError(ChipError::kNoAnswer);

    const auto& bits = settings_.part->lines == 1 ? kOneLineBits : kScanningBits;
    const bool same =
        registers().LastReadBit(kChipEnable, 0) && registers().LastReadMatches(kDevInitial, bits);
    return same ? std::error_code() : MakeError(ChipError::kWrongReadBack);
  });
}

// The registers of the dots are not read back. Each check rewrites those of one line instead, so a
// corrupted value does not last. The line's PWM levels are sent with the next frame.
void Driver::PlanRewrite() {
  const std::size_t line = rewritten_line_++ % settings_.lines;
  const auto line_range = [line](std::size_t first, std::size_t stride) {
    return Range{first + line * stride, stride};
  };
  registers().MarkDirty(line_range(kDotGroup, kGroupStride));
  registers().MarkDirty(line_range(kDotOn, kFlagStride));
  registers().MarkDirty(line_range(kDotCurrent, kColumns));
  registers().MarkDirty(line_range(kPwm, kColumns * settings_.depth / 8));
  PlanChange();
}

// Fault flags stay set until they are cleared. A fault that still exists sets its flag again.
void Driver::PlanFaultRead() {
  sequence().Read({kDotOpen, kFlagStride * settings_.lines});
  sequence().Read({kDotShort, kFlagStride * settings_.lines});
  sequence().Send(kClearOpen, kClearCommand);
  sequence().Send(kClearShort, kClearCommand);
  sequence().Then([this] {
    RecordFaults(true);
    ForgetPeaks();
    return std::error_code();
  });
}

void Driver::RecordFaults(bool any_fault) {
  for (std::size_t dot = 0; dot < settings_.dot_count(); ++dot) {
    const std::size_t offset = dot / settings_.sinks * kFlagStride;
    const std::size_t column = settings_.part->columns[dot % settings_.sinks];
    // At a lower current the sink's own capacitance looks like a short.
    const bool shorted = any_fault && registers().LastReadBit(kDotShort + offset, column) &&
                         settings_.LitMilliamps(dot) > kTestMilliamps;
    Record(dot, tested_[dot], any_fault && registers().LastReadBit(kDotOpen + offset, column),
           shorted);
  }
}

}  // namespace dotlight::hal::lp586x
