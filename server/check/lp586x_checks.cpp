#include <fmt/core.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "hal/chip/error.h"
#include "server/check/subject.h"

namespace dotlight::check {
namespace {

using namespace std::chrono_literals;
namespace lp586x = hal::lp586x;
using lp586x::RefreshMode;

constexpr Duration kFlashTime = 600ms;
constexpr unsigned kQuarterLevel = 0x4000;

const lp586x::Settings& SettingsOf(const Subject& subject) {
  return *subject.chip().settings.lp586x();
}

/// Sets the chip up as the LP5866T datasheet says (7.3.2.1), and writes a 16-bit `level` to the
/// dots that are in use. With `all_dots`, the others get it too.
void Prepare(Subject& subject, RefreshMode mode, std::size_t lines, unsigned level,
             bool all_dots = false) {
  const lp586x::Settings& settings = SettingsOf(subject);
  const std::uint32_t limit = subject.microamps();
  const lp586x::Current current = ChooseCurrent(*settings.part, {limit, limit, limit});
  subject.Restart();
  subject.Write(lp586x::kDevInitial,
                {static_cast<std::uint8_t>(lines << 3 | static_cast<unsigned>(mode) << 1), 0, 0,
                 static_cast<std::uint8_t>(0x41 | current.step << 1)});
  subject.SetEnabled(false);
  subject.SetEnabled(true);
  subject.Write(lp586x::kColorCurrent, {current.trim.begin(), current.trim.end()});
  subject.Write(lp586x::kDotCurrent, Subject::Values(lines * lp586x::kColumns, 255));

  const std::size_t bytes = mode == RefreshMode::kVsync16 ? 2 : 1;
  Subject::Values frame(lines * lp586x::kColumns * bytes);
  for (std::size_t dot = 0; dot < lines * settings.sinks; ++dot) {
    if (!all_dots && !settings.dots[dot].on) continue;
    const std::size_t index =
        dot / settings.sinks * lp586x::kColumns + settings.part->columns[dot % settings.sinks];
    frame[bytes * index] = static_cast<std::uint8_t>(level);
    frame[bytes * index + bytes - 1] = static_cast<std::uint8_t>(level >> 8);
  }
  subject.Write(lp586x::kPwm, frame);
}

/// Writes a frame that shows at the next pulse.
void PrepareFrame(Subject& subject, unsigned level = kQuarterLevel) {
  Prepare(subject, RefreshMode::kVsync16, SettingsOf(subject).lines, level);
}

void Pulse(const Subject& subject) {
  subject.SetVsync(true);
  subject.Wait(2 * lp586x::kVsyncHighTime);
  subject.SetVsync(false);
}

void PulseFor(const Subject& subject, Duration time, int rate) {
  Clock& clock = subject.surroundings().clock;
  const TimePoint end = clock.Now() + time;
  for (TimePoint next = clock.Now(); next < end; clock.SleepUntil(next += Duration(1s) / rate))
    Pulse(subject);
}

void EndFlash(Subject& subject) {
  subject.Wait(kFlashTime);
  subject.Reset();
  subject.Wait(kFlashTime);
}

void CheckPageCrossing(Subject& subject) {
  constexpr std::uint8_t kMark = 0xA5;
  const auto page = [&](unsigned number) {
    return static_cast<std::uint8_t>(subject.chip().i2c_address() + number);
  };
  // Only a part with eight lines has registers on both sides of a page's end. Others are read.
  std::error_code error;
  std::array<std::uint8_t, 2> found{};
  subject.Restart();
  if (SettingsOf(subject).part->lines >= 8) {
    error = subject.i2c()->Transfer(page(2), std::to_array<std::uint8_t>({0xFF, 0, kMark}), {});
    found[1] = subject.Read(0x300, 1)[0];
  } else {
    subject.Write(lp586x::kPwm, {kMark});
    error = subject.i2c()->Transfer(page(1), std::to_array<std::uint8_t>({0xFF}), found);
  }
  subject.Note("An I2C transfer crosses a page", !error && found[1] == kMark ? "yes" : "no");
}

// A dot with no LED reads as open, so it shows at which level the chip tests.
void CheckFaultThreshold(Subject& subject) {
  const std::size_t lines = SettingsOf(subject).lines;
  const auto finds_open_dot = [&](std::uint8_t brightness) {
    subject.Write(lp586x::kGlobalBrightness, {brightness});
    subject.Wait(5ms);
    subject.Write(lp586x::kClearOpen, {lp586x::kClearCommand});
    subject.Wait(5ms);
    return std::ranges::max(subject.Read(lp586x::kDotOpen, lp586x::kFlagStride * lines)) != 0;
  };
  Prepare(subject, RefreshMode::kImmediate8, lines, kQuarterLevel, /*all_dots=*/true);
  const char* answer = "unknown, because no dot is open";
  if (finds_open_dot(255)) answer = finds_open_dot(16) ? "before dimming" : "after dimming";
  subject.Note("The fault threshold holds", answer);
}

// The first flash ends before VSYNC falls. The other two follow a whole pulse.
bool WatchEdge(Subject& subject) {
  const auto count = subject.Count([&] {
    PrepareFrame(subject);
    subject.SetVsync(true);
    EndFlash(subject);
    subject.SetVsync(false);
    for (int flash = 0; flash < 2; ++flash) {
      PrepareFrame(subject);
      Pulse(subject);
      EndFlash(subject);
    }
  });
  Finding& finding = subject.NoteCount("The VSYNC edge that latches", count,
                                       {{0, "none"}, {2, "falling"}, {3, "rising"}});
  finding.faulty = count == 0;
  if (finding.faulty)
    finding.advice = "Check the LED supply and the VSYNC wire, or remove 'vsync'.";
  return !finding.faulty;
}

bool WatchHolding(Subject& subject) {
  const auto count = subject.Count([&] {
    PrepareFrame(subject);
    Pulse(subject);
    subject.Wait(5s);
    PulseFor(subject, kFlashTime, 60);
  });
  Finding& finding =
      subject.NoteCount("The picture holds without VSYNC", count, {{1, "yes"}, {2, "no"}});
  if (count == 2 && subject.surroundings().config.frame_rate < 60) {
    finding.advice = "Pulse VSYNC more often:";
    finding.setting = "frame_rate: 60";
  }
  return count != 2;
}

// The brightness, the dots' switches and the dots' currents each go off and on again.
void WatchSettings(Subject& subject) {
  const std::size_t lines = SettingsOf(subject).lines;
  const auto count = subject.Count([&] {
    PrepareFrame(subject);
    Pulse(subject);
    for (const hal::Range range : {hal::Range{lp586x::kGlobalBrightness, 1},
                                   hal::Range{lp586x::kDotOn, lp586x::kFlagStride * lines},
                                   hal::Range{lp586x::kDotCurrent, lp586x::kColumns * lines}}) {
      const Subject::Values before = subject.Read(range.first, range.size);
      subject.Wait(kFlashTime);
      subject.Write(range.first, Subject::Values(range.size));
      subject.Wait(kFlashTime);
      subject.Write(range.first, before);
    }
    subject.Wait(kFlashTime);
  });
  subject.NoteCount("Brightness, on/off and dot current wait for VSYNC", count,
                    {{1, "all"}, {2, "two of them"}, {3, "one of them"}, {4, "none"}});
}

void WatchLowestBits(Subject& subject) {
  static constexpr std::array kRates{20, 30, 60, 120};
  std::optional<unsigned> count = 0;
  unsigned level = 0;
  // The very lowest level may be too faint for the eye, so a second try has the two lowest bits.
  while (count == 0 && level < 3) {
    level = 2 * level + 1;
    const auto show = [&] {
      for (const int rate : kRates) {
        PrepareFrame(subject, level);
        PulseFor(subject, 1s, rate);
        subject.Reset();
        subject.Wait(kFlashTime);
      }
    };
    count = subject.Count(show, /*faint=*/true);
  }
  std::map<unsigned, std::string> answers{{0, "too faint to tell"}};
  for (unsigned shown = 1; shown <= kRates.size(); ++shown)
    answers[shown] = fmt::format("{} Hz", kRates[shown - 1]);
  Finding& finding =
      subject.NoteCount(fmt::format("Level {} of 65535 shows up to", level), count, answers);
  const unsigned shown = count.value_or(0);
  if (shown == 0 || shown >= kRates.size() || SettingsOf(subject).depth == 8 ||
      kRates[shown - 1] >= subject.surroundings().config.frame_rate)
    return;
  finding.advice = "If the faintest levels matter more to you than smooth motion, set:";
  finding.setting = fmt::format("frame_rate: {}", kRates[shown - 1]);
}

void WatchFewLines(Subject& subject) {
  const std::size_t documented = SettingsOf(subject).part->min_documented_lines;
  const auto count = subject.Count([&] {
    for (const std::size_t lines : {documented, documented - 1, std::size_t{1}}) {
      Prepare(subject, RefreshMode::kImmediate8, lines, kQuarterLevel);
      EndFlash(subject);
    }
  });
  Finding& finding = subject.NoteCount(fmt::format("Fewer than {} lines work", documented), count,
                                       {{1, "no"}, {2, "yes, but not one line"}, {3, "yes"}});
  if (count == 1 && SettingsOf(subject).lines < documented) {
    finding.advice = "Put this in the chip's settings:";
    finding.setting = fmt::format("lines: {}", documented);
  }
}

}  // namespace

void ReadBackLp586x(Subject& subject) {
  subject.Restart();
  const Subject::Values reset = subject.Read(0, lp586x::kDotGroup);
  // SPI has no acknowledge. Without a chip, all bytes read the same.
  if (std::ranges::min(reset) == std::ranges::max(reset))
    throw std::system_error(hal::MakeError(hal::ChipError::kNoAnswer));
  subject.Note("Reset values from 0x001",
               fmt::format("{:02x}", fmt::join(std::span(reset).subspan(1), " ")));

  subject.SetEnabled(false);
  bool readable = false;
  try {
    readable = std::ranges::equal(subject.Read(1, reset.size() - 1), std::span(reset).subspan(1));
  } catch (const std::system_error&) {
    readable = false;
  }
  subject.Note("Registers can be read in standby", readable ? "yes" : "no");
  if (subject.i2c() != nullptr) CheckPageCrossing(subject);
  CheckFaultThreshold(subject);
}

void WatchLp586x(Subject& subject) {
  if (subject.surroundings().vsync == nullptr) {
    subject.Note("VSYNC", "not configured");
    const auto count = subject.Count([&] {
      Prepare(subject, RefreshMode::kImmediate8, SettingsOf(subject).lines, kQuarterLevel);
      EndFlash(subject);
    });
    subject.NoteCount("The LEDs light", count, {{1, "yes"}});
  } else if (WatchEdge(subject)) {
    if (WatchHolding(subject)) WatchSettings(subject);
    WatchLowestBits(subject);
  }
  if (SettingsOf(subject).part->min_documented_lines > 1) WatchFewLines(subject);
}

}  // namespace dotlight::check
