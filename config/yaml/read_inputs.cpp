#include "config/yaml/read_inputs.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "config/yaml/read_chip.h"
#include "config/yaml/read_zones.h"

namespace dotlight::config {
namespace {

using namespace std::chrono_literals;
using Keys = std::vector<std::string_view>;

constexpr std::size_t kMaxAllowedSubnets = 64;

/// How a protocol numbers its channels. DDP has offsets, and no universes.
struct Addressing {
  std::string_view name;
  unsigned first_universe;
  unsigned last_universe;
  bool offsets;
};
constexpr Addressing kArtNet{kArtNetName, 0, 32'767, false};
constexpr Addressing kSacn{kSacnName, 1, 63'999, false};
constexpr Addressing kDdp{kDdpName, 0, UINT32_MAX / kUniverseSize, true};

Keys PatchKeys(const Addressing& addressing) {
  Keys keys =
      addressing.offsets ? Keys{"offset"} : Keys{"universe", "channel", "channels_per_universe"};
  keys.insert(keys.end(), {"order", "depth", "zone", "chip", "control", "by_led"});
  return keys;
}

YamlMapping InputKeys(const YamlValue& value, const Addressing& addressing,
                      const Keys& extra_keys) {
  Keys keys = PatchKeys(addressing);
  keys.insert(keys.end(),
              {"patches", "priority", "timeout_s", "on_loss", "fade_s", "allow", "gamma"});
  keys.insert(keys.end(), extra_keys.begin(), extra_keys.end());
  return value.Keys(keys);
}

/// Returns the index in `names` of the name that `value` gives. The match must be exact.
std::optional<std::size_t> FindName(const YamlValue& value, const char* kind, const Keys& names) {
  const auto name = value.Text();
  if (!name) return std::nullopt;
  const auto found = std::ranges::find(names, *name);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  value.Error(fmt::format("there is no {0} {1}; {2}", kind, Quote(*name),
                          names.empty() ? "none is defined" : Suggest(*name, names)));
  return std::nullopt;
}

effects::Rect Bounds(const Chip& chip) {
  if (chip.pixels.empty()) return {};
  const auto [left, right] = std::ranges::minmax(chip.pixels, {}, &Pixel::x);
  const auto [top, bottom] = std::ranges::minmax(chip.pixels, {}, &Pixel::y);
  return {left.x, top.y, {right.x - left.x + 1, bottom.y - top.y + 1}};
}

void ReadDotsTarget(const YamlMapping& section, const Config& config, Patch& patch) {
  section.Forbid({"zone", "order", "control", "by_led"}, "a patch of a chip's dots");
  const std::vector<const Chip*> chips = config.chips();
  Keys names(chips.size());
  std::ranges::transform(chips, names.begin(), &Chip::name);
  // The patch keeps one channel if the chip is unknown, because `last_universe` needs at least one.
  patch.channels = 1;
  if (const auto index = FindName(section["chip"], "chip", names)) {
    const Chip& chip = *chips[patch.chip = *index];
    patch.kind = Patch::Kind::kDots;
    patch.target = chip.name;
    patch.rect = Bounds(chip);
    patch.channels = chip.settings->dot_count() * patch.depth / 8;
  }
  patch.local_ranges = {{0, patch.channels}};
}

/// Sets the patch's channels for pixels that arrive row by row. On a wall the patch covers the
/// whole zone, so that all hosts agree on the channel numbers, and this host takes one range from
/// each of its rows. Rows of the full width are consecutive, so they form a single range.
void SetRowRanges(std::size_t pixel_channels, Patch& patch) {
  const auto [whole, left, top] = patch.view;
  const auto [width, height] = patch.rect.size;
  const std::size_t rows_per_range = width == whole.width ? height : 1;
  patch.channels = whole.area() * pixel_channels;
  for (std::size_t row = 0; row < height; row += rows_per_range)
    patch.local_ranges.emplace_back(((top + row) * whole.width + left) * pixel_channels,
                                    rows_per_range * width * pixel_channels);
}

void ReadTarget(const YamlMapping& section, const Config& config, Patch& patch) {
  patch.depth = section["depth"].Choice({"8", "16"}) == 1 ? 16 : 8;
  if (section["chip"]) {
    ReadDotsTarget(section, config, patch);
    return;
  }

  Keys names(config.zones.size());
  std::ranges::transform(config.zones, names.begin(), &Zone::name);
  const auto index = FindName(section["zone"], "zone", names);
  const Zone zone = index ? config.zones[*index] : config.WholeCanvas();
  patch.target = zone.name;
  patch.rect = zone.rect;
  patch.view = zone.view;
  if (section["control"].Flag().value_or(false)) {
    section.Forbid({"order", "depth", "by_led"}, "a control fixture");
    patch.kind = Patch::Kind::kControl;
    patch.channels = Patch::kControlChannels;
  } else {
    patch.order = ReadColorOrder(section["order"]);
    const std::size_t pixel_channels = patch.order.size() * patch.depth / 8;
    if (!section["by_led"].Flag().value_or(false)) {
      SetRowRanges(pixel_channels, patch);
      return;
    }
    patch.numbers = config.LedNumbers(patch.rect);
    std::size_t count = 1;
    for (const std::size_t number : patch.numbers)
      count = std::max(count, number == SIZE_MAX ? 0 : number + 1);
    patch.channels = count * pixel_channels;
  }
  if (patch.rect.size.area() > 0) patch.local_ranges = {{0, patch.channels}};
}

/// Reads one patch. A patch with no address follows the `previous` one: in the next universe, or at
/// the next byte for DDP.
Patch ReadPatch(const YamlMapping& section, const Addressing& addressing, const Config& config,
                const Patch* previous) {
  Patch patch;
  ReadTarget(section, config, patch);
  if (addressing.offsets) {
    const std::uint64_t offset =
        section["offset"]
            .Integer<std::uint64_t>(0, UINT32_MAX)
            .value_or(previous ? previous->offset() + previous->channels : 0);
    patch.universe = static_cast<unsigned>(offset / kUniverseSize);
    patch.channel = offset % kUniverseSize + 1;
    patch.channels_per_universe = kUniverseSize;
  } else {
    patch.universe =
        section["universe"]
            .Integer(addressing.first_universe, addressing.last_universe)
            .value_or(previous ? previous->last_universe() + 1 : addressing.first_universe);
    // The default for RGB is 510 channels, because that holds a whole number of pixels: 170 at
    // 8 bits, or 85 at 16.
    patch.channels_per_universe =
        section["channels_per_universe"]
            .Integer<std::size_t>(3, kUniverseSize)
            .value_or(patch.order.size() == 3 && patch.kind == Patch::Kind::kPixels ? 510 : 512);
    patch.channel =
        section["channel"].Integer<std::size_t>(1, patch.channels_per_universe).value_or(1);
  }
  if (patch.last_universe() <= addressing.last_universe) return patch;
  if (addressing.offsets) {
    section["offset"].Error("the patch runs past the highest offset that DDP has");
  } else {
    section["universe"].Error(
        fmt::format("the patch takes {} universes from {}, but the last in {} is {}",
                    patch.last_universe() - patch.universe + 1, patch.universe, addressing.name,
                    addressing.last_universe));
  }
  return patch;
}

/// Returns whether two patches share a channel. Runs are sorted, so a binary search finds the first
/// run of `other` that ends after a run of `one` starts. If that run does not overlap, none does.
bool Overlap(const Patch& one, const Patch& other) {
  const std::vector<ChannelRun> runs = other.Runs();
  return std::ranges::any_of(one.Runs(), [&](const ChannelRun& run) {
    const auto next = std::ranges::upper_bound(
        runs, std::pair(run.universe, run.first), {},
        [](const ChannelRun& each) { return std::pair(each.universe, each.first + each.count); });
    return next != runs.end() && next->universe == run.universe &&
           next->first < run.first + run.count;
  });
}

void ReadPatches(const YamlMapping& section, const Addressing& addressing, const Config& config,
                 Input& input) {
  if (!section["patches"]) {
    input.patches = {ReadPatch(section, addressing, config, nullptr)};
  } else {
    section.Forbid(PatchKeys(addressing), "an input with 'patches'");
  }
  std::size_t channels = 0;
  for (const YamlValue& item : section["patches"].List(kMaxPatches)) {
    const Patch patch = ReadPatch(item.Keys(PatchKeys(addressing)), addressing, config,
                                  input.patches.empty() ? nullptr : &input.patches.back());
    // The channel limit is checked before `Overlap`, because it bounds the work done there.
    for (const auto& [first, count] : patch.local_ranges) channels += count;
    if (channels > kMaxUniverses * kUniverseSize) {
      item.Error(fmt::format("the patches take more than {} channels, which is the limit",
                             kMaxUniverses * kUniverseSize));
      return;
    }
    if (std::ranges::any_of(input.patches,
                            [&](const Patch& other) { return Overlap(patch, other); })) {
      item.Warn("this patch shares channels with an earlier one, so both follow them");
    }
    input.patches.push_back(patch);
  }
  // Patches that lie wholly on other hosts are dropped only here, because the default address of
  // each patch follows from the one before it.
  std::erase_if(input.patches, [](const Patch& patch) { return patch.local_ranges.empty(); });
  if (const std::size_t count = input.Universes().size(); count > kMaxUniverses) {
    section["patches"].Error(
        fmt::format("this takes {} universes; the limit is {}", count, kMaxUniverses));
  }
}

void ReadInput(const YamlMapping& section, const Addressing& addressing, const Config& config,
               Input& input) {
  ReadPatches(section, addressing, config, input);
  input.priority = section["priority"].Integer(1, kMaxPriority).value_or(input.priority);
  input.exponent = section["gamma"].Number(kMinGamma, kMaxGamma).value_or(config.color.gamma) /
                   config.color.gamma;
  input.timeout = section["timeout_s"].Time(0.1, 86'400).value_or(input.timeout);
  input.on_loss.action = static_cast<OnLoss::Action>(
      section["on_loss"].Choice({"scene", "hold", "fade", "full"}).value_or(0));
  input.on_loss.fade = section["fade_s"].Time(0, 3600).value_or(input.on_loss.fade);
  if (section["fade_s"] && input.on_loss.action != OnLoss::Action::kFade &&
      !section["programmable"]) {
    section["fade_s"].Warn("'fade_s' does nothing without 'on_loss: fade'");
  }
  input.allow = ReadAllowList(section["allow"]);
}

ArtNetInput ReadArtNet(const YamlValue& value, const Config& config) {
  const YamlMapping section = InputKeys(
      value, kArtNet,
      {"merge", "programmable", "broadcast_replies", "sub_net_in_sw_out", "ignore_sync", "rdm"});
  ArtNetInput input;
  // Art-Net defines no timeout, but allows a sender to pause for 4 s.
  input.timeout = 5s;
  ReadInput(section, kArtNet, config, input);
  input.ltp = section["merge"].Choice({"htp", "ltp"}) == 1;
  input.programmable = section["programmable"].Flag().value_or(false);
  input.broadcast_replies = section["broadcast_replies"].Flag().value_or(false);
  input.sub_net_in_sw_out = section["sub_net_in_sw_out"].Flag().value_or(false);
  input.ignore_sync = section["ignore_sync"].Flag().value_or(false);
  input.rdm = section["rdm"].Flag().value_or(false);
  return input;
}

SacnInput ReadSacn(const YamlValue& value, const Config& config) {
  const YamlMapping section = InputKeys(
      value, kSacn, {"sampling_s", "wait_for_priorities", "strict_sync", "ignore_sync", "ipv6"});
  SacnInput input;
  ReadInput(section, kSacn, config, input);
  input.sampling = section["sampling_s"].Time(0, 10).value_or(input.sampling);
  input.wait_for_priorities = section["wait_for_priorities"].Flag().value_or(false);
  input.strict_sync = section["strict_sync"].Flag().value_or(false);
  input.ignore_sync = section["ignore_sync"].Flag().value_or(false);
  if (input.ignore_sync) section.Forbid({"strict_sync"}, "an input that ignores sync");
  input.ipv6 = section["ipv6"].Flag();
  return input;
}

WledInput ReadWled(const YamlValue& value, const Config& config) {
  const YamlMapping section = value.Keys({"port", "udp_port", "zone", "by_led", "order", "priority",
                                          "on_loss", "fade_s", "allow", "gamma"});
  WledInput input;
  ReadInput(section, kDdp, config, input);
  // WLED applies no gamma to live frames, so its senders apply their own.
  if (!section["gamma"]) input.exponent = 1 / config.color.gamma;
  if (!input.patches.empty() && input.patches.front().order.size() == 1)
    section["order"].Error("WLED's clients send three or four colours, so 'order' cannot be mono");
  input.port = section["port"].Integer<std::uint16_t>(1, 65'535).value_or(input.port);
  input.udp_port = section["udp_port"].Integer<std::uint16_t>(1, 65'535).value_or(input.udp_port);
  constexpr std::array kTakenPorts{kArtNetPort, kSacnPort, kDdpPort, kSoundSyncPort};
  if (std::ranges::count(kTakenPorts, input.udp_port) > 0)
    section["udp_port"].Error(
        fmt::format("port {} belongs to another protocol of Dotlight's", input.udp_port));
  if (config.ddp && (config.ddp->exponent != input.exponent || config.ddp->allow != input.allow))
    value.Warn(
        "LedFx and Hyperion send by DDP, so give 'ddp' the same 'gamma' and 'allow' as 'wled'; "
        "here the default gamma is 1");
  if (input.port == config.api.http_port || input.port == config.api.grpc_port)
    value.Error(fmt::format("WLED needs a port of its own, but the API has {} too", input.port));
  return input;
}

}  // namespace

std::vector<Subnet> ReadAllowList(const YamlValue& value) {
  std::vector<Subnet> allowed;
  for (const YamlValue& item : value.OneOrList(kMaxAllowedSubnets)) {
    const auto text = item.Text();
    if (const auto subnet = ParseSubnet(text.value_or(""))) {
      allowed.push_back(*subnet);
    } else if (text) {
      item.Error(fmt::format("{} is not an address or a subnet, such as 192.168.1.20 or 10.0.0.0/8",
                             Quote(*text)));
    }
  }
  return allowed;
}

void ReadInputs(const YamlMapping& root, Config& config) {
  // An empty canvas means that errors in the chips have been reported. A placeholder size lets the
  // inputs be checked too. It is small enough to fit any wall, or else large enough for most zones.
  if (config.canvas.area() == 0)
    config.canvas = root["wall"] ? effects::Size{1, 1} : effects::Size{256, 256};
  ReadZones(root, config);
  const YamlMapping inputs = root["inputs"].Keys({"artnet", "sacn", "ddp", "wled"});
  if (inputs["artnet"]) config.artnet = ReadArtNet(inputs["artnet"], config);
  if (inputs["sacn"]) config.sacn = ReadSacn(inputs["sacn"], config);
  if (inputs["ddp"])
    ReadInput(InputKeys(inputs["ddp"], kDdp, {}), kDdp, config, config.ddp.emplace());
  if (inputs["wled"]) {
    config.wled = ReadWled(inputs["wled"], config);
    // LedFx and Hyperion stream to a WLED by DDP.
    if (!config.ddp) config.ddp = static_cast<const Input&>(*config.wled);
  }
  // On a wall, all of an input's zones may lie on other hosts.
  const auto drop_if_unpatched = [](auto& input) {
    if (input && input->patches.empty()) input.reset();
  };
  drop_if_unpatched(config.artnet);
  drop_if_unpatched(config.sacn);
  drop_if_unpatched(config.ddp);
  drop_if_unpatched(config.wled);
}

}  // namespace dotlight::config
