#include "config/inputs.h"

#include <algorithm>
#include <set>

namespace dotlight::config {

std::vector<Run> Patch::Runs() const {
  std::vector<Run> runs;
  for (Run run{universe, channel - 1, 0, 0}; run.position < channels;) {
    run.count = std::min(channels_per_universe - run.first, channels - run.position);
    runs.push_back(run);
    run = {run.universe + 1, 0, 0, run.position + run.count};
  }
  return runs;
}

std::vector<unsigned> Input::Universes() const {
  std::set<unsigned> universes;
  for (const Patch& patch : patches) {
    for (const Run& run : patch.Runs()) universes.insert(run.universe);
  }
  return {universes.begin(), universes.end()};
}

}  // namespace dotlight::config
