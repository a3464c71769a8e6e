// Composing and mapping one frame of each built-in effect, for the board whose configuration is
// named last on the command line.

#include <benchmark/benchmark.h>

#include "config/load.h"
#include "hal/sim/manual_clock.h"
#include "server/engine/mapper.h"
#include "tests/support/visuals.h"

namespace dotlight::engine {
namespace {

void RenderAndMap(benchmark::State& state, const config::Config& config, std::string_view effect) {
  hal::sim::ManualClock clock;
  SourceTable sources(clock);
  const Scene scene{{.rect = {0, 0, config.canvas},
                     .visual = test::Builtin(effect),
                     .timeline = {.anchor = clock.Now()}}};
  Compositor compositor(sources, config.canvas, scene);
  PowerBudget budget(config);
  Mapper mapper(config, budget);
  hal::ChipHealth running;
  running.state = hal::ChipState::kRunning;
  for (std::size_t chip = 0; chip < config.chips().size(); ++chip)
    budget.Follow(chip, Configured(*config.chips()[chip]), running);

  while (state.KeepRunning()) {
    // Long steps, so that a short run meets all of an effect's moods.
    clock.SleepFor(std::chrono::milliseconds(97));
    mapper.Map(compositor.Compose(clock.Now(), clock.Now()), {}, Configured(config));
    benchmark::ClobberMemory();
  }
}

}  // namespace
}  // namespace dotlight::engine

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  const auto config = dotlight::config::LoadFile(argv[argc - 1]).config;
  if (!config) return 1;
  for (const std::string_view effect : dotlight::effects::EffectNames()) {
    benchmark::RegisterBenchmark(std::string(effect).c_str(), dotlight::engine::RenderAndMap,
                                 *config, effect);
  }
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
