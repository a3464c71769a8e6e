#include "hal/lp581x/driver.h"

#include <algorithm>
#include <utility>

namespace dotlight::hal::lp581x {
namespace {

constexpr Range kConfiguration{kConfig0, kConfig12};
constexpr Range kFlags{kStatus, 5};

/// Masks of the configuration bits that read back as written, for parts that drive their LEDs
/// directly and for parts that scan. `kBoostBits` is added on parts with a boost converter.
constexpr auto kDirectBits = std::to_array<std::uint8_t>(
    {0x01, 0x80, 0x00, 0x0F, 0x00, 0x0F, 0x00, 0xFF, 0x00, 0x00, 0x00, 0x04, 0x0F});
constexpr auto kScanningBits = std::to_array<std::uint8_t>(
    {0x01, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x07, 0xFF});
constexpr std::uint8_t kBoostBits = 0x3E;

void PutDrive(ControlRegisters& control, const Drive& drive) {
  // Modes 1 to 4 drive a matrix with that many scans. Modes 5 to 7 are mixed, with 1 to 3 scans.
  const std::size_t mode = drive.scans + (drive.direct_pins.any() ? 4 : 0);
  PutBits(control, 8 * kConfig1 + 4, static_cast<unsigned>(mode));
  PutBits(control, 8 * kConfig1, static_cast<unsigned>(drive.direct_pins.to_ulong()));
  for (std::size_t scan = 0; scan < kPins; ++scan) {
    PutBits(control, 8 * kScanOrder + 2 * scan, drive.scan_order[scan]);
  }
}

}  // namespace

ControlRegisters EncodeControlRegisters(const Settings& settings) {
  ControlRegisters control{};
  control[kConfig0] = settings.range;
  if (settings.part->scans()) PutDrive(control, settings.drive);
  for (const TuningField& field : settings.tuning.fields()) {
    for (std::size_t index = 0; index < settings.ValueCount(field); ++index) {
      const bool per_led = field.scope == TuningField::Scope::kLed;
      PutBits(control, field.Position(per_led ? settings.leds[index] : 0),
              settings.tuning[field][index]);
    }
  }
  for (std::size_t dot = 0; dot < settings.dot_count(); ++dot) {
    PutBits(control, 8 * kAutonomous + settings.leds[dot], settings.Autonomous(dot) ? 1 : 0);
    PutBits(control, 8 * kLedEnable + settings.leds[dot], settings.dots[dot].on ? 1 : 0);
  }
  return control;
}

Driver::Driver(const Settings& settings, std::unique_ptr<Link> link, const Clock& clock)
    : ChipDriver(std::move(link), clock, {kManualPwm, settings.FrameBytes()}),
      settings_(settings),
      pending_(settings) {
  pending_.playback = Playback::kStopped;
}

void Driver::StorePending(const hal::Settings& settings) {
  pending_ = dynamic_cast<const Settings&>(settings);
}

bool Driver::ApplyPending() {
  // The current range and the currents within it cannot change at the same instant. So a new range
  // restarts the chip, which keeps the LEDs dark during the change.
  const bool new_range = pending_.range != settings_.range;
  reprogrammed_ = pending_.starts != settings_.starts;
  settings_ = pending_;
  registers().Set(0, EncodeControlRegisters(settings_));
  for (std::size_t dot = 0; dot < settings_.dot_count(); ++dot) {
    registers().Set(kManualCurrent + settings_.leds[dot], settings_.DotCurrent(dot));
    registers().Set(kAutonomousCurrent + settings_.leds[dot], settings_.ProgramCurrent(dot));
    registers().Set(ProgramOf(dot).first, settings_.programs[dot]);
  }
  return new_range;
}

void Driver::EncodeFrame() {
  for (std::size_t dot = 0; dot < settings_.dot_count(); ++dot) {
    registers().Set(kManualPwm + settings_.leds[dot], shown()[dot]);
  }
}

// The chip resets before it can acknowledge the reset, and may miss the next transfer as well. So
// failures are ignored, and a harmless write follows the reset in case one is missed.
void Driver::PlanReset() {
  sequence().TrySend(kReset.address, kReset.value);
  sequence().Wait(kPowerOnTime);
  sequence().TrySend(kChipEnable, 0);
}

void Driver::PlanStart() {
  sequence().Wait(kPowerOnTime);
  sequence().TrySend(kChipEnable, 1);
  PlanReset();
  sequence().Send(kChipEnable, 1);
  playback_ = Playback::kStopped;
  PlanChange();
}

// The steps follow the order in the LP5810 datasheet, 9.2.3.2.
void Driver::PlanChange() {
  const bool update = registers().DirtyRange(kConfiguration).size > 0 || reprogrammed_;
  reprogrammed_ = false;
  if (update) {
    // The stop command also halts the LEDs in manual mode. The update command starts them again.
    if (std::exchange(playback_, Playback::kStopped) != Playback::kStopped) PlanCommand(kStop);
    sequence().Flush(kConfiguration);
    PlanCommand(kUpdate);
    PlanReadBack();
  }
  PlanLeds();

  if (playback_ == settings_.playback) return;
  if (playback_ == Playback::kStopped) PlanCommand(kStart);
  if (playback_ == Playback::kPaused) PlanCommand(kContinue);
  if (settings_.playback == Playback::kPaused) PlanCommand(kPause);
  playback_ = settings_.playback;
}

void Driver::PlanCheck() {
  // The registers of the LEDs are not read back. Each check rewrites those of one dot instead, so a
  // corrupted value does not last.
  const std::size_t dot = rewritten_dot_++ % settings_.dot_count();
  registers().MarkDirty(LedEnable());
  for (const std::size_t first : {kManualCurrent, kManualPwm, kAutonomousCurrent}) {
    registers().MarkDirty({first + settings_.leds[dot], 1});
  }
  registers().MarkDirty(ProgramOf(dot));

  PlanReadBack();
  sequence().Then([this] {
    RecordFaults();
    return std::error_code();
  });
  PlanLeds();
}

void Driver::PlanCommand(Command command) { sequence().Send(command.address, command.value); }

void Driver::PlanReadBack() {
  sequence().Read({kChipEnable, kConfiguration.end()});
  sequence().Read(kFlags);
  sequence().Then([this] {
    auto bits = settings_.part->scans() ? kScanningBits : kDirectBits;
    if (settings_.part->boosts()) bits[0] |= kBoostBits;
    if (!registers().LastReadBit(kChipEnable, 0) || !registers().LastReadMatches(kConfig0, bits)) {
      return MakeError(ChipError::kWrongReadBack);
    }
    return registers().LastReadBit(kStatus, kConfigErrorBit) ? MakeError(ChipError::kRefused)
                                                             : std::error_code();
  });
}

void Driver::PlanLeds() {
  sequence().Flush(LedEnable());
  sequence().Flush(PerLed(kManualCurrent));
  sequence().Flush(PerLed(kAutonomousCurrent));
  for (std::size_t dot = 0; dot < settings_.dot_count(); ++dot) {
    if (settings_.Autonomous(dot)) sequence().Flush(ProgramOf(dot));
  }
}

// A fault flag clears itself, so it is valid only for an LED that is lit while the flag is read. A
// dot therefore counts as tested only if it was bright enough in both of the last two frames, and
// the chip has not switched its outputs off.
void Driver::RecordFaults() {
  const bool overheated = registers().LastReadBit(kStatus, kOverheatedBit);
  const bool shut_down = settings_.tuning.Value("short_shutdown") == "true" &&
                         std::ranges::max(registers().last_read({kShortFlags, 2})) != 0;
  SetOverheated(overheated);
  for (std::size_t dot = 0; dot < settings_.dot_count(); ++dot) {
    Record(dot, overheated || shut_down ? 0 : std::min(shown()[dot], previous()[dot]),
           registers().LastReadBit(kOpenFlags, settings_.leds[dot]),
           registers().LastReadBit(kShortFlags, settings_.leds[dot]));
  }
  if (std::ranges::max(registers().last_read(kFlags)) != 0) PlanCommand(kClearFaults);
  if (shut_down) {
    // Clearing a shutdown leaves the chip waiting for an update (7.4).
    registers().MarkDirty(kConfiguration);
    PlanChange();
  }
}

Range Driver::PerLed(std::size_t first) const { return {first, settings_.part->led_numbers()}; }

Range Driver::LedEnable() const { return {kLedEnable, (settings_.part->led_numbers() + 7) / 8}; }

Range Driver::ProgramOf(std::size_t dot) const {
  return {kPrograms + sizeof(Program) * settings_.leds[dot], sizeof(Program)};
}

}  // namespace dotlight::hal::lp581x
