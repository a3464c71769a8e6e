// Fuzzes the configuration. It must either be refused with one line for each reason, or run on
// simulated chips without breaking a datasheet rule.

#include <algorithm>

#include "base/text.h"
#include "config/summary.h"
#include "config/yaml/load.h"
#include "hal/sim/manual_clock.h"
#include "server/frame/frame_loop.h"
#include "server/simulation/simulation.h"
#include "tests/fuzz/fuzzer.h"

namespace dotlight::test {
namespace {

void RunFrames(const config::Config& config) {
  hal::sim::ManualClock clock;
  hal::sim::Board board(clock);
  simulation::BuildBoard(config, board);
  {
    frame::FrameLoop loop(config, board, clock);
    for (int frame = 0; frame < 2; ++frame) loop.RunFrame();
  }
  for (const hal::sim::ChipReport& chip : board.Observe().chips)
    Require(chip.violations.empty(), "no datasheet rule is broken");
}

void FuzzConfig(std::string_view input) {
  const config::LoadResult loaded = config::LoadText(std::string(input), {}, Folder().path);
  Require(loaded.config.has_value() == (loaded.problems.errors() == 0),
          "a file is refused if and only if it has an error");
  for (const config::Problem& problem : loaded.problems.stored())
    Require(IsPrintable(problem.message), "a message is one line of text");
  if (!loaded.config) return;
  Require(!config::Summarize(*loaded.config).empty(), "a configuration has a summary");
  if (loaded.config->chips().size() <= 8) RunFrames(*loaded.config);
}

}  // namespace
}  // namespace dotlight::test

FUZZER(dotlight::test::FuzzConfig)
