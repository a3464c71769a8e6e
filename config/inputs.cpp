#include "config/inputs.h"

#include <algorithm>
#include <set>

namespace dotlight::config {

std::vector<ChannelRun> Patch::Runs() const {
  std::vector<ChannelRun> runs;
  // A range may cross universes, so it is cut wherever one ends. A universe ends after
  // `channels_per_universe` channels, which may be fewer than 512. Ranges count from the patch's
  // first channel, so `channel - 1` is added to count from the start of its first universe.
  // `position` skips the gaps between ranges, which are the channels of other hosts.
  std::size_t position = 0;
  for (const auto& [first, count] : local_ranges) {
    for (std::size_t done = 0; done < count;) {
      const std::size_t absolute = channel - 1 + first + done;
      const std::size_t in_universe = absolute % channels_per_universe;
      const std::size_t length = std::min(channels_per_universe - in_universe, count - done);
      runs.push_back({UniverseOf(first + done), in_universe, length, position});
      position += length;
      done += length;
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

std::optional<std::size_t> ArtNetInput::RdmFixture() const {
  const auto found = std::ranges::find_if(patches, [](const Patch& patch) {
    return patch.kind == Patch::Kind::kControl && patch.universe == patch.last_universe();
  });
  if (found == patches.end()) return std::nullopt;
  return static_cast<std::size_t>(found - patches.begin());
}

}  // namespace dotlight::config
