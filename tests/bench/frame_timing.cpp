// How evenly the engine latches frames on the simulator, beside a bare timer loop that runs at the
// same time, rate and priority. The loop is as well as any program can do on the machine.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <thread>
#include <vector>

#include "config/load.h"
#include "effects/script/script.h"
#include "server/daemon/simulation.h"
#include "server/engine/background.h"
#include "server/engine/engine.h"
#include "server/engine/realtime.h"

namespace dotlight {
namespace {

constexpr int kSeconds = 30;

/// Eight LP5860 on each of two SPI buses, and two on I²C.
config::Config Board(int rate) {
  std::string yaml = fmt::format(
      "version: 1\nframe_rate: {}\nvsync: {{chip: g, line: 1}}\nidle: {{effect: plasma}}\nbuses:\n",
      rate);
  for (int bus = 0; bus < 3; ++bus) {
    const bool spi = bus < 2;
    yaml += spi ? "- {type: spi, chips: [" : "- {type: i2c, device: d, speed_hz: 1000000, chips: [";
    for (int chip = 0; chip < (spi ? 8 : 2); ++chip) {
      const std::string where = spi ? fmt::format("device: spidev{}.{}", bus, chip)
                                    : fmt::format("depth: 8, address: {}", chip);
      yaml += fmt::format("{{part: LP5860, max_current_ma: 5, {}, layout: {{x: {}, y: {}}}}},",
                          where, 6 * chip, 11 * bus);
    }
    yaml += "]}\n";
  }
  const config::Loaded loaded = config::LoadText(yaml);
  if (!loaded.config) throw std::runtime_error(loaded.diagnostics.kept().front().message);
  return *loaded.config;
}

double Percentile(std::vector<double> values, double fraction) {
  std::ranges::sort(values);
  return values[static_cast<std::size_t>(fraction * static_cast<double>(values.size() - 1))];
}

struct Evenness {
  double jitter_us;  ///< From the 1st to the 99th percentile of the offsets from an ideal clock.
  double drift_us;   ///< From the median offset of the first second to that of the last.
};

Evenness Judge(const std::vector<TimePoint>& times, int rate) {
  std::vector<double> offsets;
  offsets.reserve(times.size());
  for (const TimePoint time : times) {
    offsets.push_back(1e6 * std::remainder(Seconds(time - times.front()).count(), 1.0 / rate));
  }
  return {Percentile(offsets, 0.99) - Percentile(offsets, 0.01),
          Percentile({offsets.end() - rate, offsets.end()}, 0.5) -
              Percentile({offsets.begin(), offsets.begin() + rate}, 0.5)};
}

/// A script that takes several frames' time for each picture, and so keeps a core busy.
engine::Stage SlowScript(effects::Size size) {
  const auto script =
      std::make_shared<effects::Script>("slow.lua",
                                        "return {version = 1, pixel = function(x, y, t) for i = 1, "
                                        "4000 do end return t % 1, 0, 0 end}",
                                        size);
  auto instance = std::make_unique<effects::ScriptInstance>(script, std::vector<effects::Value>());
  return {{{{0, 0, size},
            std::make_shared<engine::Background>(std::move(instance), effects::Canvas(size))}}};
}

void Measure(int rate, bool script, hal::Clock& clock) {
  const config::Config config = Board(rate);
  hal::sim::Board board(clock);
  daemon::WireUp(config, board);
  engine::Engine engine(config, board, clock);
  if (script) engine.SetStage(SlowScript(config.canvas));

  std::vector<TimePoint> latches(static_cast<std::size_t>(kSeconds * rate));
  std::vector<TimePoint> wakes(latches.size());
  std::jthread bare([&] {
    engine::MakeRealtime(pthread_self(), "bare");
    engine::WakePunctually();
    const TimePoint origin = clock.Now();
    std::int64_t tick = 0;
    for (TimePoint& wake : wakes) {
      clock.SleepUntil(origin + Duration(std::chrono::seconds(++tick)) / rate);
      wake = clock.Now();
    }
  });
  for (TimePoint& latch : latches) {
    engine.RunFrame();
    latch = engine.ReadSnapshot().latched_at;
  }
  bare.join();

  const engine::FrameCounts counts = engine.ReadSnapshot().counts;
  const Evenness ours = Judge(latches, rate);
  const Evenness floor = Judge(wakes, rate);
  fmt::print(
      "{:3} Hz{}: {} frames, {} late, {} skipped; drift {:+.0f} us; jitter {:.0f} us, {:.2f} times "
      "the bare timer's {:.0f} us\n",
      rate, script ? ", slow script" : "", counts.latched, counts.late, counts.skipped,
      ours.drift_us, ours.jitter_us, ours.jitter_us / floor.jitter_us, floor.jitter_us);
}

}  // namespace
}  // namespace dotlight

int main() try {
  dotlight::engine::WakePunctually();
  const bool realtime = dotlight::engine::MakeRealtime(pthread_self(), "frames");
  fmt::print("18 simulated LP5860, {} real-time priority\n", realtime ? "with" : "without");
  dotlight::hal::SteadyClock clock;
  for (const int rate : {60, 120}) dotlight::Measure(rate, false, clock);
  dotlight::Measure(120, true, clock);
  return 0;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
