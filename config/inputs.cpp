#include "config/inputs.h"

#include <algorithm>
#include <set>

namespace dotlight::config {

std::vector<ChannelRun> Patch::Runs() const {
  std::vector<ChannelRun> runs;
  std::size_t position = 0;
  for (const auto& [first, count] : stretches) {
    for (std::size_t done = 0; done < count;) {
      const std::size_t place = channel - 1 + first + done;
      const std::size_t within = place % channels_per_universe;
      const std::size_t taken = std::min(channels_per_universe - within, count - done);
      runs.push_back({UniverseOf(first + done), within, taken, position});
      position += taken;
      done += taken;
    }
  }
  return runs;
}

std::vector<unsigned> Input::Universes() const {
  std::set<unsigned> universes;
  for (const Patch& patch : patches) {
    for (const ChannelRun& run : patch.Runs()) universes.insert(run.universe);
  }
  return {universes.begin(), universes.end()};
}

}  // namespace dotlight::config
