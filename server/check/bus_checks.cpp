#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "config/wire_time.h"
#include "server/check/subject.h"

namespace dotlight::check {
namespace {

/// A bus that is this much slower than configured gets advice. Dividers alone cost up to 10%.
constexpr double kSlowShare = 0.75;
constexpr int kRepeats = 20;

/// Returns the bus's real clock rate. Each transfer also takes some fixed time in the kernel, so
/// the rate is taken from the difference between a short and a long read.
double MeasureHz(Subject& subject) {
  const Clock& clock = subject.surroundings().clock;
  const auto spi = subject.i2c() != nullptr ? nullptr
                                            : subject.surroundings().platform.OpenSpi(
                                                  subject.chip().device, subject.bus().speed_hz);
  const auto shortest_time = [&](std::size_t size) {
    Duration shortest = Duration::max();
    // Zeros on SPI are a read from register 0.
    const Subject::Values zeros(size);
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
      const TimePoint start = clock.Now();
      if (!spi) {
        subject.Read(0, size);
      } else if (const auto error = spi->Transfer(zeros, {}, hal::SpiDevice::kFullSpeed)) {
        throw std::system_error(error);
      }
      shortest = std::min(shortest, clock.Now() - start);
    }
    return Seconds(shortest).count();
  };
  // On a Raspberry Pi, both SPI sizes are long enough to use DMA.
  const double clocks = spi ? 8 * 900 : 9 * 96;
  const double extra_time =
      spi ? shortest_time(1000) - shortest_time(100) : shortest_time(100) - shortest_time(4);
  return clocks / std::max(extra_time, 1e-6);
}

void CheckSpeed(Subject& subject) {
  config::Bus real = subject.bus();
  real.speed_hz =
      static_cast<std::uint32_t>(std::max(1.0, std::round(MeasureHz(subject) / 1e3)) * 1e3);
  Finding& finding =
      subject.Note("Real bus speed",
                   fmt::format("{}, where {} is configured", config::FormatSpeed(real.speed_hz),
                               config::FormatSpeed(subject.bus().speed_hz)));
  if (real.speed_hz >= kSlowShare * subject.bus().speed_hz) return;
  finding.advice =
      "On a Raspberry Pi 4 or older, give core_freq and core_freq_min the same value in "
      "/boot/firmware/config.txt.";
  const config::Config& config = subject.surroundings().config;
  if (const double share = config::FrameShare(config, real); share > 0.9) {
    finding.advice +=
        " If the bus stays this slow, lower the frame rate to the lowest that is advised:";
    finding.setting =
        fmt::format("frame_rate: {}", std::max(1.0, std::floor(0.9 * config.frame_rate / share)));
  }
}

/// Returns whether random values survive a write and a read at a speed. They go to the dots'
/// currents, while the chip has no frame and so stays dark.
bool IsClean(Subject& subject, std::uint32_t speed_hz) {
  subject.Restart();
  const auto link = hal::MakeSpiLink(
      subject.surroundings().platform.OpenSpi(subject.chip().device, speed_hz), speed_hz);
  const hal::lp586x::Part& part = *subject.chip().settings.lp586x()->part;
  std::minstd_rand random(speed_hz);
  Subject::Values values(part.lines * hal::lp586x::kColumns);
  Subject::Values found(values.size());
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    std::ranges::generate(values, [&] { return static_cast<std::uint8_t>(random() >> 8); });
    if (link->WriteAll(hal::lp586x::kDotCurrent, values) ||
        link->Read(hal::lp586x::kDotCurrent, found))
      return false;
    for (std::size_t first = 0; first < values.size(); first += hal::lp586x::kColumns) {
      const auto same = [&](std::size_t sink) {
        return values[first + sink] == found[first + sink];
      };
      if (!std::ranges::all_of(part.columns, same)) return false;
    }
  }
  return true;
}

// The speeds are tried from the slowest up, so that the chip gets as few wrong bits as possible.
void CheckSpiWires(Subject& subject) {
  std::uint32_t clean_hz = 0;
  for (const std::uint32_t kilohertz : {100U, 500U, 1000U, 2000U, 4000U, 6000U, 8000U, 12'000U}) {
    if (!IsClean(subject, 1000 * kilohertz)) break;
    clean_hz = 1000 * kilohertz;
  }
  subject.Reset();
  Finding& finding = subject.Note("Fastest clean SPI speed",
                                  clean_hz == 0 ? "none" : config::FormatSpeed(clean_hz));
  if (clean_hz == 0) {
    finding.advice = "Check the wires, and that 'part' is right.";
    finding.faulty = true;
  } else if (clean_hz < subject.bus().speed_hz) {
    finding.advice = "Shorten the wires, or put this in the chip's bus:";
    finding.setting = fmt::format("speed_hz: {}", clean_hz);
  }
}

}  // namespace

void CheckBus(Subject& subject) {
  if (subject.i2c() == nullptr) CheckSpiWires(subject);
  subject.Restart();
  CheckSpeed(subject);
}

}  // namespace dotlight::check
