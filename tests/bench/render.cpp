// Measures the time to compose and map one frame of each built-in effect. The last argument on the
// command line is the board's configuration file.

#include <benchmark/benchmark.h>

#include "config/yaml/load.h"
#include "hal/sim/manual_clock.h"
#include "server/frame/source_table.h"
#include "server/render/mapper.h"
#include "tests/support/visuals.h"

namespace dotlight::render {
namespace {

void RenderAndMap(benchmark::State& state, const config::Config& config, std::string_view effect) {
  hal::sim::ManualClock clock;
  frame::SourceTable sources(clock);
  const Scene scene{{.rect = {0, 0, config.canvas},
                     .visual = test::Builtin(effect),
                     .timeline = {.anchor = clock.Now()}}};
  Compositor compositor(config.canvas, scene);
  compositor.SetSound(effects::MadeUpSound(1.05));
  PowerBudget budget(config);
  Mapper mapper(config, budget);
  hal::ChipHealth running;
  running.state = hal::ChipState::kRunning;
  for (std::size_t chip = 0; chip < config.chips().size(); ++chip)
    budget.UpdateChip(chip, config::InitialTarget(*config.chips()[chip]), running);

  while (state.KeepRunning()) {
    // The steps are long, so that a short run covers all phases of an effect.
    clock.SleepFor(std::chrono::milliseconds(97));
    mapper.Map(compositor.Compose(sources.Read(clock.Now()), clock.Now(), clock.Now()), {},
               InitialAdjustments(config));
    benchmark::ClobberMemory();
  }
}

}  // namespace
}  // namespace dotlight::render

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  const auto config = dotlight::config::LoadFile(argv[argc - 1]).config;
  if (!config) return 1;
  for (const std::string_view effect : dotlight::effects::EffectNames()) {
    benchmark::RegisterBenchmark(std::string(effect).c_str(), dotlight::render::RenderAndMap,
                                 *config, effect);
  }
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
