#include "config/changes.h"

#include <algorithm>
#include <map>
#include <utility>

namespace dotlight::config {
namespace {

/// A chip's device node and its address on that node.
using ChipAddress = std::pair<std::string, std::uint8_t>;

std::vector<ChipAddress> ChipAddresses(const Config& config) {
  std::vector<ChipAddress> addresses;
  for (const Bus& bus : config.buses) {
    for (const Chip& chip : bus.chips) addresses.emplace_back(bus.Node(chip), bus.Address(chip));
  }
  return addresses;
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

  std::map<ChipAddress, std::size_t> old_indices;
  for (const ChipAddress& address : ChipAddresses(before))
    old_indices.emplace(address, old_indices.size());
  const std::vector<ChipAddress> addresses = ChipAddresses(after);
  for (std::size_t chip = 0; chip < chips.size(); ++chip) {
    const auto found = old_indices.find(addresses[chip]);
    if (found != old_indices.end() && old_chips[found->second]->settings == chips[chip]->settings)
      kept[chip] = found->second;
  }
  return kept;
}

bool SameInputs(const Config& before, const Config& after) {
  const auto same = [&](auto... members) { return ((before.*members == after.*members) && ...); };
  if (!same(&Config::artnet, &Config::sacn, &Config::ddp, &Config::wled, &Config::listen,
            &Config::canvas))
    return false;
  // Art-Net's replies to a poll contain the name and the frame rate.
  if (after.artnet && !same(&Config::name, &Config::frame_rate)) return false;
  // A patch of raw dots also depends on the chips' layouts and on the colour settings.
  const bool dots = PatchesDots(after.artnet) || PatchesDots(after.sacn) || PatchesDots(after.ddp);
  return !dots || same(&Config::buses, &Config::color);
}

}  // namespace dotlight::config
