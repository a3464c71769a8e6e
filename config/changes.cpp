#include "config/changes.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace dotlight::config {
namespace {

using Wires = std::pair<std::string, std::uint8_t>;

std::vector<Wires> WiresOf(const Config& config) {
  std::vector<Wires> wires;
  for (const Bus& bus : config.buses) {
    for (const Chip& chip : bus.chips) wires.emplace_back(bus.Node(chip), bus.Address(chip));
  }
  return wires;
}

bool PatchesDots(const auto& input) {
  return input && std::ranges::count(input->patches, Patch::Kind::kDots, &Patch::kind) > 0;
}

}  // namespace

KeptChips FindKeptChips(const Config& before, const Config& after) {
  const auto old_chips = before.chips();
  const auto chips = after.chips();
  KeptChips kept(chips.size());
  if (before.vsync != after.vsync || before.enable != after.enable) return kept;

  std::map<Wires, std::size_t> places;
  for (const Wires& wires : WiresOf(before)) places.emplace(wires, places.size());
  const std::vector<Wires> wires = WiresOf(after);
  for (std::size_t chip = 0; chip < chips.size(); ++chip) {
    const auto found = places.find(wires[chip]);
    if (found != places.end() && old_chips[found->second]->settings == chips[chip]->settings)
      kept[chip] = found->second;
  }
  return kept;
}

bool SameInputs(const Config& before, const Config& after) {
  const auto same = [&](auto... members) { return ((before.*members == after.*members) && ...); };
  if (!same(&Config::artnet, &Config::sacn, &Config::ddp, &Config::listen, &Config::canvas))
    return false;
  // These are in the replies to a poll.
  if (after.artnet && !same(&Config::name, &Config::frame_rate)) return false;
  // These say what a chip's dots look like.
  const bool dots = PatchesDots(after.artnet) || PatchesDots(after.sacn) || PatchesDots(after.ddp);
  return !dots || same(&Config::buses, &Config::color);
}

}  // namespace dotlight::config
